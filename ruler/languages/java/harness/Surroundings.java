package ruler;

import java.io.InputStream;
import java.net.URL;
import java.util.AbstractMap;
import java.util.Map;
import java.util.Set;

/** What a program calls in place of the JDK's ways to look around, named as `Bytecode` says. */
public final class Surroundings {
    private Surroundings() {}

    public static String System$getenv(String name) {
        String value = System.getenv(name);
        if (value == null) Run.current.lacks.note("variable", name);
        return value;
    }

    public static Map<String, String> System$getenv() {
        return new AbstractMap<>() {
            @Override
            public Set<Entry<String, String>> entrySet() {
                return System.getenv().entrySet();
            }

            @Override
            public String get(Object name) {
                return System$getenv((String) name);
            }

            @Override
            public String getOrDefault(Object name, String otherwise) {
                return System.getenv().getOrDefault(name, otherwise);
            }
        };
    }

    public static ClassLoader ClassLoader$getSystemClassLoader() {
        return Run.current.loader;
    }

    public static URL ClassLoader$getSystemResource(String name) {
        return ClassLoader$getSystemClassLoader().getResource(name);
    }

    public static InputStream ClassLoader$getSystemResourceAsStream(String name) {
        return ClassLoader$getSystemClassLoader().getResourceAsStream(name);
    }
}
