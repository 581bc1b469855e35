package ruler;

import java.io.PrintStream;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** Writes the steps of one trace, for either tracer. */
final class Steps {
    static final int LEAVING = -1, CALLING = -2, INNER = -1, INNER_VISITS = 100;

    private final PrintStream out;
    /** Each name's latest snapshot. The frames of a deep recursion share it, and do not each hold a copy. */
    private final Map<String, String> latest = new HashMap<>();
    /** By offset, in a trace with a window. */
    private int[] visits;
    private int[] innerVisits = {};
    private int start, awaited, stride;
    boolean hasValues = true;

    Steps(PrintStream out) {
        this.out = out;
    }

    /** As `ruler.running.contract.Window` says. */
    void setWindow(List<?> window) {
        visits = new int[0];
        start = ((Number) window.get(0)).intValue();
        awaited = ((Number) window.get(1)).intValue();
        stride = ((Number) window.get(2)).intValue();
        hasValues = (Boolean) window.get(3);
    }

    /** Counts a visit, and says whether it is to be reported. */
    boolean visit(int offset) {
        if (visits == null) return true;
        if (offset == LEAVING) return awaited == 0 && stride == 1;
        if (offset >= visits.length) visits = Arrays.copyOf(visits, 2 * offset + 1);
        int visit = ++visits[offset];
        if (offset == start && visit == awaited) awaited = 0;
        return awaited == 0 && (visit - 1) % stride == 0;
    }

    /** The same for an inner step, which may come from the threads of a parallel stream. */
    synchronized boolean visitInner(int offset) {
        if (offset >= innerVisits.length) innerVisits = Arrays.copyOf(innerVisits, 2 * offset + 1);
        if (innerVisits[offset] == INNER_VISITS) return false;
        innerVisits[offset]++;
        return visit(offset);
    }

    /** Before the call at this place of a script. */
    void mark(int place) {
        out.print("[" + CALLING + "," + place + ",[]]\n");
    }

    History open(int depth) {
        return new History(depth);
    }

    /** What one frame showed at its last step. */
    final class History {
        private final int depth;
        private Map<String, String> last = Map.of();

        private History(int depth) {
            this.depth = depth;
        }

        /** Writes a step with the snapshots that have changed. */
        void step(int offset, Map<String, String> shown, String streams) {
            synchronized (latest) {
                StringJoiner line = new StringJoiner(",", "[" + offset + "," + depth + ",[", "]" + streams + "]\n");
                for (var variable : shown.entrySet()) {
                    String name = variable.getKey();
                    String value = latest.merge(name, variable.getValue(), (old, now) -> old.equals(now) ? old : now);
                    variable.setValue(value);
                    if (!value.equals(last.get(name))) line.add("[" + Json.quote(name) + "," + value + "]");
                }
                last = shown;
                out.writeBytes(line.toString().getBytes());
            }
        }
    }
}
