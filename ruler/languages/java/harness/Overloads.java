package ruler;

import java.io.File;
import java.lang.reflect.Executable;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.*;
import java.util.*;
import ruler.Tagged.Ready;

/** Orders overloads by how well they suit a test's values. */
final class Overloads {
    /** Of overloads that suit alike, the one with the earliest of these types is called. */
    private static final List<Class<?>> PLAINEST = List.of(
            int.class, long.class, double.class, boolean.class, String.class, int[].class, List.class);

    /** By the class of an opened value, the parameters that are meant for it, the nearest first. */
    private static final Map<Class<?>, List<Class<?>>> HOMES = Map.of(
            BigInteger.class, List.of(Integer.class, Long.class, BigInteger.class, Short.class, Byte.class, Double.class,
                    Float.class, BigDecimal.class, Number.class),
            Double.class, List.of(Double.class, Float.class, BigDecimal.class, Number.class),
            BigDecimal.class, List.of(BigDecimal.class, Number.class, Double.class, Float.class),
            String.class, List.of(String.class, CharSequence.class, Character.class),
            Character.class, List.of(Character.class, String.class, CharSequence.class),
            LocalDate.class, List.of(LocalDate.class, LocalDateTime.class, Instant.class, ZonedDateTime.class,
                    OffsetDateTime.class, Date.class, Calendar.class),
            Instant.class, List.of(LocalDateTime.class, Instant.class, ZonedDateTime.class, OffsetDateTime.class,
                    Date.class, Calendar.class),
            ScratchFile.class, List.of(String.class, Path.class, File.class));

    /** The distances to a parameter that takes anything, and to one for which a value must change its kind. */
    private static final int LOOSE = 10, FAR = 20;
    private static final int SAMPLED_ITEMS = 20;

    private Overloads() {}

    static List<Executable> plainestFirst(List<? extends Executable> overloads) {
        List<Executable> sorted = new ArrayList<>(overloads);
        sorted.sort(Comparator.comparing(Overloads::isPrivate)
                .thenComparing(Overloads::oddness)
                .thenComparing(Executable::toString));
        return sorted;
    }

    /** Those of the outermost classes still come first, and the private ones last. */
    static List<Executable> nearestFirst(List<Executable> overloads, List<?> values) {
        if (overloads.size() < 2) return overloads;
        List<Executable> sorted = new ArrayList<>(overloads);
        sorted.sort(Comparator.comparing(Program::isNested)
                .thenComparing(Overloads::isPrivate)
                .thenComparing(method -> distance(values, method)));
        return sorted;
    }

    private static boolean isPrivate(Executable method) {
        return Modifier.isPrivate(method.getModifiers());
    }

    private static int oddness(Executable method) {
        int sum = 0;
        for (Class<?> kind : method.getParameterTypes()) {
            sum += PLAINEST.contains(kind) ? PLAINEST.indexOf(kind) : PLAINEST.size();
        }
        return sum;
    }

    /** As javac does, this takes a variadic method only after the others that suit. */
    private static int distance(List<?> values, Executable method) {
        Type[] types = method.getGenericParameterTypes();
        int last = types.length - 1, sum = 0;
        boolean packs = method.isVarArgs()
                && !(values.size() == types.length && Arguments.isSequence(Tagged.opened(values.get(last))));
        for (int i = 0; i < values.size() && (packs || i <= last); i++) {
            sum += distance(values.get(i), packs && i >= last ? Types.item(types[last]) : types[i]);
        }
        return packs ? sum + LOOSE + 1 : sum;
    }

    private static int distance(Object tagged, Type type) {
        Class<?> kind = Types.boxed(Types.erased(type));
        if (tagged instanceof Ready ready && kind.isInstance(ready.value())) {
            return kind == ready.value().getClass() ? 0 : kind == Object.class ? LOOSE : 1;
        }
        Object value = Tagged.opened(tagged);
        if (value == null) return 0;
        if (kind == Optional.class) return 1 + distance(tagged, Types.item(type));
        if (kind == Object.class || kind == Comparable.class) return LOOSE;
        if (value instanceof Callback function) return distance(function, type, Types.functionOf(kind));
        if (value instanceof Map<?, ?> entries && Map.class.isAssignableFrom(kind)) {
            return farthest(entries.values(), Types.argument(type, 1));
        }
        if (value instanceof List<?> items && (kind.isArray() || Iterable.class.isAssignableFrom(kind))) {
            boolean isAlike = value instanceof Tagged.Members == Set.class.isAssignableFrom(kind);
            return (isAlike ? 0 : 1) + farthest(items, Types.item(type));
        }
        if (Program.defines(kind)) return LOOSE - 1;
        int place = HOMES.getOrDefault(value.getClass(), List.of(value.getClass())).indexOf(kind);
        return place < 0 ? FAR : place;
    }

    private static int distance(Callback function, Type type, Method method) {
        if (method == null || method.getParameterCount() != function.takes) return FAR;
        if (function.compares && Types.erased(type) == Comparator.class) return 0;
        if (method.getReturnType() == void.class) return function.gives.get(0) == null ? 0 : FAR;
        return 1 + farthest(function.gives, Types.within(type, method.getGenericReturnType()));
    }

    private static int farthest(Collection<?> items, Type type) {
        int found = 0;
        Iterator<?> each = items.iterator();
        for (int i = 0; i < SAMPLED_ITEMS && each.hasNext(); i++) found = Math.max(found, distance(each.next(), type));
        return found;
    }
}
