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
    "java.time": "DayOfWeek LocalDate LocalDateTime YearMonth",
    "java.time.format": "DateTimeFormatter",
    "java.time.temporal": "ChronoUnit",
    "java.util.concurrent": "FutureTask",
    "java.util.function": "BiFunction Consumer Function Predicate Supplier",
    "java.util.regex": "Matcher Pattern",
    "java.util.stream": "Collectors IntStream LongStream Stream",
}

PACKAGE_OF = {name: package for package, names in PACKAGES.items() for name in names.split()}

_RARER = {
    "java.io": (
        "BufferedInputStream BufferedOutputStream ByteArrayInputStream ByteArrayOutputStream "
        "CharArrayReader CharArrayWriter Closeable DataInputStream DataOutputStream EOFException File "
        "FileInputStream FileNotFoundException FileOutputStream FileReader FileWriter Flushable "
        "LineNumberReader ObjectInputStream ObjectOutputStream OutputStream PrintStream PushbackReader "
        "RandomAccessFile Reader Serializable StringReader StringWriter UncheckedIOException "
        "UnsupportedEncodingException Writer"
    ),
    "java.net": ("URI URISyntaxException URL URLDecoder URLEncoder"),
    "java.nio": ("ByteBuffer ByteOrder CharBuffer"),
    "java.nio.charset": ("Charset StandardCharsets"),
    "java.nio.file": ("Files NoSuchFileException Path Paths StandardOpenOption"),
    "java.security": ("MessageDigest NoSuchAlgorithmException SecureRandom"),
    "java.text": (
        "DateFormat DecimalFormat DecimalFormatSymbols MessageFormat Normalizer NumberFormat ParseException "
        "SimpleDateFormat"
    ),
    "java.time": (
        "Clock DateTimeException DayOfWeek Duration Instant LocalDate LocalDateTime LocalTime Month "
        "OffsetDateTime Period Year YearMonth ZoneId ZoneOffset ZonedDateTime"
    ),
    "java.time.format": ("DateTimeFormatter DateTimeParseException"),
    "java.time.temporal": ("ChronoField ChronoUnit TemporalAdjusters"),
    "java.util": (
        "AbstractCollection AbstractList AbstractMap AbstractQueue AbstractSet Base64 Calendar "
        "ConcurrentModificationException Currency Date Dictionary DoubleSummaryStatistics "
        "EmptyStackException EnumMap EnumSet Enumeration Formatter GregorianCalendar Hashtable HexFormat "
        "IdentityHashMap InputMismatchException IntSummaryStatistics ListIterator LongSummaryStatistics "
        "MissingResourceException NavigableMap NavigableSet NoSuchElementException OptionalDouble "
        "OptionalInt OptionalLong PrimitiveIterator Properties RandomAccess ResourceBundle SortedMap "
        "SortedSet Spliterator Spliterators SplittableRandom TimeZone Timer TimerTask UUID WeakHashMap"
    ),
    "java.util.concurrent": (
        "ArrayBlockingQueue BlockingQueue Callable CompletableFuture ConcurrentHashMap "
        "ConcurrentLinkedDeque ConcurrentLinkedQueue ConcurrentMap CopyOnWriteArrayList CountDownLatch "
        "ExecutionException ExecutorService Executors Future LinkedBlockingQueue Semaphore "
        "ThreadLocalRandom TimeUnit"
    ),
    "java.util.concurrent.atomic": ("AtomicBoolean AtomicInteger AtomicLong AtomicReference"),
    "java.util.concurrent.locks": ("Lock ReentrantLock"),
    "java.util.function": (
        "BiConsumer BiPredicate BinaryOperator BooleanSupplier DoubleBinaryOperator DoubleConsumer "
        "DoubleFunction DoublePredicate DoubleSupplier DoubleUnaryOperator IntBinaryOperator IntConsumer "
        "IntFunction IntPredicate IntSupplier IntToDoubleFunction IntToLongFunction IntUnaryOperator "
        "LongBinaryOperator LongConsumer LongFunction LongPredicate LongSupplier LongUnaryOperator "
        "ToDoubleFunction ToIntBiFunction ToIntFunction ToLongFunction UnaryOperator"
    ),
    "java.util.regex": ("MatchResult PatternSyntaxException"),
    "java.util.stream": ("Collector DoubleStream StreamSupport"),
    "java.util.zip": ("Adler32 CRC32"),
}

HOME_OF = {name: package for name, package in PACKAGE_OF.items() if package != "java.lang"} | {
    name: package for package, names in _RARER.items() for name in names.split()
}
"""The package of each name that a patch can import. Only those of `PACKAGES` are marks."""
