package ruler;

import java.net.SocketException;
import java.net.UnknownHostException;
import java.nio.channels.UnresolvedAddressException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Deque;
import java.util.MissingResourceException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Tells whether a run's failure comes from its surroundings. Each answer is the wire's `lacks` field, or null. */
final class Lacks {
    private record Absent(String kind, String name) {}

    private static final int MOST_CAUSES = 20;
    private static final String NO_FILE = "No such file or directory", READ_ONLY = "Read-only file system";
    /** As `java.io` words it, perhaps after the words of a program that passes it on. */
    private static final Pattern FILE_ERROR =
            Pattern.compile("(?:.*: )?(.+) \\((" + NO_FILE + "|" + READ_ONLY + "|Permission denied)\\)");
    private static final Pattern WRITER = Pattern.compile(
            "java\\.io\\.FileOutputStream\\..*|java\\.nio\\.file\\.Files\\.(newOutputStream|create.*|delete.*)");
    private static final Pattern NO_BUNDLE = Pattern.compile("Can't find bundle for base name ([^,]+),.*");
    private static final Pattern FOREIGN_CLASS = Pattern.compile("(?!java\\.)(\\w+(?:\\.\\w+)+)\\.[\\w$]+");
    private static final Pattern NO_NETWORK = Pattern.compile("(?i)unreachable|refused|no route");
    private static final Pattern NO_VALUE = Pattern.compile("\\bnull\\b|No value present");

    /** The variables and resources that the program asked for and got null, the latest first. */
    private final Deque<Absent> absent = new ConcurrentLinkedDeque<>();
    /** The fields that would blame the test's own files. */
    private final Set<String> excused = ConcurrentHashMap.newKeySet();
    private final ClassLoader loader;

    Lacks(ClassLoader loader) {
        this.loader = loader;
    }

    void note(String kind, String name) {
        for (Absent each : absent) if (each.name.equals(name)) return;
        absent.addFirst(new Absent(kind, name));
    }

    /** A file that a test passes may be missing on purpose. */
    void excuse(String name) {
        excused.add(field("file", name));
        excused.add(field("file", Path.of(name).toAbsolutePath().toString()));
    }

    private String unlessExcused(String field) {
        return field == null || excused.contains(field) ? null : field;
    }

    String behind(Throwable thrown) {
        for (int depth = 0; thrown != null && depth < MOST_CAUSES; thrown = thrown.getCause(), depth++) {
            String found = own(thrown, thrown.getMessage() == null ? "" : thrown.getMessage());
            if (found != null) return unlessExcused(found);
        }
        return null;
    }

    /** For what a program said as it failed. */
    String namedIn(String words) {
        for (Absent each : absent) {
            String last = each.name.substring(each.name.lastIndexOf('/') + 1);
            if (Pattern.compile("(?<!\\w)" + Pattern.quote(last) + "(?!\\w)").matcher(words).find()) {
                return field(each.kind, each.name);
            }
        }
        if (!words.contains(" (")) return null;
        Matcher file = FILE_ERROR.matcher(words);
        return file.find() && file.group(2).equals(NO_FILE) ? unlessExcused(field("file", file.group(1))) : null;
    }

    private String own(Throwable thrown, String message) {
        Matcher found;
        if (thrown instanceof FileSystemException error && error.getFile() != null) {
            if (error instanceof NoSuchFileException) return ofFile(error.getFile(), NO_FILE, thrown);
            if (error instanceof AccessDeniedException || READ_ONLY.equals(error.getReason())) {
                String path = error.getOtherFile() == null ? error.getFile() : error.getOtherFile();
                return ofFile(path, error.getReason(), thrown);
            }
        }
        if (thrown instanceof java.io.FileNotFoundException && (found = FILE_ERROR.matcher(message)).matches()) {
            return ofFile(found.group(1), found.group(2), thrown);
        }
        if (message.equals(READ_ONLY)) return field("writing", "a file");
        if (thrown instanceof UnknownHostException || thrown instanceof UnresolvedAddressException
                || thrown instanceof java.net.ConnectException
                || thrown instanceof SocketException && NO_NETWORK.matcher(message).find()) {
            return field("network", "");
        }
        if (thrown instanceof MissingResourceException && (found = NO_BUNDLE.matcher(message)).matches()) {
            return field("file", found.group(1).replace('.', '/') + ".properties");
        }
        if (thrown instanceof ClassNotFoundException && (found = FOREIGN_CLASS.matcher(message)).matches()) {
            return loader.getDefinedPackage(found.group(1)) == null ? field("package", found.group(1)) : null;
        }
        String named = thrown.getCause() == null ? namedIn(message) : null;
        Absent latest = absent.peekFirst();
        if (named != null || latest == null) return named;
        boolean isOfNull = thrown instanceof NullPointerException || NO_VALUE.matcher(message).find();
        return isOfNull ? field(latest.kind, latest.name) : null;
    }

    /** To write into a folder that it has not made, inside its working folder, is the program's own fault. */
    private static String ofFile(String path, String reason, Throwable thrown) {
        if (READ_ONLY.equals(reason)) return field("writing", path);
        for (StackTraceElement frame : thrown.getStackTrace()) {
            if (WRITER.matcher(frame.getClassName() + "." + frame.getMethodName()).matches()) {
                boolean inside = Path.of(path).toAbsolutePath().normalize().startsWith(Path.of("").toAbsolutePath());
                return inside ? null : field("writing", path);
            }
        }
        return field("file", path);
    }

    private static String field(String kind, String name) {
        return "\"lacks\":[\"" + kind + "\"," + Json.quote(name) + "]";
    }
}
