package rulerrecorder;

import java.io.FileOutputStream;
import java.io.IOException;
import java.lang.StackWalker.StackFrame;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** A thread's outermost call into the source. Chooses the calls to record, and writes their events. */
public final class Call {
    private static final class Site {
        long seen, nextDue;
    }

    private static final ThreadLocal<Call> CURRENT = ThreadLocal.withInitial(Call::new);
    private static final Map<String, Site> SITES = new HashMap<>();
    private static final Map<Object, Integer> CALLS_LEFT = new IdentityHashMap<>();
    private static FileOutputStream log;

    private int depth;
    private StringBuilder event;
    private Object receiver, result;
    private boolean hasRaised, isConstructor;

    public static Call enter(String key, Object receiver, Object[] args) {
        Call call = CURRENT.get();
        if (call.depth == 0) {
            call.depth = 1; // A snapshot may call the source.
            try {
                call.begin(key, receiver, args);
            } finally {
                call.depth = 0;
            }
        }
        call.depth++;
        return call;
    }

    public <T> T gave(T value) {
        if (depth == 1 && event != null) result = value;
        return value;
    }

    public void raised() {
        hasRaised = depth == 1;
    }

    public void leave() {
        try {
            if (depth == 1 && event != null) finish();
        } finally {
            depth--;
        }
    }

    private void begin(String key, Object self, Object[] args) {
        isConstructor = key.endsWith(">");
        if (!isWanted(key, isConstructor ? null : self)) return;
        StringBuilder begun = new StringBuilder("{\"call\":").append(Json.quote(key));
        begun.append(",\"args\":").append(Recorded.of(args));
        if (self != null && !isConstructor) begun.append(",\"on\":").append(Recorded.of(self));
        event = begun;
        receiver = self;
        result = null;
        hasRaised = false;
    }

    private void finish() {
        StringBuilder line = event;
        event = null;
        if (receiver != null) line.append(",\"after\":").append(Recorded.of(receiver));
        if (result != null) line.append(",\"result\":").append(Recorded.of(result));
        line.append(hasRaised ? ",\"raised\":true}\n" : "}\n");
        synchronized (Call.class) {
            if (isConstructor) CALLS_LEFT.put(receiver, Plan.CALLS);
            if (result != null) CALLS_LEFT.putIfAbsent(result, Plan.CALLS);
            try {
                String name = "events-" + ProcessHandle.current().pid() + ".jsonl";
                if (log == null) log = new FileOutputStream(Plan.FOLDER.resolve(name).toFile(), true);
                log.write(line.toString().getBytes(StandardCharsets.UTF_8));
            } catch (IOException error) {
                // The program must go on as it would have.
            }
        }
    }

    private static synchronized boolean isWanted(String key, Object self) {
        Site site = SITES.computeIfAbsent(key, unused -> new Site());
        boolean isDue = ++site.seen >= site.nextDue, isEarly = site.seen < Plan.TESTS;
        int left = self == null ? 0 : CALLS_LEFT.getOrDefault(self, isEarly ? Plan.CALLS : 0);
        if (!isDue && left == 0) return false;
        if (isDue) site.nextDue = site.seen + (isEarly ? 1 : 4 * site.seen / Plan.TESTS);
        if (isMadeBySource()) return false;
        if (self != null) CALLS_LEFT.put(self, Math.max(left - 1, 0));
        return true;
    }

    /** As from a private method, an iterator or an initializer, which have no hooks. */
    private static boolean isMadeBySource() {
        List<StackFrame> frames = StackWalker.getInstance()
                .walk(all -> all.filter(each -> Plan.isSource(each.getClassName())).collect(Collectors.toList()));
        for (int index = 1; index < frames.size(); index++) {
            String owner = frames.get(index).getClassName(), method = frames.get(index).getMethodName();
            // A public method of the same name would have hidden this call, so that frame is a bridge.
            boolean isBridge = index == 1 && !method.equals("<init>") && method.equals(frames.get(0).getMethodName());
            if (!isBridge && !Plan.isCaller(owner, method)) return true;
        }
        return false;
    }
}
