package ruler;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads the fields of the program's own classes. */
final class Fields {
    /** javac's prefixes for a local class's copy of a variable, and for the enclosing instance. */
    private static final String CAPTURED = "val$", ENCLOSING = "this$";

    /** A class's fields, then those that it inherits from the program's other classes. */
    private static final ClassValue<List<Field>> DECLARED = new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> kind) {
            List<Field> fields = new ArrayList<>();
            for (; Program.defines(kind); kind = kind.getSuperclass()) {
                fields.addAll(List.of(kind.getDeclaredFields()));
            }
            for (var each = fields.iterator(); each.hasNext(); ) {
                if (!each.next().trySetAccessible()) each.remove(); // as in a named module
            }
            return fields;
        }
    };

    private Fields() {}

    static List<Field> declared(Class<?> kind) {
        return DECLARED.get(kind);
    }

    static Map<String, Object> of(Object object) {
        Map<String, Object> values = new LinkedHashMap<>();
        for (Field field : DECLARED.get(object.getClass())) {
            if (!field.isSynthetic() && !isStatic(field)) values.putIfAbsent(field.getName(), read(field, object));
        }
        return values;
    }

    /**
     * Snapshots of what a method of `owner` can name, its locals aside. `self` is null in a static one.
     * Later JDKs keep no link to an enclosing instance that a class never uses, so its fields do not show.
     */
    static Map<String, String> visible(Object self, Class<?> owner) {
        Map<String, String> shown = new LinkedHashMap<>();
        for (; owner != null; owner = owner.getEnclosingClass()) {
            Object enclosing = null;
            for (Field field : DECLARED.get(owner)) {
                if (!isStatic(field) && !field.getDeclaringClass().isInstance(self)) continue;
                String name = field.getName();
                if (!field.isSynthetic() || name.startsWith(CAPTURED)) {
                    shown.putIfAbsent(name.replace(CAPTURED, ""), Snapshot.ofVariable(read(field, self)));
                } else if (name.startsWith(ENCLOSING) && enclosing == null) {
                    enclosing = read(field, self);
                }
            }
            self = enclosing;
        }
        return shown;
    }

    static boolean isStatic(Field field) {
        return Modifier.isStatic(field.getModifiers());
    }

    static Object read(Field field, Object object) {
        try {
            return field.get(object);
        } catch (IllegalAccessException impossible) {
            throw new AssertionError(impossible);
        }
    }
}
