package rulerrecorder;

/** What the serialiser asks about the program. The harness has its own answer. */
final class Program {
    /** Whether the fields that this class declares are listed: it is not the JDK's. */
    static boolean defines(Class<?> kind) {
        ClassLoader loader = kind == null ? null : kind.getClassLoader();
        return loader != null && loader != ClassLoader.getPlatformClassLoader();
    }
}
