"""C++'s predefined names, by the header that brings them."""

IMPORT_LINE = r"(?:#[ \t]*include|using\s)"

HEADERS = {
    "algorithm": (
        "all_of any_of binary_search copy count count_if equal fill fill_n find find_if lower_bound max "
        "max_element min min_element next_permutation none_of remove replace reverse rotate sort "
        "ranges stable_sort transform unique upper_bound"
    ),
    "array": "array",
    "bitset": "bitset",
    "cctype": "isalnum isalpha isdigit islower isspace isupper tolower toupper",
    "cfloat": "DBL_MAX DBL_MIN FLT_MAX",
    "climits": "INT_MAX INT_MIN LLONG_MAX LLONG_MIN LONG_MAX LONG_MIN UINT_MAX",
    "cmath": (
        "INFINITY M_E M_PI acos asin atan atan2 cbrt ceil cos exp fabs floor fmax fmin fmod hypot "
        "llround log log10 log2 lround nearbyint pow powl round sin sqrt sqrtl tan tgamma trunc"
    ),
    "cstdio": "getchar printf putchar puts scanf",
    "cstdlib": "abs atoi labs llabs malloc",
    "cstring": "memcpy memset strcmp strcpy strlen",
    "deque": "deque",
    "functional": "function greater less multiplies plus",
    "iomanip": "setprecision setw",
    "iostream": "cerr cin cout endl fixed getline",
    "iterator": "back_inserter begin distance end next prev size",
    "limits": "numeric_limits",
    "list": "list",
    "map": "map multimap",
    "numeric": "accumulate gcd iota lcm partial_sum transform_reduce",
    "queue": "priority_queue queue",
    "set": "multiset set",
    "sstream": "istringstream ostringstream stringstream",
    "stack": "stack",
    "stdexcept": "invalid_argument logic_error out_of_range runtime_error",
    "string": "stod stof stoi stol stoll string to_string",
    "tuple": "get make_tuple tie tuple",
    "unordered_map": "unordered_map",
    "unordered_set": "unordered_set",
    "utility": "make_pair move pair swap",
    "vector": "vector",
}

HEADER_OF = {name: header for header, names in HEADERS.items() for name in names.split()}

PREDEFINED = frozenset(HEADER_OF) | {
    "NULL",
    "__builtin_popcount",
    "__builtin_popcountll",
    "__gcd",
    "static_cast",
}

GLOBAL_HEADERS = frozenset({"cctype", "cfloat", "climits", "cmath", "cstdio", "cstdlib", "cstring"})
"""Those whose names need no `std::`."""
