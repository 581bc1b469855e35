package rulerrecorder;

import java.io.IOException;
import java.lang.StackWalker.StackFrame;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** A thread's outermost call into the source. Watches it if it is from outside, and makes its event. */
public final class Call {
    private static final ThreadLocal<Call> CURRENT = ThreadLocal.withInitial(Call::new);

    private final BitSet reached = new BitSet();
    private int depth, loss;
    /** Null if the source made the call itself. */
    private Log.Site site;
    /** `given` is the part of the event with `args` and `on`, or null while they are not copied. */
    private String key, given;
    private Object[] args;
    private Object receiver, result;
    private boolean isDue, hasRaised;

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

    public static boolean took(int number, boolean value) {
        CURRENT.get().reached.set(value ? number + 1 : number);
        return value;
    }

    public <T> T gave(T value) {
        if (depth == 1) result = value;
        return value;
    }

    public void raised(Throwable error) {
        if (depth > 1) return;
        hasRaised = true;
        result = error;
    }

    public void leave() {
        try {
            if (depth == 1 && site != null) finish();
        } catch (IOException error) {
            // The program must go on as it would have.
        } finally {
            if (--depth == 0) receiver = result = args = null;
        }
    }

    private void begin(String key, Object receiver, Object[] args) {
        site = null;
        if (isMadeBySource()) return;
        this.key = key;
        this.receiver = receiver;
        this.args = args;
        given = null;
        hasRaised = false;
        boolean isWatched;
        synchronized (Log.class) {
            site = Log.site(key);
            isDue = site.isDue();
            isWatched = isDue || site.canAfford();
        }
        if (isWatched) copy(false);
        reached.clear();
    }

    private void copy(boolean isLate) {
        String listed = Recorded.of(args);
        boolean isMethod = receiver != null && !key.endsWith(">");
        given = ",\"args\":" + listed + (isMethod ? ",\"on\":" + Recorded.of(receiver) : "") + ",\"late\":" + isLate;
        loss = isLate || Log.hasLoss(listed) ? Log.LOSSY : Log.hasLoss(given) ? Log.PARTLY : Log.WHOLE;
    }

    private void finish() throws IOException {
        String ending = "{\"call\":" + Json.quote(key) + ",\"raised\":" + hasRaised + ",\"outcome\":" + Json.quote(outcome());
        List<Object> goals = new ArrayList<>();
        reached.stream().forEach(goals::add);
        String numbers = goals.toString();
        goals.add(ending);
        synchronized (Log.class) {
            if (given == null && !Log.isNew(goals, Log.LOSSY)) {
                Log.count();
                return;
            }
        }
        // A snapshot may wait for a lock of the program's, so it holds none of ours.
        if (given == null) copy(true);
        StringBuilder line = new StringBuilder(ending).append(",\"reached\":").append(numbers).append(given);
        if (receiver != null) line.append(",\"after\":").append(Recorded.of(receiver));
        if (!hasRaised && Recorded.isOwn(result)) line.append(",\"result\":").append(Recorded.of(result));
        synchronized (Log.class) {
            Log.offer(site, line + ",\"number\":" + Log.count() + "}\n", goals, loss, isDue);
        }
    }

    private String outcome() {
        if (result == null || result instanceof Boolean) return String.valueOf(result);
        Class<?> kind = result.getClass();
        boolean isEmpty = "".equals(result) || Optional.empty().equals(result)
                || kind == ArrayList.class && ((ArrayList<?>) result).isEmpty();
        return isEmpty ? "empty" : kind.isSynthetic() ? "function" : kind.getName();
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
