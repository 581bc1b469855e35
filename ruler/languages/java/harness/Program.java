package ruler;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.File;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.MalformedURLException;
import java.net.URL;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.Collections;
import java.util.Comparator;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import ruler.Arguments.Misfit;

/** A compiled variant. Where it has static state, each call gets newly loaded classes. */
final class Program {
    private static final Class<?>[] OF_MAIN = {String[].class};

    /** As `needs.py` says. */
    final boolean logs, spoils;

    private final boolean source;
    private final Object path;
    /** Folders and single files. */
    private final List<?> resources;
    /** By a class's name, the path of the file that defines it. */
    private final Map<String, Object> homes = new HashMap<>();
    private final Map<String, byte[]> files = new LinkedHashMap<>();
    /** Kept where there is no static state, and their machine code with them. */
    private List<Class<?>> reusable;
    /** That of the latest job. */
    ClassLoader loader;

    Program(Map<String, Object> description) {
        source = (Boolean) description.get("source");
        logs = (Boolean) description.get("logs");
        spoils = (Boolean) description.get("spoils");
        path = description.get("path");
        resources = (List<?>) description.get("resources");
        List<?> paths = (List<?>) description.get("files");
        Json.object(description.get("classes")).forEach((name, described) -> {
            List<?> parts = (List<?>) described;
            homes.put(name, paths.get(((Number) parts.get(0)).intValue()));
            files.put(name, Base64.getDecoder().decode((String) parts.get(1)));
        });
    }

    static boolean defines(Class<?> kind) {
        return kind != null && kind.getClassLoader() instanceof Loader;
    }

    /** Whether the file with this path defines a class of the program. */
    static boolean isIn(Object path, Class<?> kind) {
        return ((Loader) kind.getClassLoader()).homeOf(kind).equals(path);
    }

    /** Whether a class's full name ends with these names. */
    static boolean isNamed(Class<?> kind, String names) {
        return ("." + kind.getName().replace('$', '.')).endsWith("." + names.replace('$', '.'));
    }

    /** Prepares a test, and runs none of the program's code. */
    Job job(Map<String, Object> test) throws Misfit, ReflectiveOperationException {
        if (test.containsKey("script")) return new Script(load(), test);
        List<Executable> mains = methods(load(), "main", path);
        mains.sort(Comparator.comparing(Program::isNested)
                .thenComparing(method -> !Arrays.equals(method.getParameterTypes(), OF_MAIN)));
        boolean bare = !mains.isEmpty() && mains.get(0).getParameterCount() == 0;
        return new WholeProgram(new Arguments().fitting(mains, bare ? List.of() : List.of(List.of()), false, "main"), !source);
    }

    /**
     * The methods whose full names end with the key: `method`, or `Class.method`. If the file with this path has
     * some, only those. The outermost come first.
     */
    static List<Executable> methods(List<Class<?>> classes, String key, Object path) {
        int dot = key.lastIndexOf('.');
        List<Executable> methods = new ArrayList<>(), inFile = new ArrayList<>();
        for (Class<?> kind : classes) {
            if (dot >= 0 && !isNamed(kind, key.substring(0, dot))) continue;
            for (Method method : kind.getDeclaredMethods()) {
                boolean callable = !method.isSynthetic() && !Modifier.isAbstract(method.getModifiers());
                if (!callable || !method.getName().equals(key.substring(dot + 1))) continue;
                (isIn(path, kind) ? inFile : methods).add(method);
            }
        }
        methods = Overloads.plainestFirst(inFile.isEmpty() ? methods : inFile);
        methods.sort(Comparator.comparing(Program::isNested));
        return methods;
    }

    static boolean isNested(Executable method) {
        return method.getDeclaringClass().getEnclosingClass() != null;
    }

    private List<Class<?>> load() {
        if (reusable != null) return reusable;
        Loader loader = new Loader();
        this.loader = loader;
        List<Class<?>> classes = new ArrayList<>();
        for (String name : files.keySet()) classes.add(loader.own(name));
        if (classes.stream().noneMatch(this::hasState)) reusable = classes;
        return classes;
    }

    /** A static field that is final and needs no initialiser is a constant. */
    private boolean hasState(Class<?> kind) {
        for (Field field : kind.getDeclaredFields()) {
            if (Fields.isStatic(field) && !Modifier.isFinal(field.getModifiers())) return true;
        }
        return !isSetUpByCompiler(kind) && new String(files.get(kind.getName()), ISO_8859_1).contains("<clinit>");
    }

    /** Its static fields are only those of a plain enumeration, of a switch on one, or of its assertions. */
    private static boolean isSetUpByCompiler(Class<?> kind) {
        List<Field> fields = Arrays.stream(kind.getDeclaredFields()).filter(each -> kind.isEnum() || Fields.isStatic(each)).toList();
        return !fields.isEmpty() && fields.stream().allMatch(each -> each.isSynthetic() || each.isEnumConstant());
    }

    private final class Loader extends ClassLoader {
        Object homeOf(Class<?> kind) {
            return homes.get(kind.getName());
        }

        /** A bundle tries many names, and says itself when none is there. */
        @Override
        protected URL findResource(String name) {
            Enumeration<URL> found = findResources(name);
            if (found.hasMoreElements()) return found.nextElement();
            boolean isTried = Arrays.stream(new Throwable().getStackTrace())
                    .anyMatch(frame -> frame.getClassName().startsWith("java.util.ResourceBundle"));
            if (!isTried) Run.current.lacks.note("file", name);
            return null;
        }

        @Override
        protected Enumeration<URL> findResources(String name) {
            List<URL> found = new ArrayList<>();
            for (Object each : name.startsWith("/") ? List.of() : resources) {
                File place = new File((String) each), file = place.isDirectory() ? new File(place, name) : place;
                try {
                    if (file.exists() && (file != place || place.getPath().endsWith("/" + name))) {
                        found.add(file.toURI().toURL());
                    }
                } catch (MalformedURLException impossible) {
                    throw new AssertionError(impossible);
                }
            }
            return Collections.enumeration(found);
        }

        @Override
        protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            return files.containsKey(name) ? own(name) : super.loadClass(name, resolve);
        }

        synchronized Class<?> own(String name) {
            Class<?> loaded = findLoadedClass(name);
            return loaded != null ? loaded : defineClass(name, files.get(name), 0, files.get(name).length);
        }
    }
}
