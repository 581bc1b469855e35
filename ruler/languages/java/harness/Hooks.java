package ruler;

import java.util.StringJoiner;

/** What the copies of a program call. They import all of it, hence the dollar signs. */
public final class Hooks {
    /** Takes the place of a variable that a probe cannot read. */
    public static final Object $ABSENT = new Object();

    /** Always true, but no constant: javac must judge each read that it guards on its own. */
    public static boolean $readable = true;

    /** The test's `choice`. */
    public static int $choice;

    static volatile boolean stopping;

    /** From the call of the entry to the end of the run. Setting up for the call gives no steps. */
    static volatile boolean called;

    private static final Error STOP = new Error("stopped", null, false, false) {};

    private Hooks() {}

    public static void $tick() {
        if (stopping) throw STOP;
    }

    /** In place of `System.exit`. */
    public static void $exit(int status) {
        Run.current.exit(status);
        throw STOP;
    }

    public static Frame $enter(Object self, Class<?> owner) {
        return new Frame(self, owner);
    }

    /** A step in a lambda or an anonymous class, with its names and values in turn. */
    public static void $inner(int offset, Object[] locals) {
        Frame.inner(offset, locals);
    }

    /** Does nothing, on a line where the debugger has a breakpoint. */
    public static void $pause() {}

    /** For the debugger: a line for each visible field's name and one for its value; null outside the call. */
    static String fields(Object self, Class<?> owner) {
        if (!called) return null;
        StringJoiner lines = new StringJoiner("\n");
        Fields.visible(self, owner).forEach((name, shown) -> lines.add(name).add(shown));
        return lines.toString();
    }

    /** For the debugger. */
    static String show(Object value) {
        return Snapshot.ofVariable(value);
    }
}
