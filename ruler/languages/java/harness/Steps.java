package ruler;

import java.io.PrintStream;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;

/** Writes the steps of one trace, for either tracer. */
final class Steps {
    static final int LEAVING = -1;

    private final PrintStream out;
    private final int most;
    /** Each name's latest snapshot. The frames of a deep recursion share it, and do not each hold a copy. */
    private final Map<String, String> latest = new HashMap<>();
    private int written;

    Steps(PrintStream out, int most) {
        this.out = out;
        this.most = most;
    }

    History open(int depth) {
        return new History(depth);
    }

    String excess() {
        return String.format(Locale.ROOT, "still running after %,d steps", most);
    }

    /** What one frame showed at its last step. */
    final class History {
        private final int depth;
        private Map<String, String> last = Map.of();

        private History(int depth) {
            this.depth = depth;
        }

        /** Writes a step with the snapshots that have changed. False once the trace is too long. */
        boolean step(int offset, Map<String, String> shown) {
            synchronized (latest) {
                if (written == most) return false;
                StringJoiner line = new StringJoiner(",", "[" + offset + "," + depth + ",[", "]]\n");
                for (var variable : shown.entrySet()) {
                    String name = variable.getKey();
                    String value = latest.merge(name, variable.getValue(), (old, now) -> old.equals(now) ? old : now);
                    variable.setValue(value);
                    if (!value.equals(last.get(name))) line.add("[" + Json.quote(name) + "," + value + "]");
                }
                last = shown;
                written++;
                out.writeBytes(line.toString().getBytes());
                return true;
            }
        }
    }
}
