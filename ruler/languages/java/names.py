"""Java's predefined names, by the package that brings them."""

PACKAGES = {
    "java.lang": (
        "Boolean Byte Character Double Float Integer Long Math Object Short String StringBuffer "
        "StringBuilder System"
    ),
    "java.math": "BigDecimal BigInteger",
    "java.util": (
        "ArrayDeque ArrayList Arrays Collections Comparator Deque HashMap HashSet LinkedHashMap "
        "LinkedHashSet LinkedList List Map Objects Optional PriorityQueue Queue Scanner Set Stack TreeMap "
        "TreeSet Vector"
    ),
    "java.util.stream": "Collectors IntStream LongStream Stream",
}

PACKAGE_OF = {name: package for package, names in PACKAGES.items() for name in names.split()}
