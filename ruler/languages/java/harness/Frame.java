package ruler;

import java.util.LinkedHashMap;
import java.util.Map;

/** One call of a probed method. Probes pass its locals as names and values in turn. */
public final class Frame {
    private static final class ThreadState {
        int depth;
        /** A snapshot may run the program's code, such as an iterator, and that gives no steps. */
        boolean reading;
    }

    private static final ThreadLocal<ThreadState> THREADS = ThreadLocal.withInitial(ThreadState::new);

    private final ThreadState thread = THREADS.get();
    private final Object self;
    private final Class<?> owner;
    private final Steps.History history;
    private Object[] locals = {};
    private boolean failed;

    Frame(Object self, Class<?> owner) {
        this.self = self;
        this.owner = owner;
        history = Run.current.steps.open(++thread.depth);
    }

    public void step(int offset, Object[] locals) {
        note(locals);
        report(offset);
    }

    /** The locals as a `return`, or the method's last statement, has left them. */
    public void note(Object[] locals) {
        this.locals = locals;
    }

    public void fail() {
        failed = true;
    }

    public void leave() {
        thread.depth--;
        if (!failed) report(Steps.LEAVING);
    }

    private void report(int offset) {
        if (!Hooks.called || thread.reading || !Run.current.steps.visit(offset)) return;
        thread.reading = true;
        try {
            boolean hasValues = Run.current.steps.hasValues;
            Map<String, String> shown = hasValues ? Fields.visible(self, owner) : Map.of();
            if (hasValues) show(locals, shown);
            history.step(offset, shown, Run.current.streams());
        } finally {
            thread.reading = false;
        }
    }

    /** A step in a function that opens no frame. */
    static void inner(int offset, Object[] locals) {
        ThreadState thread = THREADS.get();
        if (!Hooks.called || thread.reading || !Run.current.steps.visitInner(offset)) return;
        thread.reading = true;
        try {
            Map<String, String> shown = new LinkedHashMap<>();
            if (Run.current.steps.hasValues) show(locals, shown);
            Run.current.steps.open(Steps.INNER).step(offset, shown, "");
        } finally {
            thread.reading = false;
        }
    }

    private static void show(Object[] locals, Map<String, String> shown) {
        for (int i = 0; i < locals.length; i += 2) {
            if (locals[i + 1] != Hooks.$ABSENT) shown.put((String) locals[i], Snapshot.ofVariable(locals[i + 1]));
        }
    }
}
