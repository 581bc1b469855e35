package ruler;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.Array;
import java.lang.reflect.Executable;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.lang.reflect.WildcardType;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.util.*;
import java.util.concurrent.*;
import java.util.regex.Pattern;
import java.util.stream.*;
import ruler.Tagged.Ready;

/** Turns the values of one test into the arguments of its methods. */
final class Arguments {
    /** Says why a test cannot be passed to a method. */
    static final class Misfit extends Exception {
        Misfit(String message) {
            super(message, null, false, false);
        }
    }

    /** A parameter gets the first of these that its type admits, or else its own class. */
    private static final List<Class<?>> CONTAINERS = List.of(
            ArrayList.class, LinkedHashSet.class, TreeSet.class, LinkedList.class, LinkedBlockingDeque.class,
            LinkedHashMap.class, TreeMap.class, ConcurrentHashMap.class);

    private static final int LONGEST_QUOTE = 60;

    final Afterwards afterwards = new Afterwards();

    /** The first of the overloads that takes the values. If the call `spreads`, no list is a whole variadic argument. */
    Call fitting(List<Executable> overloads, List<?> values, boolean spreads, String name)
            throws Misfit, ReflectiveOperationException {
        Misfit refusal = null;
        for (Executable method : overloads) {
            try {
                return call(method, values, spreads);
            } catch (Misfit misfit) {
                if (refusal == null || method.getParameterCount() == values.size()) refusal = misfit;
            }
        }
        throw refusal != null ? refusal : new Misfit("there is no method named " + name);
    }

    /** One list for a variadic parameter is all its values, if it can be. */
    private Call call(Executable method, List<?> values, boolean spreads) throws Misfit, ReflectiveOperationException {
        int fixed = method.getParameterCount() - 1;
        if (!method.isVarArgs() || values.size() < fixed) return new Call(method, each(method, values), false);
        if (!spreads && values.size() == fixed + 1 && isSequence(Tagged.opened(values.get(fixed)))) {
            try {
                return new Call(method, each(method, values), false);
            } catch (Misfit misfit) {
                // It may be the only one of them.
            }
        }
        List<Object> packed = new ArrayList<>(values.subList(0, fixed));
        packed.add(values.subList(fixed, values.size()));
        return new Call(method, each(method, packed), true);
    }

    static boolean isSequence(Object value) {
        return value instanceof List || value instanceof byte[];
    }

    private Object[] each(Executable method, List<?> values) throws Misfit, ReflectiveOperationException {
        Type[] types = method.getGenericParameterTypes();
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

    Object convert(Object tagged, Type type) throws Misfit, ReflectiveOperationException {
        if (type instanceof WildcardType wildcard) return convert(tagged, wildcard.getUpperBounds()[0]);
        Class<?> kind = Types.erased(type);
        if (tagged instanceof Ready ready && kind.isInstance(ready.value())) return ready.value();
        Object value = Tagged.opened(tagged);
        try {
            Object wrapped = wrapped(tagged, value == null, type, kind);
            if (wrapped != null || value == null && !kind.isPrimitive()) return wrapped;
            if (value instanceof ScratchFile file) return file(file, type);
            if (value instanceof Callback function) return function(function, type);
            var maker = Scalars.MAKERS.get(kind);
            Object made = maker != null ? maker.apply(value) : kind.cast(compound(value, type, kind));
            return kind == Pattern.class ? afterwards.showing(made, () -> value) : made;
        } catch (RuntimeException refusal) {
            String shown = value instanceof String text ? '"' + text + '"' : String.valueOf(value);
            if (shown.length() > LONGEST_QUOTE) shown = shown.substring(0, LONGEST_QUOTE) + "...";
            throw new Misfit(shown + " does not fit " + Types.name(type));
        }
    }

    /** An optional or a future with the value in it. Null for a type that is neither. */
    private Object wrapped(Object tagged, boolean isNull, Type type, Class<?> kind) throws Misfit, ReflectiveOperationException {
        if (kind == Optional.class) return Optional.ofNullable(convert(tagged, Types.item(type)));
        if (kind == OptionalInt.class) return isNull ? OptionalInt.empty() : OptionalInt.of((int) convert(tagged, int.class));
        if (kind == OptionalLong.class) return isNull ? OptionalLong.empty() : OptionalLong.of((long) convert(tagged, long.class));
        if (kind == OptionalDouble.class) {
            return isNull ? OptionalDouble.empty() : OptionalDouble.of((double) convert(tagged, double.class));
        }
        if (kind != Future.class && kind != CompletionStage.class && kind != CompletableFuture.class) return null;
        Object result = convert(tagged, Types.item(type));
        return afterwards.showing(CompletableFuture.completedFuture(result), () -> result);
    }

    private Object file(ScratchFile file, Type type) throws Misfit, ReflectiveOperationException {
        Object path = convert(file.name(), type);
        file.write();
        return afterwards.showing(path instanceof String name ? new String(name) : path, file::written);
    }

    private Object function(Callback function, Type type) throws Misfit, ReflectiveOperationException {
        return afterwards.showing(function.as(type, this), function::called);
    }

    private Object compound(Object value, Type type, Class<?> kind) throws Misfit, ReflectiveOperationException {
        if (kind.isArray()) return array(Tagged.items(value), Types.item(type));
        if (kind.isEnum()) return Scalars.constant((String) value, kind);
        if (kind == Object.class || kind == Number.class || kind == Comparable.class) return natural(value, kind);
        if (kind == ByteBuffer.class) return ByteBuffer.wrap((byte[]) array(Tagged.items(value), byte.class));
        if (kind == InputStream.class && value instanceof byte[] bytes) return new ByteArrayInputStream(bytes);
        if ((kind == InputStream.class || kind == OutputStream.class) && kind.isInstance(value)) return value;
        if (kind == Map.Entry.class) return entry((List<?>) value, type);
        if (kind == Iterator.class || kind == Enumeration.class || BaseStream.class.isAssignableFrom(kind)) {
            return passing(Tagged.items(value), type, kind);
        }
        Object made = Program.defines(kind) ? new Instances(this).of(value, type) : container(kind, Types.erased(Types.item(type)));
        if (made == null) throw new Misfit("the parameter type " + Types.name(type) + " is not supported");
        return Program.defines(kind) ? made : filled(made, value, type);
    }

    private Object array(List<?> items, Type component) throws Misfit, ReflectiveOperationException {
        Object array = Array.newInstance(Types.erased(component), items.size());
        for (int i = 0; i < items.size(); i++) Array.set(array, i, convert(items.get(i), component));
        return array;
    }

    private Object entry(List<?> pair, Type type) throws Misfit, ReflectiveOperationException {
        if (pair.size() != 2) throw new IllegalArgumentException();
        return new AbstractMap.SimpleEntry<>(
                convert(pair.get(0), Types.argument(type, 0)), convert(pair.get(1), Types.argument(type, 1)));
    }

    /** An iterator or a stream. It can be read only once, so it shows as its items. */
    private Object passing(List<?> values, Type type, Class<?> kind) throws Misfit, ReflectiveOperationException {
        Type item = kind == IntStream.class ? int.class
                : kind == LongStream.class ? long.class : kind == DoubleStream.class ? double.class : Types.item(type);
        Object array = array(values, item);
        List<Object> items = new ArrayList<>(Snapshot.elements(array));
        Object made = array instanceof int[] numbers ? IntStream.of(numbers)
                : array instanceof long[] numbers ? LongStream.of(numbers)
                : array instanceof double[] numbers ? DoubleStream.of(numbers)
                : kind == Iterator.class ? items.iterator()
                : kind == Enumeration.class ? Collections.enumeration(items) : items.stream();
        return afterwards.showing(made, () -> items);
    }

    /** An empty collection or map of this class, or null. */
    @SuppressWarnings({"unchecked", "rawtypes"})
    private static Object container(Class<?> kind, Class key) throws ReflectiveOperationException {
        if (!Iterable.class.isAssignableFrom(kind) && !Map.class.isAssignableFrom(kind)) return null;
        if (kind.isAssignableFrom(ArrayList.class)) return new ArrayList<>();
        if (kind == EnumSet.class) return EnumSet.noneOf(key);
        if (kind == EnumMap.class) return new EnumMap(key);
        Class<?> chosen = kind;
        for (int i = CONTAINERS.size() - 1; i >= 0; i--) {
            if (kind.isAssignableFrom(CONTAINERS.get(i))) chosen = CONTAINERS.get(i);
        }
        try {
            return Modifier.isAbstract(chosen.getModifiers()) ? null : chosen.getConstructor().newInstance();
        } catch (NoSuchMethodException needsArguments) {
            return null;
        }
    }

    /** JSON's keys are all strings, so a key that should be a number is read as one. */
    @SuppressWarnings("unchecked")
    private Object filled(Object container, Object value, Type type) throws Misfit, ReflectiveOperationException {
        Type first = Types.argument(type, 0), second = Types.argument(type, 1);
        if (container instanceof Collection) {
            for (Object item : Tagged.items(value)) ((Collection<Object>) container).add(convert(item, first));
            return container;
        }
        boolean numeric = Number.class.isAssignableFrom(Types.erased(first));
        for (var entry : ((Map<?, ?>) value).entrySet()) {
            Object key = numeric && entry.getKey() instanceof String text ? new BigDecimal(text) : entry.getKey();
            ((Map<Object, Object>) container).put(convert(key, first), convert(entry.getValue(), second));
        }
        return container;
    }

    /** What a Java programmer would pass where the type says nothing. */
    private Object natural(Object value, Class<?> kind) throws Misfit, ReflectiveOperationException {
        if (value instanceof Tagged.Complex) return array(Tagged.items(value), double.class);
        if (value instanceof Tagged.Members) return filled(new LinkedHashSet<>(), value, Set.class);
        if (value instanceof List) return filled(new ArrayList<>(), value, List.class);
        if (value instanceof Map) return filled(new LinkedHashMap<>(), value, Map.class);
        return Scalars.natural(value, kind);
    }
}
