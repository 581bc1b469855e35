package ruler;

import java.io.File;
import java.lang.reflect.Array;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.*;
import java.util.*;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;

/**
 * Writes one value in the tagged form of `ruler.values.wire`, cut off after a number of cells.
 * The recorder builds it too, with `Fields` and `Json`, so all three are Java 11.
 */
class Snapshot {
    static final String OPAQUE = "{\"unknown\":\"opaque\"}";
    private static final int VARIABLE_CELLS = 2_000;
    static final int RESULT_CELLS = 2_000_000;
    private static final int CHARACTERS_PER_CELL = 8;
    private static final int LONGEST_DECIMAL_BITS = 13_000;
    /** Levels of JSON: enough for the deepest argument, few enough for the reader's stack. */
    private static final int DEEPEST = 402;
    /** The wire holds the years 1 to 9999, in seconds from 1970, and durations below a billion days. */
    private static final long FIRST_SECOND = -62_135_596_800L, LAST_SECOND = 253_402_300_799L, MOST_DAYS = 999_999_998;

    final StringBuilder json = new StringBuilder();
    private final List<Object> open = new ArrayList<>();
    private final List<Object> objects = new ArrayList<>();
    private Map<Object, Integer> numbers;
    /** Of a call's outcome. Languages spell patterns differently, so a trace shows none. */
    private final boolean showsPatterns;
    int cells;

    Snapshot(int cells) {
        this.cells = cells;
        showsPatterns = cells == RESULT_CELLS;
    }

    static String ofVariable(Object value) {
        return new Snapshot(VARIABLE_CELLS).takeIfReadable(value);
    }

    static String ofResult(Object value) {
        return new Snapshot(RESULT_CELLS).takeIfReadable(value);
    }

    String takeIfReadable(Object value) {
        try {
            return take(value);
        } catch (RuntimeException unreadable) { // such as a view of a list that has changed since
            return OPAQUE;
        }
    }

    String take(Object value) {
        write(value, 0);
        if (objects.isEmpty()) return json.toString();
        json.insert(0, "{\"graph\":[").append(",[");
        for (int i = 0; i < objects.size() && cells > 0; i++) {
            json.append(i == 0 ? "[" : ",[");
            row(objects.get(i), Fields.of(objects.get(i)));
            json.append(']');
        }
        return json.append("]]}").toString();
    }

    void row(Object object, Map<String, Object> fields) {
        json.append(Json.quote(object.getClass().getSimpleName())).append(",[");
        String opening = "[";
        for (var field : fields.entrySet()) {
            json.append(opening).append(Json.quote(field.getKey())).append(',');
            write(field.getValue(), 0);
            json.append(']');
            opening = ",[";
        }
        json.append(']');
    }

    void refer(Object object) {
        if (numbers == null) numbers = new IdentityHashMap<>();
        if (numbers.putIfAbsent(object, objects.size()) == null) objects.add(object);
        json.append("{\"object\":").append(numbers.get(object)).append('}');
    }

    private void named(Enum<?> constant) {
        int number = constant instanceof Month ? ((Month) constant).getValue() : constant.ordinal();
        json.append("{\"named\":[").append(Json.quote(constant.name())).append(',').append(number).append("]}");
    }

    void write(Object value, int level) {
        cells--;
        if (value instanceof Integer) json.append((int) value);
        else if (value instanceof Byte) json.append("{\"byte\":").append(value).append('}');
        else if (value == null || value instanceof Boolean) json.append(value);
        else if (value instanceof Character) json.append("{\"char\":").append(Json.quote(value.toString())).append('}');
        else if (value instanceof Enum) named((Enum<?>) value);
        else if (value instanceof Number && !Program.defines(value.getClass())) number((Number) value);
        else if (value instanceof CharSequence && !Program.defines(value.getClass())) text((CharSequence) value);
        else if (level > DEEPEST || isOpen(value)) json.append(OPAQUE);
        else {
            open.add(value);
            compound(value, level + 1);
            open.remove(open.size() - 1);
        }
    }

    private boolean isOpen(Object value) {
        for (Object container : open) {
            if (container == value) return true;
        }
        return false;
    }

    private void number(Number number) {
        if (number instanceof BigDecimal) {
            String digits = number.toString();
            cells -= digits.length() / CHARACTERS_PER_CELL;
            json.append(tagged("decimal", digits));
        } else if (number instanceof BigInteger && ((BigInteger) number).bitLength() > LONGEST_DECIMAL_BITS) {
            hexadecimal((BigInteger) number);
        } else if (number instanceof BigInteger || Double.isFinite(number.doubleValue())) {
            json.append(number);
        } else {
            json.append("{\"float\":\"").append(number.doubleValue()).append("\"}");
        }
    }

    /** `toString(16)` divides, which is slow at this size. */
    private void hexadecimal(BigInteger number) {
        json.append("{\"int\":\"").append(number.signum() < 0 ? "-0x" : "0x");
        for (byte each : number.abs().toByteArray()) {
            json.append(Character.forDigit(each >> 4 & 15, 16)).append(Character.forDigit(each & 15, 16));
        }
        json.append("\"}");
    }

    /** A string that is cut off becomes a list of characters, which can end in an unknown. */
    private void text(CharSequence text) {
        if (text.length() <= Math.max(cells, CHARACTERS_PER_CELL)) {
            cells -= text.length() / CHARACTERS_PER_CELL;
            json.append(Json.quote(text));
            return;
        }
        json.append('[');
        for (int i = 0; cells > 0; i++, cells--) json.append(Json.quote(text.subSequence(i, i + 1))).append(',');
        json.append(OPAQUE).append(']');
    }

    private void compound(Object value, int level) {
        if (value.getClass().isArray()) items(elements(value), level);
        else if (isOwnKind(value.getClass())) refer(value);
        else if (value instanceof Set || value instanceof PriorityQueue) unordered((Collection<?>) value, level);
        else if (value instanceof Collection) items((Collection<?>) value, level);
        else if (value instanceof Map) pairs((Map<?, ?>) value, level + 2);
        else if (value instanceof Map.Entry) items(parts((Map.Entry<?, ?>) value), level);
        else if (value instanceof Optional) write(((Optional<?>) value).orElse(null), level);
        else if (isEmptyOptional(value)) write(null, level);
        else if (value instanceof OptionalInt) write(((OptionalInt) value).getAsInt(), level);
        else if (value instanceof OptionalLong) write(((OptionalLong) value).getAsLong(), level);
        else if (value instanceof OptionalDouble) write(((OptionalDouble) value).getAsDouble(), level);
        else if (value instanceof AtomicBoolean) write(((AtomicBoolean) value).get(), level);
        else if (value instanceof AtomicReference) write(((AtomicReference<?>) value).get(), level);
        else if (value instanceof ByteBuffer) items(elements(remaining((ByteBuffer) value)), level);
        else if (value instanceof Pattern && showsPatterns) pattern((Pattern) value);
        else if (isName(value)) text(value.toString());
        else json.append(Objects.requireNonNullElse(ofTime(value), OPAQUE));
    }

    /** The flags that change its meaning come first, as `(?i)` does. */
    private void pattern(Pattern pattern) {
        int flags = pattern.flags();
        String letters = ((flags & Pattern.CASE_INSENSITIVE) == 0 ? "" : "i") + ((flags & Pattern.MULTILINE) == 0 ? "" : "m")
                + ((flags & Pattern.DOTALL) == 0 ? "" : "s") + ((flags & Pattern.COMMENTS) == 0 ? "" : "x");
        String text = (flags & Pattern.LITERAL) == 0 ? pattern.pattern() : Pattern.quote(pattern.pattern());
        String inline = letters.isEmpty() ? "" : "(?" + letters + ")";
        json.append("{\"pattern\":").append(Json.quote(text.startsWith(inline) ? text : inline + text)).append('}');
    }

    private static byte[] remaining(ByteBuffer buffer) {
        byte[] bytes = new byte[buffer.remaining()];
        buffer.duplicate().get(bytes);
        return bytes;
    }

    /** Whether its text says all of it. Other languages keep such a value as text. */
    private static boolean isName(Object value) {
        return value instanceof Path || value instanceof File || value instanceof URI || value instanceof UUID
                || value instanceof ZoneId || value instanceof Charset;
    }

    /** A date, an instant, a time of day or a duration, as JSON. Null for any other value, and beyond the wire's range. */
    static String ofTime(Object value) {
        if (value instanceof LocalTime) return tagged("clock", value);
        if (value instanceof Period && ((Period) value).toTotalMonths() == 0) {
            return ofTime(Duration.ofDays(((Period) value).getDays()));
        }
        if (value instanceof Duration) {
            Duration span = (Duration) value;
            BigDecimal seconds = BigDecimal.valueOf(span.getSeconds()).add(BigDecimal.valueOf(span.getNano(), 9));
            return Math.abs(span.toDays()) > MOST_DAYS ? null : "{\"duration\":" + seconds.toPlainString() + "}";
        }
        Instant instant = instant(value);
        if (instant == null || instant.getEpochSecond() < FIRST_SECOND || instant.getEpochSecond() > LAST_SECOND) return null;
        return value instanceof LocalDate ? tagged("date", value) : tagged("time", instant);
    }

    /** Null for a value that is no date or instant. */
    static Instant instant(Object value) {
        if (value instanceof Instant) return (Instant) value;
        if (value instanceof LocalDate) return instant(((LocalDate) value).atStartOfDay());
        if (value instanceof LocalDateTime) return ((LocalDateTime) value).toInstant(ZoneOffset.UTC);
        if (value instanceof ZonedDateTime) return ((ZonedDateTime) value).toInstant();
        if (value instanceof OffsetDateTime) return ((OffsetDateTime) value).toInstant();
        if (value instanceof Date) return Instant.ofEpochMilli(((Date) value).getTime());
        // Reading a calendar settles the fields that were set, which changes what later calls do.
        return value instanceof Calendar ? ((Calendar) ((Calendar) value).clone()).toInstant() : null;
    }

    private static String tagged(String tag, Object text) {
        return "{\"" + tag + "\":\"" + text + "\"}";
    }

    static List<Object> parts(Map.Entry<?, ?> pair) {
        return Arrays.asList(pair.getKey(), pair.getValue());
    }

    private static boolean isEmptyOptional(Object value) {
        return OptionalInt.empty().equals(value) || OptionalLong.empty().equals(value)
                || OptionalDouble.empty().equals(value);
    }

    /** True of the program's classes, but for functions and those that extend a finished container. */
    private static boolean isOwnKind(Class<?> kind) {
        if (!Program.defines(kind) || kind.isSynthetic() || Proxy.isProxyClass(kind)) return false;
        while (Program.defines(kind)) kind = kind.getSuperclass();
        boolean container = Collection.class.isAssignableFrom(kind) || Map.class.isAssignableFrom(kind);
        return !container || Modifier.isAbstract(kind.getModifiers());
    }

    /** A view of any array. `Array.get` is a native call, too slow for the commonest kinds. */
    static List<Object> elements(Object array) {
        if (array instanceof Object[]) return Arrays.asList((Object[]) array);
        int length = Array.getLength(array);
        return new AbstractList<>() {
            @Override
            public Object get(int i) {
                if (array instanceof int[]) return ((int[]) array)[i];
                if (array instanceof long[]) return ((long[]) array)[i];
                if (array instanceof boolean[]) return ((boolean[]) array)[i];
                return Array.get(array, i);
            }

            @Override
            public int size() {
                return length;
            }
        };
    }

    private void unordered(Collection<?> items, int level) {
        json.append("{\"set\":");
        items(items, level + 1);
        json.append('}');
    }

    private void items(Collection<?> items, int level) {
        json.append('[');
        boolean first = true;
        for (Object item : items) {
            if (!first) json.append(',');
            first = false;
            if (cells <= 0) {
                json.append(OPAQUE);
                break;
            }
            write(item, level);
        }
        json.append(']');
    }

    private void pairs(Map<?, ?> map, int level) {
        json.append("{\"dict\":[");
        String opening = "[";
        for (var entry : map.entrySet()) {
            json.append(opening);
            opening = ",[";
            if (cells <= 0) {
                json.append(OPAQUE + "," + OPAQUE + "]");
                break;
            }
            write(entry.getKey(), level);
            json.append(',');
            write(entry.getValue(), level);
            json.append(']');
        }
        json.append("]}");
    }
}
