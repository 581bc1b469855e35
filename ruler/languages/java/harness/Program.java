package ruler;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.lang.reflect.Executable;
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

    private final boolean source;
    private final Map<String, byte[]> files = new LinkedHashMap<>();
    /** Kept where there is no static state, and their machine code with them. */
    private List<Class<?>> reusable;

    Program(Map<String, Object> description) {
        source = (Boolean) description.get("source");
        Json.object(description.get("classes"))
                .forEach((name, content) -> files.put(name, Base64.getDecoder().decode((String) content)));
    }

    static boolean defines(Class<?> kind) {
        return kind != null && kind.getClassLoader() instanceof Loader;
    }

    /** Prepares a test, and runs none of the program's code. */
    Job job(Map<String, Object> test) throws Misfit {
        if (test.containsKey("script")) return new Script(load(), test);
        List<Executable> mains = methods(load(), "main");
        mains.sort(Comparator.comparing(Program::isNested)
                .thenComparing(method -> !Arrays.equals(method.getParameterTypes(), OF_MAIN)));
        boolean bare = !mains.isEmpty() && mains.get(0).getParameterCount() == 0;
        return new WholeProgram(fitting(mains, bare ? List.of() : List.of(List.of()), "main"), !source);
    }

    /** The first of the overloads that takes the values. */
    static Call fitting(List<Executable> overloads, List<?> values, String name) throws Misfit {
        Misfit refusal = null;
        for (Executable method : overloads) {
            try {
                return new Call(method, Arguments.of(method, values));
            } catch (Misfit misfit) {
                if (refusal == null || method.getParameterCount() == values.size()) refusal = misfit;
            }
        }
        throw refusal != null ? refusal : new Misfit("there is no method named " + name);
    }

    /** The methods whose full names end with the key: `method`, or `Class.method`. The outermost come first. */
    static List<Executable> methods(List<Class<?>> classes, String key) {
        String wanted = "." + key;
        List<Executable> methods = new ArrayList<>();
        for (Class<?> kind : classes) {
            for (Method method : kind.getDeclaredMethods()) {
                boolean callable = !method.isSynthetic() && !Modifier.isAbstract(method.getModifiers());
                String name = kind.getName().replace('$', '.') + "." + method.getName();
                if (callable && name.endsWith(wanted)) methods.add(method);
            }
        }
        methods = plainestFirst(methods);
        methods.sort(Comparator.comparing(Program::isNested));
        return methods;
    }

    private static boolean isNested(Executable method) {
        return method.getDeclaringClass().getEnclosingClass() != null;
    }

    static List<Executable> plainestFirst(List<? extends Executable> overloads) {
        List<Executable> sorted = new ArrayList<>(overloads);
        sorted.sort(Comparator.comparing((Executable method) -> Modifier.isPrivate(method.getModifiers()))
                .thenComparing(Program::oddness)
                .thenComparing(Executable::toString));
        return sorted;
    }

    private static int oddness(Executable method) {
        int sum = 0;
        for (Class<?> kind : method.getParameterTypes()) {
            sum += PLAINEST.contains(kind) ? PLAINEST.indexOf(kind) : PLAINEST.size();
        }
        return sum;
    }

    private List<Class<?>> load() {
        if (reusable != null) return reusable;
        Loader loader = new Loader();
        List<Class<?>> classes = new ArrayList<>();
        for (String name : files.keySet()) classes.add(loader.findClass(name));
        if (classes.stream().noneMatch(this::hasState)) reusable = classes;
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
