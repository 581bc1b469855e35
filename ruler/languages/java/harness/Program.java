package ruler;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import ruler.Arguments.Misfit;

/** A compiled variant. Where it has static state, each call gets newly loaded classes. */
final class Program {
    /** Of overloads that all fit a test, the one with the earliest of these types is called. */
    private static final List<Class<?>> PLAINEST = List.of(
            int.class, long.class, double.class, boolean.class, String.class, int[].class, List.class);

    private static final Class<?>[] OF_MAIN = {String[].class};

    private final String entry;
    private final boolean source;
    private final Map<String, byte[]> files = new LinkedHashMap<>();
    /** The entry's overloads. Kept where there is no static state, and their machine code with them. */
    private List<Method> reusable;

    /** The entry is `method`, `Class.method`, or null for a whole program. */
    Program(Map<String, Object> description) {
        entry = (String) description.get("entry");
        source = (Boolean) description.get("source");
        Json.object(description.get("classes"))
                .forEach((name, content) -> files.put(name, Base64.getDecoder().decode((String) content)));
    }

    static boolean defines(Class<?> kind) {
        return kind != null && kind.getClassLoader() instanceof Loader;
    }

    /** Prepares a call, and runs none of the program's code. */
    Call call(Map<String, Object> test) throws Misfit {
        List<?> values = test.get("args") instanceof List<?> given ? given : List.of();
        Misfit refusal = null;
        for (Method method : candidates()) {
            if (entry == null) values = method.getParameterCount() == 0 ? List.of() : List.of(List.of());
            try {
                return new Call(method, Arguments.of(method, values), entry == null, entry == null && !source);
            } catch (Misfit misfit) {
                if (refusal == null || method.getParameterCount() == values.size()) refusal = misfit;
            }
        }
        throw refusal != null ? refusal : new Misfit("there is no method named " + (entry == null ? "main" : entry));
    }

    private List<Method> candidates() {
        if (reusable != null) return reusable;
        List<Class<?>> classes = load();
        String wanted = "." + (entry == null ? "main" : entry);
        List<Method> methods = new ArrayList<>();
        for (Class<?> kind : classes) {
            for (Method method : kind.getDeclaredMethods()) {
                boolean callable = !method.isSynthetic() && !Modifier.isAbstract(method.getModifiers());
                String name = kind.getName().replace('$', '.') + "." + method.getName();
                if (callable && name.endsWith(wanted)) methods.add(method);
            }
        }
        methods.sort(Comparator.comparing((Method method) -> method.getDeclaringClass().getEnclosingClass() != null)
                .thenComparing(method -> entry == null && !Arrays.equals(method.getParameterTypes(), OF_MAIN))
                .thenComparing(Program::oddness)
                .thenComparing(Method::toString));
        if (classes.stream().noneMatch(this::hasState)) reusable = methods;
        return methods;
    }

    private static int oddness(Method method) {
        int sum = 0;
        for (Class<?> kind : method.getParameterTypes()) {
            sum += PLAINEST.contains(kind) ? PLAINEST.indexOf(kind) : PLAINEST.size();
        }
        return sum;
    }

    private List<Class<?>> load() {
        Loader loader = new Loader();
        List<Class<?>> classes = new ArrayList<>();
        for (String name : files.keySet()) classes.add(loader.findClass(name));
        return classes;
    }

    /** A static field that is final and needs no initialiser is a constant. */
    private boolean hasState(Class<?> kind) {
        for (Field field : kind.getDeclaredFields()) {
            if (Fields.isStatic(field) && !Modifier.isFinal(field.getModifiers())) return true;
        }
        return new String(files.get(kind.getName()), ISO_8859_1).contains("<clinit>");
    }

    private final class Loader extends ClassLoader {
        @Override
        protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            return files.containsKey(name) ? findClass(name) : super.loadClass(name, resolve);
        }

        @Override
        protected synchronized Class<?> findClass(String name) {
            Class<?> loaded = findLoadedClass(name);
            return loaded != null ? loaded : defineClass(name, files.get(name), 0, files.get(name).length);
        }
    }
}
