package ruler;

import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.*;
import ruler.Arguments.Misfit;

/** Makes objects of the program's classes from the values of their fields. */
record Instances(Arguments arguments) {
    /** From a map by the names of its fields, or from a list or a complex number by their places. Else null. */
    Object of(Object value, Type type) throws Misfit, ReflectiveOperationException {
        Class<?> kind = Types.erased(type);
        List<String> names = new ArrayList<>();
        for (Field field : Fields.declared(kind)) {
            if (!Fields.isStatic(field) && !field.isSynthetic()) names.add(field.getName());
        }
        Map<Object, Object> fields = new LinkedHashMap<>();
        if (value instanceof Map<?, ?> entries) {
            entries.forEach((key, item) -> fields.put(fieldFor((String) Tagged.opened(key), names), item));
        } else if (value instanceof List || value instanceof Tagged.Complex) {
            List<?> items = Tagged.items(value);
            if (items.size() != names.size()) throw new IllegalArgumentException();
            if (value instanceof Tagged.Complex && Scalars.loose(names.get(0)).startsWith("i")) Collections.reverse(names);
            for (int i = 0; i < items.size(); i++) fields.put(names.get(i), items.get(i));
        } else {
            return null;
        }
        return kind.isRecord() ? record(type, fields) : filled(blank(kind), type, fields);
    }

    private static String fieldFor(String key, List<String> names) {
        if (names.contains(key)) return key;
        return names.stream().filter(each -> Scalars.loose(each).equals(Scalars.loose(key))).findFirst().orElseThrow();
    }

    /** Sets those of the fields that are given. */
    Object filled(Object object, Type type, Map<Object, Object> fields) throws Misfit, ReflectiveOperationException {
        for (Field field : Fields.declared(Types.erased(type))) {
            if (Fields.isStatic(field) || !fields.containsKey(field.getName())) continue;
            field.set(object, arguments.convert(fields.get(field.getName()), Types.within(type, field.getGenericType())));
        }
        return object;
    }

    Object record(Type type, Map<Object, Object> fields) throws Misfit, ReflectiveOperationException {
        RecordComponent[] parts = Types.erased(type).getRecordComponents();
        Class<?>[] kinds = new Class<?>[parts.length];
        Object[] values = new Object[parts.length];
        for (int i = 0; i < parts.length; i++) {
            kinds[i] = parts[i].getType();
            values[i] = arguments.convert(fields.get(parts[i].getName()), Types.within(type, parts[i].getGenericType()));
        }
        return new Call(Types.erased(type).getDeclaredConstructor(kinds), values, false).invoke(null);
    }

    /** By its constructor without parameters, or else by none. */
    static Object blank(Class<?> kind) throws ReflectiveOperationException, Misfit {
        if (Modifier.isAbstract(kind.getModifiers())) throw new Misfit(kind.getSimpleName() + " is abstract");
        for (Constructor<?> constructor : kind.getDeclaredConstructors()) {
            if (constructor.getParameterCount() > 0) continue;
            constructor.setAccessible(true);
            return constructor.newInstance();
        }
        Class<?> unsafe = Class.forName("sun.misc.Unsafe");
        Field only = unsafe.getDeclaredField("theUnsafe");
        only.setAccessible(true);
        return unsafe.getMethod("allocateInstance", Class.class).invoke(only.get(null), kind);
    }
}
