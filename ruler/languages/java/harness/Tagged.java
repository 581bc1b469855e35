package ruler;

import java.io.ByteArrayInputStream;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.*;

/** Reads a test's values, which come in the tagged form of `ruler.running.wire`. */
final class Tagged {
    /** A value that the program has made. */
    record Ready(Object value) {}

    record Complex(Object real, Object imaginary) {}

    /** The items of a set. */
    static final class Members extends ArrayList<Object> {
        Members(List<?> items) {
            super(items);
        }
    }

    private Tagged() {}

    /** Resolves the outermost tag. What a list or a map holds stays tagged. */
    static Object opened(Object value) {
        if (value instanceof Ready ready) return contents(ready.value);
        if (!(value instanceof Map<?, ?> tagged)) return value;
        var tag = tagged.entrySet().iterator().next();
        Object content = tag.getValue();
        return switch ((String) tag.getKey()) {
            case "char" -> ((String) content).charAt(0);
            case "int" -> new BigInteger(((String) content).replace("0x", ""), 16);
            case "float" -> Double.valueOf(((String) content).replace("nan", "NaN").replace("inf", "Infinity"));
            case "decimal" -> decimal((String) content);
            case "complex" -> new Complex(((List<?>) content).get(0), ((List<?>) content).get(1));
            case "date" -> LocalDate.parse((String) content);
            case "time" -> Instant.parse((String) content);
            case "clock" -> LocalTime.parse((String) content);
            case "duration" -> duration(new BigDecimal(content.toString()));
            case "bytes" -> HexFormat.of().parseHex((String) content);
            case "function" -> new Callback(Json.object(content));
            case "file" -> new ScratchFile((String) ((List<?>) content).get(0), (String) ((List<?>) content).get(1));
            case "dict", "record" -> entries((List<?>) content);
            case "input" -> new ByteArrayInputStream(octets((List<?>) content));
            case "output" -> new OutputStream() {
                @Override
                public void write(int octet) {
                    System.out.println(octet & 0xff);
                }
            };
            case "set" -> new Members((List<?>) content);
            case "array", "tuple" -> content;
            default -> null;
        };
    }

    private static Object contents(Object made) {
        if (made != null && made.getClass().isArray() && !(made instanceof byte[])) made = Snapshot.elements(made);
        if (made instanceof Collection<?> items) return items.stream().map(Ready::new).toList();
        if (!(made instanceof Map<?, ?> map)) return made;
        Map<Object, Object> entries = new LinkedHashMap<>();
        map.forEach((key, item) -> entries.put(new Ready(key), new Ready(item)));
        return entries;
    }

    /** Only a double can be infinite, or no number. */
    private static Number decimal(String text) {
        return text.endsWith("NaN") || text.endsWith("Infinity") ? Double.valueOf(text) : new BigDecimal(text);
    }

    private static Duration duration(BigDecimal seconds) {
        BigDecimal whole = seconds.setScale(0, RoundingMode.FLOOR);
        return Duration.ofSeconds(whole.longValueExact(), seconds.subtract(whole).movePointRight(9).longValue());
    }

    private static byte[] octets(List<?> numbers) {
        byte[] octets = new byte[numbers.size()];
        for (int i = 0; i < octets.length; i++) octets[i] = ((Number) numbers.get(i)).byteValue();
        return octets;
    }

    static Map<Object, Object> entries(List<?> pairs) {
        Map<Object, Object> entries = new LinkedHashMap<>();
        for (Object pair : pairs) entries.put(((List<?>) pair).get(0), ((List<?>) pair).get(1));
        return entries;
    }

    /** Of an opened value. A text has its characters, and bytes have no sign. */
    static List<?> items(Object value) {
        if (value instanceof Complex number) return List.of(number.real, number.imaginary);
        List<Object> items = new ArrayList<>();
        if (value instanceof String text) {
            for (char c : text.toCharArray()) items.add(String.valueOf(c));
        } else if (value instanceof byte[] octets) {
            for (byte each : octets) items.add(BigInteger.valueOf(each & 0xff));
        } else {
            return (List<?>) value;
        }
        return items;
    }
}
