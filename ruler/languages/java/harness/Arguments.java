package ruler;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.Array;
import java.lang.reflect.Executable;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.*;
import java.util.function.Function;
import java.util.function.Supplier;

/** Turns a test's values, in the tagged form of `ruler.running.wire`, into a method's arguments. */
final class Arguments {
    /** Says why a test cannot be passed to a method. */
    static final class Misfit extends Exception {
        Misfit(String message) {
            super(message, null, false, false);
        }
    }

    /** A value that the program has made. */
    record Ready(Object value) {}

    /** Each of these throws a ClassCastException or an ArithmeticException where a value does not fit. */
    private static final Map<Class<?>, Function<Object, Object>> SCALARS = new HashMap<>();

    static {
        scalar(Arguments::octet, byte.class, Byte.class);
        scalar(value -> decimal(value).shortValueExact(), short.class, Short.class);
        scalar(value -> decimal(value).intValueExact(), int.class, Integer.class);
        scalar(value -> decimal(value).longValueExact(), long.class, Long.class);
        scalar(value -> ((Number) value).floatValue(), float.class, Float.class);
        scalar(value -> ((Number) value).doubleValue(), double.class, Double.class);
        scalar(value -> decimal(value).toBigIntegerExact(), BigInteger.class);
        scalar(Arguments::decimal, BigDecimal.class);
        scalar(Arguments::truth, boolean.class, Boolean.class);
        scalar(Arguments::character, char.class, Character.class);
        scalar(Arguments::text, String.class, CharSequence.class);
        scalar(value -> new StringBuilder(text(value)), StringBuilder.class);
        scalar(value -> new StringBuffer(text(value)), StringBuffer.class);
    }

    /** A parameter gets the first of these that its type admits. */
    private static final List<Supplier<Collection<Object>>> COLLECTIONS = List.of(
            ArrayList::new, LinkedHashSet::new, TreeSet::new, LinkedList::new, ArrayDeque::new, Stack::new,
            PriorityQueue::new);

    private static final List<Supplier<Map<Object, Object>>> MAPS =
            List.of(LinkedHashMap::new, TreeMap::new, Hashtable::new);

    private static final int LONGEST_QUOTE = 60;

    private Arguments() {}

    static Object[] of(Executable method, List<?> values) throws Misfit {
        Type[] types = method.getGenericParameterTypes();
        if (method.isVarArgs()) values = packed(values, types.length - 1);
        if (values.size() != types.length) {
            String wanted = types.length + (types.length == 1 ? " argument" : " arguments");
            throw new Misfit(method.getName() + " takes " + wanted + ", but the test has " + values.size());
        }
        Object[] arguments = new Object[types.length];
        for (int i = 0; i < types.length; i++) {
            try {
                arguments[i] = convert(values.get(i), types[i]);
            } catch (Misfit misfit) {
                throw new Misfit("argument " + (i + 1) + " of " + method.getName() + ": " + misfit.getMessage());
            }
        }
        return arguments;
    }

    /** Bytes pass as bytes, signed or not. */
    private static Object octet(Object value) {
        int number = decimal(value).intValueExact();
        return number >= 0 && number <= 0xff ? (byte) number : decimal(value).byteValueExact();
    }

    /** Gathers the values of a variable-arity parameter, unless they come as one list. */
    private static List<?> packed(List<?> values, int fixed) {
        if (values.size() < fixed || values.size() == fixed + 1 && values.get(fixed) instanceof List) return values;
        List<Object> packed = new ArrayList<>(values.subList(0, fixed));
        packed.add(values.subList(fixed, values.size()));
        return packed;
    }

    static Object convert(Object tagged, Type type) throws Misfit {
        if (type instanceof WildcardType wildcard) return convert(tagged, wildcard.getUpperBounds()[0]);
        Class<?> kind = erased(type);
        if (tagged instanceof Ready ready && kind.isInstance(ready.value)) return ready.value;
        Object value = untagged(tagged);
        if ((kind == InputStream.class || kind == OutputStream.class) && kind.isInstance(value)) return value;
        if (kind == Optional.class) return Optional.ofNullable(convert(tagged, parameter(type, 0)));
        if (value == null && !kind.isPrimitive()) return null;
        try {
            if (SCALARS.containsKey(kind)) return SCALARS.get(kind).apply(value);
            return kind.cast(compound(value, type, kind));
        } catch (ClassCastException | ArithmeticException | NumberFormatException | NullPointerException refusal) {
            String shown = value instanceof String text ? '"' + text + '"' : String.valueOf(value);
            if (shown.length() > LONGEST_QUOTE) shown = shown.substring(0, LONGEST_QUOTE) + "...";
            throw new Misfit(shown + " does not fit " + name(type));
        }
    }

    private static Object compound(Object value, Type type, Class<?> kind) throws Misfit {
        if (kind.isArray()) return array(items(value), component(type));
        if (kind == Object.class || kind == Number.class || kind == Comparable.class) return natural(value);
        for (var maker : COLLECTIONS) {
            Collection<Object> collection = maker.get();
            if (!kind.isInstance(collection)) continue;
            for (Object item : items(value)) collection.add(convert(item, parameter(type, 0)));
            return collection;
        }
        for (var maker : MAPS) {
            if (kind.isInstance(maker.get())) return filled(maker.get(), (Map<?, ?>) value, type);
        }
        throw new Misfit("the parameter type " + name(type) + " is not supported");
    }

    private static Object array(List<?> items, Type component) throws Misfit {
        Object array = Array.newInstance(erased(component), items.size());
        for (int i = 0; i < items.size(); i++) Array.set(array, i, convert(items.get(i), component));
        return array;
    }

    /** JSON's keys are all strings, so a key that should be a number is read as one. */
    private static Object filled(Map<Object, Object> map, Map<?, ?> entries, Type type) throws Misfit {
        Type keyType = parameter(type, 0);
        boolean numeric = Number.class.isAssignableFrom(erased(keyType));
        for (var entry : entries.entrySet()) {
            Object key = numeric && entry.getKey() instanceof String text ? new BigDecimal(text) : entry.getKey();
            map.put(convert(key, keyType), convert(entry.getValue(), parameter(type, 1)));
        }
        return map;
    }

    /** What a Java programmer would pass where the type says nothing. */
    private static Object natural(Object value) throws Misfit {
        if (value instanceof List<?> items) return compound(items, List.class, List.class);
        if (value instanceof Map<?, ?> entries) return filled(new LinkedHashMap<>(), entries, Map.class);
        if (!(value instanceof BigInteger integer) || integer.bitLength() >= Long.SIZE) return value;
        if (integer.bitLength() < Integer.SIZE) return integer.intValue();
        return integer.longValue();
    }

    /** Resolves the outermost tag. */
    private static Object untagged(Object value) {
        if (value instanceof Ready ready) {
            Object made = ready.value instanceof Object[] array ? Arrays.asList(array) : ready.value;
            return made instanceof Collection<?> items ? items.stream().map(Ready::new).toList() : made;
        }
        if (!(value instanceof Map<?, ?> tagged)) return value;
        var tag = tagged.entrySet().iterator().next();
        Object content = tag.getValue();
        return switch ((String) tag.getKey()) {
            case "char" -> ((String) content).charAt(0);
            case "int" -> new BigInteger(((String) content).replace("0x", ""), 16);
            case "float" -> Double.valueOf(((String) content).replace("nan", "NaN").replace("inf", "Infinity"));
            case "dict", "record" -> entries((List<?>) content);
            case "input" -> new ByteArrayInputStream(octets((List<?>) content));
            case "output" -> new OutputStream() {
                @Override
                public void write(int octet) {
                    System.out.println(octet & 0xff);
                }
            };
            case "array", "set", "tuple" -> content;
            default -> null;
        };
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

    // Scalars

    private static void scalar(Function<Object, Object> conversion, Class<?>... kinds) {
        for (Class<?> kind : kinds) SCALARS.put(kind, conversion);
    }

    private static BigDecimal decimal(Object value) {
        return value instanceof BigInteger whole ? new BigDecimal(whole) : new BigDecimal(((Number) value).toString());
    }

    private static Boolean truth(Object value) {
        return BigInteger.ZERO.equals(value) || BigInteger.ONE.equals(value)
                ? BigInteger.ONE.equals(value)
                : (boolean) value;
    }

    private static Character character(Object value) {
        return value instanceof String text && text.length() == 1 ? text.charAt(0) : (char) value;
    }

    /** A string and a list of its characters stand for each other. */
    private static String text(Object value) {
        if (value instanceof String || value instanceof Character) return value.toString();
        StringBuilder text = new StringBuilder();
        for (Object item : (List<?>) value) text.append(character(untagged(item)));
        return text.toString();
    }

    private static List<?> items(Object value) {
        if (!(value instanceof String text)) return (List<?>) value;
        List<String> characters = new ArrayList<>();
        for (char c : text.toCharArray()) characters.add(String.valueOf(c));
        return characters;
    }

    // Types

    private static Class<?> erased(Type type) {
        if (type instanceof ParameterizedType generic) return erased(generic.getRawType());
        if (type instanceof GenericArrayType array) return erased(array.getGenericComponentType()).arrayType();
        if (type instanceof TypeVariable<?> variable) return erased(variable.getBounds()[0]);
        if (type instanceof WildcardType wildcard) return erased(wildcard.getUpperBounds()[0]);
        return (Class<?>) type;
    }

    private static Type component(Type type) {
        return type instanceof GenericArrayType array ? array.getGenericComponentType() : erased(type).componentType();
    }

    private static Type parameter(Type type, int index) {
        return type instanceof ParameterizedType generic ? generic.getActualTypeArguments()[index] : Object.class;
    }

    /** Without packages and enclosing classes. */
    private static String name(Type type) {
        return type.getTypeName().replaceAll("[\\w$]+[.$](?=\\w)", "");
    }
}
