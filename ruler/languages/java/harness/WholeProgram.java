package ruler;

import ruler.Arguments.Misfit;

/** Runs `main`. A program that is `plain` is no source, and gets only the stack that `java` would give it. */
record WholeProgram(Call main, boolean plain) implements Job {
    @Override
    public void perform(Steps steps) throws ReflectiveOperationException, Misfit {
        Object receiver = main.receiver();
        Hooks.called = true;
        main.invoke(receiver);
    }

    @Override
    public String results() {
        return "\"returned\":null";
    }

    @Override
    public boolean whole() {
        return true;
    }
}
