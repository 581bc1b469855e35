"""What Java's library tells of the values that it is given."""

from ruler.syntax.library_uses import library_uses

USES = library_uses(
    {
        "text > same": ".trim .strip .toLowerCase .toUpperCase .substring .toCharArray",
        "text mark > same": ".replace",
        "text mark": ".startsWith .endsWith",
        "text > item": ".charAt",
        "text base > parsed": "Integer.parseInt Long.parseLong Double.parseDouble Character.isDigit",
        "it base > parsed": "Integer.valueOf Long.valueOf Double.valueOf BigInteger BigDecimal",
        "text splitter > pieces": ".split",
        "text > lines": ".lines",
        "it > compiled": "Pattern.compile",
        "pattern text": ".matcher Pattern.matches",
        "text pattern > same": ".matches .replaceAll .replaceFirst",
        "> date": "LocalDate.of",
        "text format > dated": "LocalDate.parse LocalDateTime.parse LocalTime.parse Instant.parse",
        "format text": ".parse",
        "it > size": ".length @length .size",
        "it member": ".contains .indexOf .lastIndexOf",
        "it alike": ".equals .equalsIgnoreCase Objects.equals",
        "list item": ".add .offer .push",
        "it > same": "DateTimeFormatter.ofPattern SimpleDateFormat .stream Arrays.stream ArrayList HashSet"
        " HashMap Arrays.asList .doubleValue .intValue",
        "list visitor > same": ".filter",
        "list visitor": ".map .forEach .anyMatch .allMatch .mapToInt .mapToDouble .removeIf",
        "it key item > item": ".get",
        "map key item > item": ".getOrDefault .put .containsKey",
        "map > keys": ".keySet",
        "map > values": ".values",
        "path": "File FileReader FileWriter FileInputStream FileOutputStream Paths.get Path.of",
    }
)
