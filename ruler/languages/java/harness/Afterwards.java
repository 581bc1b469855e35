package ruler;

import java.util.IdentityHashMap;
import java.util.Map;
import java.util.function.Supplier;

/** Shows a call's arguments after it. Some show as another value, as a file does by its text. */
final class Afterwards {
    /** A value that is already in the tagged form. */
    record Written(String json) {}

    private final Map<Object, Supplier<Object>> standIns = new IdentityHashMap<>();

    Object showing(Object argument, Supplier<Object> standIn) {
        standIns.put(argument, standIn);
        return argument;
    }

    String of(Object arguments) {
        if (standIns.isEmpty()) return Snapshot.ofResult(arguments);
        return new Snapshot(Snapshot.RESULT_CELLS) {
            @Override
            void write(Object value, int level) {
                Object shown = standIns.containsKey(value) ? standIns.get(value).get() : value;
                if (shown instanceof Written written) json.append(written.json);
                else super.write(shown, level);
            }
        }.takeIfReadable(arguments);
    }
}
