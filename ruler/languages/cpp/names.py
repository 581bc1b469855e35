"""C++'s predefined names, by the header that brings them."""

IMPORT_LINE = r"(?:#[ \t]*include|using\s)"

HEADER_ENDINGS = (".hpp", ".hh", ".hxx", ".h")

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

GLOBAL_HEADERS = frozenset(
    "cassert cctype cfloat climits cmath cstddef cstdint cstdio cstdlib cstring".split()
)
"""Those whose names need no `std::`."""

_FURTHER_HEADERS = {
    "algorithm": (
        "adjacent_find clamp copy_if copy_n equal_range find_if_not for_each generate is_permutation "
        "is_sorted lexicographical_compare merge minmax minmax_element mismatch nth_element partial_sort "
        "partition prev_permutation remove_if replace_if search set_difference set_intersection set_union "
        "shuffle stable_partition make_heap pop_heap push_heap"
    ),
    "any": "any any_cast",
    "bit": "bit_cast bit_width countl_zero countr_zero popcount",
    "cassert": "assert",
    "cctype": "isblank iscntrl isgraph isprint ispunct isxdigit",
    "cfloat": "DBL_EPSILON FLT_EPSILON FLT_MIN",
    "charconv": "from_chars to_chars",
    "chrono": "chrono",
    "climits": "CHAR_BIT CHAR_MAX CHAR_MIN SHRT_MAX SHRT_MIN ULLONG_MAX ULONG_MAX",
    "cmath": "HUGE_VAL NAN copysign cosh erf exp2 expm1 frexp ldexp lgamma llrint log1p lrint modf rint "
    "sinh tanh",
    "complex": "complex",
    "cstddef": "NULL ptrdiff_t size_t",
    "cstdint": (
        "INT32_MAX INT32_MIN INT64_MAX INT64_MIN SIZE_MAX UINT32_MAX UINT64_MAX int16_t int32_t int64_t "
        "int8_t uint16_t uint32_t uint64_t uint8_t"
    ),
    "cstdio": "EOF FILE fclose fflush fgets fopen fprintf fscanf snprintf sprintf sscanf stderr stdin stdout",
    "cstdlib": "abort atof atol atoll calloc exit free getenv qsort rand srand strtod strtol strtoll",
    "cstring": "memcmp memmove strcat strchr strncmp strncpy strstr",
    "exception": "exception",
    "filesystem": "filesystem",
    "fstream": "fstream ifstream ofstream",
    "functional": "bit_xor equal_to greater_equal hash less_equal minus",
    "initializer_list": "initializer_list",
    "iomanip": "setfill",
    "iostream": "boolalpha flush hex ios ios_base istream ostream scientific ws",
    "iterator": "advance inserter istream_iterator istreambuf_iterator ostream_iterator ssize",
    "memory": "make_shared make_unique shared_ptr unique_ptr weak_ptr",
    "numeric": "adjacent_difference inner_product midpoint reduce",
    "optional": "make_optional nullopt optional",
    "random": "mt19937 mt19937_64 random_device uniform_int_distribution uniform_real_distribution",
    "ranges": "views",
    "regex": "regex regex_match regex_replace regex_search smatch sregex_iterator",
    "span": "span",
    "stdexcept": "domain_error length_error overflow_error range_error underflow_error",
    "string": "stold stoul stoull wstring",
    "string_view": "string_view",
    "unordered_map": "unordered_multimap",
    "unordered_set": "unordered_multiset",
    "utility": "exchange forward",
    "variant": "get_if holds_alternative monostate variant visit",
}
"""Names that no rule speaks of, so that only includes depend on them."""

PROVIDER_OF = (
    HEADER_OF
    | {name: header for header, names in _FURTHER_HEADERS.items() for name in names.split()}
    | {"getline": "string", "__gcd": "algorithm"}
)

STANDARD_HEADERS = frozenset(PROVIDER_OF.values()) | frozenset(
    "atomic barrier bits/stdc++.h cerrno cfenv cinttypes clocale codecvt compare concepts condition_variable "
    "coroutine csetjmp csignal cstdarg ctime cwchar cwctype execution expected flat_map flat_set format "
    "forward_list future generator inplace_vector ios iosfwd istream latch locale mdspan memory_resource "
    "mutex new numbers ostream print ratio semaphore shared_mutex source_location spanstream stacktrace "
    "stdfloat stop_token streambuf syncstream system_error thread type_traits typeindex typeinfo "
    "valarray version".split()
)
