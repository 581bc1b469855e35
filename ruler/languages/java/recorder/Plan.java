package rulerrecorder;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What `recording.py` prepared. */
final class Plan {
    static final Path FOLDER = Path.of(System.getenv("RULER_RECORD"));
    static final int TESTS = limit("TESTS"), CALLS = limit("CALLS"), VALUES = limit("VALUES");
    static final int PATIENCE = limit("PATIENCE"), ALLOWANCE = limit("ALLOWANCE");

    /** By simple name, the classes whose objects can be written, with their constants. */
    static final Map<String, List<String>> CLASSES = new HashMap<>();

    private static final Set<String> OUTERMOST = new HashSet<>(), CALLERS = new HashSet<>();

    static void read() throws IOException {
        for (String line : Files.readAllLines(FOLDER.resolve("plan"))) {
            List<String> words = List.of(line.split(" "));
            if (words.get(0).equals("class")) CLASSES.put(words.get(1), words.subList(2, words.size()));
            else (words.get(0).equals("source") ? OUTERMOST : CALLERS).add(words.get(1));
        }
    }

    static boolean isSource(String className) {
        int nested = className.indexOf('$');
        return OUTERMOST.contains(nested < 0 ? className : className.substring(0, nested));
    }

    /** Whether this method of the source is a test, or a lambda in one. */
    static boolean isCaller(String className, String method) {
        String around = method.startsWith("lambda$") ? method.split("\\$")[1] : method;
        return CALLERS.contains(className.substring(className.lastIndexOf('.') + 1) + "." + around);
    }

    private static int limit(String name) {
        return Integer.parseInt(System.getenv("RULER_RECORD_" + name));
    }
}
