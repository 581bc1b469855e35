package rulerrecorder;

import java.io.File;
import java.lang.reflect.Field;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.UUID;

/** What recording adds to the serialiser: identities, constants, and what no test can hold. */
final class Recorded extends Snapshot {
    private static final int CHARACTERS_IN_VALUE = 20;

    /** Stands for the fields of a base class that cannot be read. */
    private static final class Hidden {
        final Class<?> owner;

        Hidden(Class<?> owner) {
            this.owner = owner;
        }
    }

    private Recorded() {
        super(Plan.VALUES);
    }

    static String of(Object value) {
        try {
            return new Recorded().take(value);
        } catch (RuntimeException error) {
            return lost("a value that cannot be read");
        }
    }

    @Override
    void write(Object value, int level) {
        if (value instanceof byte[]) bytes(value, level);
        else if (value != null && value.getClass() == PriorityQueue.class) super.write(new ArrayList<>((Collection<?>) value), level);
        else if (value == null || isExact(value)) super.write(value, level);
        else if (isOwn(value)) own(value, classOf(value));
        else if (value instanceof Map.Entry) super.write(parts((Map.Entry<?, ?>) value), level);
        else if (value instanceof CharSequence) text(value.toString());
        else if (value instanceof Hidden) json.append(lost("an object of class " + ((Hidden) value).owner.getName()));
        else if (value.getClass().isSynthetic()) json.append(lost("a function"));
        else if (value instanceof AutoCloseable) json.append(lost("a stream"));
        else json.append(lost("an object of class " + classOf(value).getName()));
    }

    @Override
    void row(Object object, Map<String, Object> fields) {
        for (Class<?> owner = object.getClass(); owner != null; owner = owner.getSuperclass()) {
            for (Field field : owner.getDeclaredFields()) {
                boolean isState = !Fields.isStatic(field) && !field.isSynthetic() && !field.getName().equals("modCount");
                if (isState && !fields.containsKey(field.getName())) fields.put("", new Hidden(owner));
            }
        }
        super.row(object, fields);
        json.append(',').append(System.identityHashCode(object));
    }

    private void own(Object value, Class<?> kind) {
        cells--;
        for (Field field : Fields.declared(kind)) {
            boolean isConstant = Fields.isStatic(field) && Plan.CLASSES.get(kind.getSimpleName()).contains(field.getName());
            if (isConstant && Fields.read(field, null) == value) {
                json.append("{\"named\":[").append(Json.quote(field.getName())).append(",null,");
                json.append(Json.quote(kind.getSimpleName())).append("]}");
                return;
            }
        }
        refer(value);
    }

    private void bytes(Object array, int level) {
        json.append("{\"array\":");
        super.write(array, level);
        json.append('}');
    }

    private void text(String text) {
        cells -= 1 + text.length() / CHARACTERS_IN_VALUE;
        json.append(cells < 0 ? OPAQUE : Json.quote(text));
    }

    /** Whether the serialiser writes it as a test needs it. */
    private static boolean isExact(Object value) {
        if (value instanceof Boolean || value instanceof Character || value.getClass().isArray()) return true;
        if (Program.defines(value.getClass())) return false;
        boolean isContainer = value instanceof Collection || value instanceof Map || value instanceof Optional;
        boolean isName = value instanceof Path || value instanceof File || value instanceof URI || value instanceof UUID
                || value instanceof ZoneId || value instanceof Charset;
        return value instanceof Number || isContainer || isName || ofTime(value) != null;
    }

    static boolean isOwn(Object value) {
        return value != null && Program.defines(classOf(value)) && Plan.CLASSES.containsKey(classOf(value).getSimpleName());
    }

    private static Class<?> classOf(Object value) {
        return value instanceof Enum ? ((Enum<?>) value).getDeclaringClass() : value.getClass();
    }

    private static String lost(String what) {
        return "{\"lost\":" + Json.quote(what) + "}";
    }
}
