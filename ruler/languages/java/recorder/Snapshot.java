package rulerrecorder;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Collection;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.IntStream;

/** A value as events hold it. */
final class Snapshot {
    private static final int DEEPEST = 100, CHARACTERS_IN_VALUE = 20;
    private static final String TOO_LARGE = lost("too large");

    private final Map<Object, Object> met = new IdentityHashMap<>();
    private int room = Plan.VALUES;

    static String of(Object value) {
        try {
            return new Snapshot().json(value, 0);
        } catch (ReflectiveOperationException | RuntimeException error) {
            return lost("a value that cannot be read");
        }
    }

    private String json(Object value, int depth) throws ReflectiveOperationException {
        room -= 1 + (value instanceof String ? ((String) value).length() / CHARACTERS_IN_VALUE : 0);
        if (room < 0 || depth > DEEPEST) return TOO_LARGE;
        if (value == null) return "null";
        Class<?> kind = value instanceof Enum ? ((Enum<?>) value).getDeclaringClass() : value.getClass();
        boolean isLibrary = kind.getName().startsWith("java.");
        if (!isLibrary && Plan.CLASSES.containsKey(kind.getSimpleName())) return object(value, kind, depth + 1);
        if (value instanceof CharSequence || value instanceof Character) return quoted(value.toString());
        if (value instanceof Byte) return Integer.toString((Byte) value & 0xFF);
        if (value instanceof Double || value instanceof Float) {
            return Double.isFinite(((Number) value).doubleValue()) ? value.toString() : lost("NaN or an infinity");
        }
        if (value instanceof BigInteger && ((BigInteger) value).bitLength() > 10_000) return TOO_LARGE;
        if (value instanceof Boolean || (value instanceof Number && isLibrary)) return value.toString();
        if (value instanceof Optional) return json(((Optional<?>) value).orElse(null), depth);
        if (kind.isArray()) {
            IntStream places = IntStream.range(0, Array.getLength(value));
            return items(places.mapToObj(place -> Array.get(value, place))::iterator, depth + 1, null);
        }
        if (isLibrary && value instanceof Map) return items(((Map<?, ?>) value).entrySet(), depth + 1, "$map");
        if (isLibrary && value instanceof Collection) {
            return items((Collection<?>) value, depth + 1, value instanceof Set ? "$set" : null);
        }
        if (value instanceof Map.Entry) {
            Map.Entry<?, ?> entry = (Map.Entry<?, ?>) value;
            return items(Arrays.asList(entry.getKey(), entry.getValue()), depth + 1, null);
        }
        if (kind.isSynthetic()) return lost("a function");
        return lost(value instanceof AutoCloseable ? "a stream" : "an object of class " + kind.getName());
    }

    private <T> String items(Iterable<T> items, int depth, String tag) throws ReflectiveOperationException {
        StringJoiner listed = new StringJoiner(",", "[", "]");
        for (T each : items) {
            listed.add(json(each, depth));
            if (room < 0) return TOO_LARGE;
        }
        return tag == null ? listed.toString() : "{\"" + tag + "\":" + listed + "}";
    }

    private String object(Object value, Class<?> kind, int depth) throws ReflectiveOperationException {
        String name = kind.getSimpleName();
        for (String constant : Plan.CLASSES.get(name)) {
            Field field = kind.getDeclaredField(constant);
            field.setAccessible(true);
            if (field.get(null) == value) return "{\"$constant\":" + quoted(name + "." + constant) + "}";
        }
        String identity = "{\"$object\":" + System.identityHashCode(value);
        if (met.put(value, value) != null) return identity + "}";
        StringJoiner fields = new StringJoiner(",", "{", "}");
        for (Class<?> owner = kind; owner != null; owner = owner.getSuperclass()) {
            for (Field field : owner.getDeclaredFields()) {
                if (Modifier.isStatic(field.getModifiers()) || field.isSynthetic()) continue;
                if (!owner.getName().startsWith("java.") && field.trySetAccessible()) {
                    fields.add(quoted(field.getName()) + ":" + json(field.get(value), depth));
                } else if (!field.getName().equals("modCount")) {
                    fields.add("\"\":" + lost("an object of class " + owner.getName()));
                }
            }
        }
        return identity + ",\"class\":" + quoted(name) + ",\"fields\":" + fields + "}";
    }

    private static String lost(String what) {
        return "{\"$lost\":" + quoted(what) + "}";
    }

    private static String quoted(String text) {
        StringBuilder quoted = new StringBuilder("\"");
        for (char each : text.toCharArray()) {
            if (each >= ' ' && each <= '~' && each != '"' && each != '\\') quoted.append(each);
            else quoted.append("\\u").append(Integer.toHexString(0x10000 | each), 1, 5);
        }
        return quoted.append('"').toString();
    }
}
