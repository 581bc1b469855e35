package rulerrecorder;

import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Chooses the events to write, as `ruler.recording.events` lays down, and writes them. Callers lock this class. */
final class Log {
    /** How much was lost of the best call that reached something. */
    static final int WHOLE = 0, PARTLY = 1, LOSSY = 2, UNREACHED = 3;

    /** A member. */
    static final class Site {
        private long seen, nextDue, spent;

        boolean isDue() {
            if (++seen < nextDue) return false;
            nextDue = seen + (seen < Plan.TESTS ? 1 : 4 * seen / Plan.TESTS);
            return true;
        }

        boolean canAfford() {
            return spent < Plan.PATIENCE + Plan.ALLOWANCE * seen;
        }
    }

    private static final String NAME = "events-" + ProcessHandle.current().pid();
    private static final Map<String, Site> SITES = new HashMap<>();
    private static final Map<Object, Integer> LOSSES = new HashMap<>();
    private static final Deque<String> HELD = new ArrayDeque<>();
    private static FileOutputStream events;
    private static ByteBuffer counter;
    private static long number;

    static Site site(String key) {
        return SITES.computeIfAbsent(key, unused -> new Site());
    }

    /** The number of a call that has ended. */
    static long count() throws IOException {
        number++;
        if (counter == null) {
            try (FileChannel file = FileChannel.open(Plan.FOLDER.resolve(NAME + ".count"),
                    StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
                counter = file.map(FileChannel.MapMode.READ_WRITE, 0, Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
            }
        }
        counter.putLong(0, number);
        return number;
    }

    static boolean hasLoss(String json) {
        return json.contains("{\"lost\":") || json.contains("{\"unknown\":") || json.contains("{\"float\":");
    }

    static boolean isNew(List<Object> goals, int loss) {
        for (Object goal : goals) {
            if (loss < LOSSES.getOrDefault(goal, UNREACHED)) return true;
        }
        return false;
    }

    static void offer(Site site, String line, List<Object> goals, int loss, boolean isDue) throws IOException {
        HELD.add(line);
        if (isDue || isNew(goals, loss)) {
            for (Object goal : goals) LOSSES.merge(goal, loss, Math::min);
            if (events == null) events = new FileOutputStream(Plan.FOLDER.resolve(NAME + ".jsonl").toFile(), true);
            byte[] text = String.join("", HELD).getBytes(StandardCharsets.UTF_8);
            HELD.clear();
            events.write(text);
        } else {
            site.spent += line.length();
            if (HELD.size() > Plan.CALLS) HELD.remove();
        }
    }
}
