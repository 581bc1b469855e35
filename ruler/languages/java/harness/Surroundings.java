package ruler;

import java.io.InputStream;
import java.net.URL;
import java.util.AbstractMap;
import java.util.Map;
import java.util.Set;

/** What a program calls in place of the JDK's methods of these names. `Bytecode` sees to that. */
public final class Surroundings {
    private Surroundings() {}

    public static String getenv(String name) {
        String value = System.getenv(name);
        if (value == null) Run.current.lacks.note("variable", name);
        return value;
    }

    public static Map<String, String> getenv() {
        return new AbstractMap<>() {
            @Override
            public Set<Entry<String, String>> entrySet() {
                return System.getenv().entrySet();
            }

            @Override
            public String get(Object name) {
                return getenv((String) name);
            }

            @Override
            public String getOrDefault(Object name, String otherwise) {
                return System.getenv().getOrDefault(name, otherwise);
            }
        };
    }

    public static ClassLoader getSystemClassLoader() {
        return Run.current.loader;
    }

    public static URL getSystemResource(String name) {
        return getSystemClassLoader().getResource(name);
    }

    public static InputStream getSystemResourceAsStream(String name) {
        return getSystemClassLoader().getResourceAsStream(name);
    }
}
