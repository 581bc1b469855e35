package ruler;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Rewrites a class file. Its classes get back the names that plain javac gives them, and some of its calls go to
 * `Surroundings` and `StoppedClock`. There `System$getenv` stands in for `System.getenv`, and `Date$new` for a constructor.
 */
final class Bytecode {
    private static final Pattern VARIANT_PACKAGE = Pattern.compile("ruler_variant\\d+[/.]");
    /** By the name and the descriptor of a stand-in, its class. */
    private static final Map<String, String> STAND_INS = new HashMap<>();

    static {
        for (Class<?> home : List.of(Surroundings.class, StoppedClock.class)) {
            for (Method method : home.getDeclaredMethods()) {
                var type = MethodType.methodType(method.getReturnType(), method.getParameterTypes());
                STAND_INS.put(method.getName() + type.toMethodDescriptorString(), home.getName().replace('.', '/'));
            }
        }
    }

    private static final int TEXT = 1, LONG = 5, DOUBLE = 6, CLASS = 7, METHOD = 10, INTERFACE_METHOD = 11;
    private static final int NAME_AND_TYPE = 12, HANDLE = 15;
    /** Kinds of handles. */
    private static final byte OF_STATIC = 6, OF_CONSTRUCTOR = 8;
    /** Instructions. */
    private static final byte NEW = (byte) 0xbb, DUP = 0x59, INVOKE_SPECIAL = (byte) 0xb7, INVOKE_STATIC = (byte) 0xb8;
    /** By tag, the bytes that follow it. A text has its own length. */
    private static final int[] SIZES = {0, 2, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2};
    private static final int HEADER = 8;

    private final byte[] bytes;
    private final ByteBuffer file;
    /** Where each constant starts, or 0 for an unused number. The last is the end of the pool. */
    private final int[] starts;
    /** The constants that follow the class's own. */
    private final ByteArrayOutputStream added = new ByteArrayOutputStream();
    private int nextNumber;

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
        nextNumber = starts.length - 1;
        starts[nextNumber] = at;
    }

    static String plainName(String name) {
        return VARIANT_PACKAGE.matcher(name).replaceAll("");
    }

    /** Also adds each method that the class calls to `called`, as `java/util/List.get:(I)Ljava/lang/Object;`. */
    byte[] rewritten(Set<String> called) {
        int count = starts.length - 1;
        for (int number = 1; number < count; number++) {
            int at = starts[number];
            if (at == 0 || bytes[at] != METHOD && bytes[at] != INTERFACE_METHOD) continue;
            String owner = text(first(first(at))), name = text(first(second(at))), type = text(second(second(at)));
            called.add(owner + "." + name + ":" + type);
            if (owner.startsWith("java/")) redirect(number, owner, name, type);
        }
        var out = new ByteArrayOutputStream();
        out.write(bytes, 0, HEADER);
        writeNumber(out, nextNumber);
        for (int number = 1; number < count; number++) {
            int at = starts[number];
            if (at != 0 && bytes[at] == TEXT) writeText(out, plainName(text(at)));
            else if (at != 0) out.write(bytes, at, size(at));
        }
        out.writeBytes(added.toByteArray());
        out.write(bytes, starts[count], bytes.length - starts[count]);
        return out.toByteArray();
    }

    /** Where the method with this number has a stand-in. */
    private void redirect(int number, String owner, String name, String type) {
        boolean isNew = name.equals("<init>") && type.equals("()V");
        String standIn = owner.substring(owner.lastIndexOf('/') + 1) + "$" + (isNew ? "new" : name);
        String descriptor = isNew ? "()L" + owner + ";" : type, home = STAND_INS.get(standIn + descriptor);
        if (home == null) return;
        int holder = add(CLASS, add(home)), member = add(NAME_AND_TYPE, add(standIn), add(descriptor));
        if (isNew) redirectNew(number, add(METHOD, holder, member));
        else file.putChar(starts[number] + 1, (char) holder).putChar(starts[number] + 3, (char) member);
    }

    /** In `new Date()` and `Date::new`. A subclass's call of `super()` has to stay. */
    private void redirectNew(int constructor, int standIn) {
        int kind = file.getChar(starts[constructor] + 1);
        for (int number = 1; number < starts.length - 1; number++) {
            int at = starts[number];
            if (at != 0 && bytes[at] == HANDLE && bytes[at + 1] == OF_CONSTRUCTOR && file.getChar(at + 2) == constructor) {
                file.put(at + 1, OF_STATIC).putChar(at + 2, (char) standIn);
            }
        }
        for (int at = starts[starts.length - 1]; at + 7 <= bytes.length; at++) {
            boolean allocates = bytes[at] == NEW && file.getChar(at + 1) == kind && bytes[at + 3] == DUP;
            if (allocates && bytes[at + 4] == INVOKE_SPECIAL && file.getChar(at + 5) == constructor) {
                file.put(at, INVOKE_STATIC).putChar(at + 1, (char) standIn).putInt(at + 3, 0); // and four `nop`s
            }
        }
    }

    private int add(String text) {
        writeText(added, text);
        return nextNumber++;
    }

    private int add(int tag, int... numbers) {
        added.write(tag);
        for (int number : numbers) writeNumber(added, number);
        return nextNumber++;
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
