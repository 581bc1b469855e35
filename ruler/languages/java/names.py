"""Java's predefined names, by the package that brings them."""

IMPORT_LINE = r"[ \t]*(?:import|package)\b"
"""Matches at the start of a line that belongs to the top of a file."""

PACKAGES = {
    "java.lang": (
        "Boolean Byte Character Double Float Integer Long Math Object Short String StringBuffer "
        "StringBuilder System"
    ),
    "java.io": (
        "BufferedReader BufferedWriter IOException InputStream InputStreamReader OutputStreamWriter "
        "PrintWriter StreamTokenizer"
    ),
    "java.math": "BigDecimal BigInteger MathContext RoundingMode",
    "java.util": (
        "ArrayDeque ArrayList Arrays Collections Comparator Deque HashMap HashSet LinkedHashMap "
        "LinkedHashSet LinkedList List Map Objects Optional PriorityQueue Queue Scanner Set Stack TreeMap "
        "BitSet Collection Iterator Locale Random StringJoiner StringTokenizer TreeSet Vector"
    ),
    "java.util.concurrent": "FutureTask",
    "java.util.function": "BiFunction Consumer Function Predicate Supplier",
    "java.util.regex": "Matcher Pattern",
    "java.util.stream": "Collectors IntStream LongStream Stream",
}

PACKAGE_OF = {name: package for package, names in PACKAGES.items() for name in names.split()}
