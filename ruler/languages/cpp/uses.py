"""What the C++ library tells of the values that it is given."""

from ruler.syntax.library_uses import library_uses

USES = library_uses(
    {
        "text > same": ".substr .c_str",
        "text mark": ".starts_with .ends_with .rfind .find_first_of .find_last_of",
        "text _ base > parsed": "stoi stol stoll stoul stod stof atoi isdigit",
        "text _ separator > pieces": "getline",
        "it > same": "istringstream stringstream move",
        "it > compiled": "regex",
        "text pattern pattern": "regex_match regex_search",
        "text pattern > same": "regex_replace",
        "it > size": ".size .length",
        "it member": ".find .count .contains",
        "list item": ".push_back .emplace_back .push",
        "it key > item": ".at",
        "path": "ifstream ofstream fstream",
    }
)
