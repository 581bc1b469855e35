package ruler;

import ruler.Arguments.Misfit;

/** What one test asks for: a whole program, or a script. */
interface Job {
    /** `steps` is null unless probes report. */
    void perform(Steps steps) throws ReflectiveOperationException, Misfit;

    /** The fields of its outcome, as JSON. */
    String results();

    default boolean whole() {
        return false;
    }

    /** A whole program that is no source. */
    default boolean plain() {
        return false;
    }
}
