"""The types of the everyday part of Go's library."""

from ruler.languages.go.terms import Term, term_of
from ruler.syntax import grammars

_TABLE = {
    "strings": {
        "(string) string": "ToLower ToUpper TrimSpace Title",
        "(string) []string": "Fields",
        "(string, string) string": "Trim TrimLeft TrimRight TrimPrefix TrimSuffix",
        "(string, string) bool": "Contains ContainsAny HasPrefix HasSuffix EqualFold",
        "(string, string) int": "Count Index IndexAny LastIndex Compare",
        "(string, string) []string": "Split",
        "(string, string, int) []string": "SplitN",
        "(string, string, string) string": "ReplaceAll",
        "(string, string, string, int) string": "Replace",
        "(string, rune) bool": "ContainsRune",
        "(string, rune) int": "IndexRune",
        "(string, byte) int": "IndexByte",
        "(string, int) string": "Repeat",
        "([]string, string) string": "Join",
        "(func(rune) rune, string) string": "Map",
    },
    "strings.Builder": {
        "(string) (int, error)": "WriteString",
        "(rune) (int, error)": "WriteRune",
        "(byte) error": "WriteByte",
        "() string": "String",
        "() int": "Len",
    },
    "strconv": {
        "(int) string": "Itoa",
        "(string) (int, error)": "Atoi",
        "(string, int, int) (int64, error)": "ParseInt",
        "(string, int) (float64, error)": "ParseFloat",
        "(int64, int) string": "FormatInt",
        "(float64, byte, int, int) string": "FormatFloat",
    },
    "unicode": {
        "(rune) bool": "IsDigit IsLetter IsLower IsNumber IsPunct IsSpace IsUpper",
        "(rune) rune": "ToLower ToUpper",
    },
    "utf8": {"(string) int": "RuneCountInString"},
    "math": {
        "(float64) float64": "Abs Acos Asin Atan Cbrt Ceil Cos Exp Floor Log Log10 Log2 Round RoundToEven"
        " Sin Sqrt Tan Trunc",
        "(float64, float64) float64": "Atan2 Hypot Max Min Mod Pow",
        "(int) float64": "Inf",
    },
    "bits": {"(uint) int": "Len OnesCount TrailingZeros"},
    "sort": {
        "([]int)": "Ints",
        "([]float64)": "Float64s",
        "([]string)": "Strings",
        "([]int, int) int": "SearchInts",
    },
    "fmt": {
        "(...any) string": "Sprint",
        "(string, ...any) string": "Sprintf",
        "(string, ...any) error": "Errorf",
    },
    "errors": {"(string) error": "New"},
    "regexp": {"(string) *regexp.Regexp": "MustCompile"},
    "regexp.Regexp": {
        "(string) bool": "MatchString",
        "(string) string": "FindString",
        "(string) []string": "FindStringSubmatch",
        "(string, int) []string": "FindAllString Split",
        "(string, string) string": "ReplaceAllString ReplaceAllLiteralString",
    },
    "time": {"(string, string) (time.Time, error)": "Parse", "() time.Time": "Now"},
    "time.Time": {
        "() int": "Day Hour Minute Second Year YearDay",
        "() int64": "Unix UnixMilli",
        "(string) string": "Format",
    },
    "bufio": {"(any) *bufio.Scanner": "NewScanner"},
    "bufio.Scanner": {"() string": "Text", "() bool": "Scan"},
    "": {"(any) int": "len cap"},
}


def _signature(written: str) -> Term:
    code = f"func _{written}"
    return term_of(code, grammars.parse_unmasked("go", code).named_children[0])


SIGNATURES = {
    f"{owner}.{name}".lstrip("."): term
    for owner, rows in _TABLE.items()
    for written, names in rows.items()
    for term in [_signature(written)]
    for name in names.split()
} | {f"math.{end}Int{bits}": Term("untyped int") for end in ("Min", "Max") for bits in ("", 32, 64)}
"""By a name with its package, or with the type whose method it is."""
SORTERS = {
    str(term.parts[0]): name
    for name, term in SIGNATURES.items()
    if name.startswith("sort.") and not term.parts[2:]
}
"""By the type that each sorts. They are read as one function, and a patch gets the one that fits."""
BUILT_IN = frozenset("append cap clear close copy delete len make new panic print println recover".split())
"""`min` and `max` are left out, since programs that are older than Go 1.21 define their own."""
