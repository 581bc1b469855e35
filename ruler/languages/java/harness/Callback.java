package ruler;

import java.lang.invoke.MethodHandles;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.*;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import ruler.Afterwards.Written;
import ruler.Arguments.Misfit;

/** A test's function, as `ruler.values.everyday` describes it, behind any interface that a lambda could have. */
final class Callback implements InvocationHandler {
    private static final int MOST_CALLS = 200;
    private static final BigInteger HEAVIEST = BigInteger.valueOf(1000);
    /** By the number of arguments, for a parameter whose type says nothing. */
    private static final List<Class<?>> USUAL = List.of(Supplier.class, Function.class, BiFunction.class);

    final int takes;
    final boolean compares;
    final List<?> gives;
    private final List<String> calls = new ArrayList<>();
    private Arguments arguments;
    private Type result;

    Callback(Map<String, Object> description) {
        takes = ((Number) description.get("takes")).intValue();
        compares = Boolean.TRUE.equals(description.get("compares"));
        gives = compares ? List.of(BigInteger.ONE.negate(), BigInteger.ZERO, BigInteger.ONE) : (List<?>) description.get("gives");
    }

    Object as(Type type, Arguments arguments) throws Misfit, ReflectiveOperationException {
        if (Types.erased(type) == Object.class) type = compares ? Comparator.class : USUAL.get(takes);
        Class<?> kind = Types.erased(type);
        this.arguments = arguments;
        result = Types.within(type, Types.functionOf(kind).getGenericReturnType());
        for (Object each : gives) given(each);
        return Proxy.newProxyInstance(kind.getClassLoader(), new Class<?>[] {kind}, this);
    }

    private Object given(Object value) throws Misfit, ReflectiveOperationException {
        return result == void.class || result == Void.class ? null : arguments.convert(value, result);
    }

    @Override
    public Object invoke(Object self, Method method, Object[] passed) throws Throwable {
        List<Object> all = passed == null ? List.of() : Arrays.asList(passed);
        if (method.isDefault()) return inherited(self, method, all.toArray());
        if (method.getDeclaringClass() == Object.class) {
            return passed != null ? self == passed[0] : method.getName().equals("hashCode") ? hashCode() : toString();
        }
        Hooks.$tick();
        List<Object> taken = all.subList(0, Math.min(takes, all.size()));
        synchronized (this) {
            if (calls.size() < MOST_CALLS) calls.add(Snapshot.ofVariable(taken));
            long place = compares ? 1 + Long.signum(weight(taken.get(0)) - weight(taken.get(1))) : weight(taken) % gives.size();
            return given(gives.get((int) place));
        }
    }

    /** Such as `Predicate.negate`. The JDK's own way refuses an interface that is not public. */
    private static Object inherited(Object self, Method method, Object[] passed) throws Throwable {
        Class<?> owner = method.getDeclaringClass();
        if (!Program.defines(owner)) return InvocationHandler.invokeDefault(self, method, passed);
        var special = MethodHandles.privateLookupIn(owner, MethodHandles.lookup()).unreflectSpecial(method, owner);
        return special.asFixedArity().bindTo(self).invokeWithArguments(passed);
    }

    private static long weight(Object value) {
        if (value instanceof Boolean truth) return truth ? 1 : 0;
        if (value instanceof Character || value instanceof CharSequence) return value.toString().codePoints().asLongStream().sum();
        if (value instanceof Number number) return weight(number);
        if (value instanceof Optional<?> optional) return weight(optional.orElse(null));
        if (value instanceof Map.Entry<?, ?> pair) value = Snapshot.parts(pair);
        if (value != null && value.getClass().isArray()) value = Snapshot.elements(value);
        long sum = 0;
        if (value instanceof Collection<?> items && !(value instanceof Set)) {
            for (Object item : items) sum += weight(item);
        }
        return sum;
    }

    private static long weight(Number number) {
        if (number instanceof Byte octet) return octet & 0xff;
        if (number instanceof BigDecimal exact) number = exact.toBigInteger();
        if (number instanceof BigInteger whole) return whole.abs().mod(HEAVIEST).longValue();
        if (number instanceof Double || number instanceof Float) return (long) Math.abs(number.doubleValue() % HEAVIEST.intValue());
        return Math.abs(number.longValue() % HEAVIEST.intValue());
    }

    synchronized Written called() {
        return new Written("{\"called\":[" + String.join(",", calls) + "]}");
    }

    @Override
    public String toString() {
        return "a function";
    }
}
