package ruler;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Rewrites the constant pool of a class file. Its classes get back the names that plain javac gives them, and
 * the calls that `Surroundings` has to see go there.
 */
final class Bytecode {
    private static final Pattern VARIANT_PACKAGE = Pattern.compile("ruler_variant\\d+[/.]");
    private static final Set<String> REDIRECTED = Set.of(
            "java/lang/System.getenv",
            "java/lang/ClassLoader.getSystemClassLoader",
            "java/lang/ClassLoader.getSystemResource",
            "java/lang/ClassLoader.getSystemResourceAsStream");

    private static final int TEXT = 1, LONG = 5, DOUBLE = 6, CLASS = 7, METHOD = 10, INTERFACE_METHOD = 11;
    /** By tag, the bytes that follow it. A text has its own length. */
    private static final int[] SIZES = {0, 2, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2};
    private static final int HEADER = 8;

    private final byte[] bytes;
    private final ByteBuffer file;
    /** Where each constant starts, or 0 for an unused number. The last is the end of the pool. */
    private final int[] starts;

    Bytecode(byte[] bytes) {
        this.bytes = bytes;
        file = ByteBuffer.wrap(bytes);
        starts = new int[file.getChar(HEADER) + 1];
        int at = HEADER + 2;
        for (int number = 1; number < starts.length - 1; number++) {
            starts[number] = at;
            if (bytes[at] == LONG || bytes[at] == DOUBLE) number++;
            at += size(at);
        }
        starts[starts.length - 1] = at;
    }

    static String plainName(String name) {
        return VARIANT_PACKAGE.matcher(name).replaceAll("");
    }

    /** Also adds each method that the class calls to `called`, as `java/util/List.get:(I)Ljava/lang/Object;`. */
    byte[] rewritten(Set<String> called) {
        int count = starts.length - 1, surroundings = count + 1;
        var out = new ByteArrayOutputStream();
        out.write(bytes, 0, HEADER);
        writeNumber(out, count + 2);
        for (int number = 1; number < count; number++) {
            int at = starts[number];
            if (at == 0) continue;
            if (bytes[at] == TEXT) {
                writeText(out, plainName(text(at)));
                continue;
            }
            if (bytes[at] == METHOD || bytes[at] == INTERFACE_METHOD) {
                String method = text(first(first(at))) + "." + text(first(second(at)));
                called.add(method + ":" + text(second(second(at))));
                if (REDIRECTED.contains(method)) file.putChar(at + 1, (char) surroundings);
            }
            out.write(bytes, at, size(at));
        }
        writeText(out, "ruler/Surroundings");
        out.write(CLASS);
        writeNumber(out, count);
        out.write(bytes, starts[count], bytes.length - starts[count]);
        return out.toByteArray();
    }

    private int size(int at) {
        return 1 + SIZES[bytes[at]] + (bytes[at] == TEXT ? file.getChar(at + 1) : 0);
    }

    /** The start of the first constant that the one at this place refers to. */
    private int first(int at) {
        return starts[file.getChar(at + 1)];
    }

    private int second(int at) {
        return starts[file.getChar(at + 3)];
    }

    private String text(int at) {
        return new String(bytes, at + 3, file.getChar(at + 1), ISO_8859_1);
    }

    private static void writeText(ByteArrayOutputStream out, String text) {
        out.write(TEXT);
        writeNumber(out, text.length());
        out.writeBytes(text.getBytes(ISO_8859_1));
    }

    private static void writeNumber(ByteArrayOutputStream out, int number) {
        out.write(number >> 8);
        out.write(number);
    }
}
