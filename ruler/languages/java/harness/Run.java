package ruler;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.lang.reflect.InvocationTargetException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import ruler.Arguments.Misfit;

/**
 * One test, on a thread of its own, watched by the thread that asked for it.
 *
 * <p>Java cannot kill a thread. So every loop and method of the program checks `Hooks.stopping`, and a
 * run that still goes on, inside the library for instance, has its outcome ask for a new JVM.
 */
final class Run {
    /** Why a run ended. `failure` is one of `ruler.running.contract.Failure`, or null. `lack` is from `Lacks`. */
    private record Ending(String failure, String message, String lack) {
        Ending(String failure, String message) {
            this(failure, message, null);
        }
    }

    private static final Ending DONE = new Ending(null, "");
    private static final Ending TIMEOUT = new Ending("timeout", "ran out of time");
    private static final Ending CANCELLED = new Ending("skipped", "cancelled");
    private static final Ending NO_MEMORY = new Ending("memory", "OutOfMemoryError: ran out of memory");

    private static final long STACK_BYTES = 16 << 20;
    /** The most that `java` gives a program unasked, on any platform. */
    private static final long PLAIN_STACK_BYTES = 2 << 20;
    /** Probes make frames larger. */
    private static final long TRACED_STACK_BYTES = 4 * STACK_BYTES;
    private static final int OUTPUT_BYTES = 8 << 20;
    private static final int MESSAGE_LENGTH = 500;
    private static final int PATROL_MILLISECONDS = 4;
    private static final int LAST_MILLISECONDS = 20;
    /** CPU time in which a stopped program must come to its end. */
    private static final double GRACE_SECONDS = 0.5;
    /** How long, beyond its CPU time, all of a program's threads may sleep or wait. */
    private static final double IDLE_SECONDS = 1;

    private static final ThreadMXBean CLOCK = ManagementFactory.getThreadMXBean();
    private static final ThreadGroup GROUP = new ThreadGroup("program") {
        @Override
        public void uncaughtException(Thread thread, Throwable thrown) {
            current.fail(thrown);
        }
    };

    static volatile Run current;

    /** Where probes report, or null. */
    final Steps steps;
    final ClassLoader loader;
    final Lacks lacks;
    final AtomicLong clockReadings = new AtomicLong();

    private final Job job;
    private final double seconds;
    private final Output output = new Output();
    private final Complaints complaints = new Complaints();
    private final Thread[] threads = new Thread[256];
    private final AtomicReference<Ending> ending = new AtomicReference<>();
    private Input input;
    private volatile int line;
    private volatile double callSeconds;
    private double cpuSeconds;
    private double idleSeconds;

    Run(Job job, ClassLoader loader, double seconds, Steps steps) {
        this.loader = loader;
        lacks = new Lacks(loader);
        this.job = job;
        this.seconds = seconds;
        this.steps = steps;
    }

    /** Returns when the program has ended, or cannot be stopped. */
    void execute(String stdin, BooleanSupplier cancelled) throws InterruptedException {
        input = new Input(stdin.getBytes(UTF_8));
        System.setIn(steps == null ? new ByteArrayInputStream(stdin.getBytes(UTF_8)) : input);
        System.setOut(new PrintStream(output, false, UTF_8));
        System.setErr(new PrintStream(complaints, false, UTF_8));
        current = this;
        Hooks.stopping = false;
        long stack = steps != null ? TRACED_STACK_BYTES : job.plain() ? PLAIN_STACK_BYTES : STACK_BYTES;
        Thread caller = new Thread(GROUP, this::call, "main", stack);
        caller.setContextClassLoader(loader);
        caller.start();
        while (ending.get() == null) {
            try {
                if (!patrol(caller)) end(DONE);
                else if (cpuSeconds > seconds || idleSeconds > seconds + IDLE_SECONDS) end(TIMEOUT);
                else if (cancelled.getAsBoolean()) end(CANCELLED);
            } catch (OutOfMemoryError full) {
                end(NO_MEMORY);
            }
        }
        GROUP.interrupt();
        double deadline = cpuSeconds + idleSeconds + GRACE_SECONDS;
        while (patrol(caller) && cpuSeconds + idleSeconds < deadline) continue;
        cpuSeconds = Math.max(cpuSeconds, callSeconds);
        // The thread that completed a future is about to end.
        if (GROUP.enumerate(threads) > 0) threads[0].join(LAST_MILLISECONDS);
        if (!poisoned()) release();
    }

    /** Lets go of the program, whose static fields may fill the heap. */
    private static void release() {
        current = null;
        System.setErr(new PrintStream(OutputStream.nullOutputStream()));
        System.setOut(System.err);
    }

    /** What a whole program's step ends with. */
    String streams() {
        return job.whole() ? "," + input.position + "," + output.size() : "";
    }

    void forgetOutput() {
        output.reset();
    }

    boolean timedOut() {
        return ending.get() == TIMEOUT;
    }

    /** Whether the program left a thread behind. */
    boolean poisoned() {
        return GROUP.activeCount() > 0;
    }

    String outcome(boolean restart) {
        Ending how = ending.get();
        String fields = how == DONE ? results() : how.lack != null ? how.lack : failure(how.failure, how.message);
        return "{" + fields + ",\"cpu_seconds\":" + cpuSeconds + ",\"line\":" + line + ",\"restart\":" + restart + "}";
    }

    static String failure(String kind, String message) {
        return "\"failure\":\"" + kind + "\",\"message\":" + Json.quote(message);
    }

    void exit(int status) {
        if (status == 0 && job.whole()) end(DONE);
        else end(new Ending("exception", "System.exit(" + status + ")", lacks.namedIn(complaints.toString(UTF_8))));
    }

    void stop(String failure, String message) {
        end(new Ending(failure, message.substring(0, Math.min(message.length(), MESSAGE_LENGTH))));
    }

    /** The first ending holds: what a program does while it unwinds changes nothing. */
    private void end(Ending how) {
        ending.compareAndSet(null, how);
        Hooks.called = false;
        Hooks.stopping = true;
    }

    private void call() {
        try {
            job.perform(steps);
        } catch (Misfit misfit) {
            stop("arguments", misfit.getMessage());
        } catch (Throwable thrown) {
            fail(thrown);
        } finally {
            callSeconds = CLOCK.getCurrentThreadCpuTime() / 1e9;
        }
    }

    private void fail(Throwable wrapped) {
        Throwable thrown = cause(wrapped);
        if (thrown instanceof OutOfMemoryError) end(NO_MEMORY);
        if (ending.get() != null) return;
        line = lineOf(thrown);
        end(new Ending("exception", describe(thrown), lacks.behind(thrown)));
    }

    static Throwable cause(Throwable thrown) {
        while (thrown instanceof InvocationTargetException || thrown instanceof ExceptionInInitializerError) {
            if (thrown.getCause() == null) break;
            thrown = thrown.getCause();
        }
        return thrown;
    }

    static int lineOf(Throwable thrown) {
        for (StackTraceElement frame : thrown.getStackTrace()) {
            boolean own = "Program.java".equals(frame.getFileName()) && !frame.getClassName().startsWith("ruler.");
            if (own) return frame.getLineNumber();
        }
        return 0;
    }

    static String describe(Throwable thrown) {
        String detail = thrown.getMessage();
        String whole = thrown.getClass().getSimpleName() + (detail == null ? "" : ": " + detail);
        return whole.substring(0, Math.min(whole.length(), MESSAGE_LENGTH));
    }

    /** Waits a moment and takes the time. False once the call, or a whole program's last thread, has ended. */
    private boolean patrol(Thread caller) throws InterruptedException {
        Thread awaited = caller.isAlive() ? caller : null;
        int count = GROUP.enumerate(threads);
        for (int i = 0; i < count && job.whole(); i++) {
            if (awaited == null && !threads[i].isDaemon()) awaited = threads[i];
        }
        if (awaited == null) return false;
        awaited.join(PATROL_MILLISECONDS);
        long nanoseconds = 0;
        boolean idle = awaited.isAlive();
        for (int i = 0; i < count; i++) {
            nanoseconds += Math.max(0, CLOCK.getThreadCpuTime(threads[i].getId()));
            idle &= threads[i].getState() != Thread.State.RUNNABLE;
        }
        cpuSeconds = Math.max(cpuSeconds, nanoseconds / 1e9);
        if (idle) idleSeconds += PATROL_MILLISECONDS / 1e3;
        return true;
    }

    private String results() {
        return job.results() + ",\"stdout\":" + Json.quote(output.toString(UTF_8));
    }

    /** Gives a word at a time, so that no reader's buffer hides how much the program has taken. */
    private static final class Input extends InputStream {
        private final byte[] bytes;
        int position;

        Input(byte[] bytes) {
            this.bytes = bytes;
        }

        @Override
        public int read() {
            return position < bytes.length ? bytes[position++] & 0xff : -1;
        }

        @Override
        public int read(byte[] into, int start, int length) {
            if (position == bytes.length && length > 0) return -1;
            int count = 0;
            while (count < length && position < bytes.length) {
                if (Character.isWhitespace(into[start + count++] = bytes[position++])) break;
            }
            return count;
        }
    }

    /** The start of the standard error, where a program may say why it exits. */
    private static final class Complaints extends ByteArrayOutputStream {
        @Override
        public void write(int b) {
            if (count < MESSAGE_LENGTH) super.write(b);
        }

        @Override
        public void write(byte[] bytes, int start, int length) {
            super.write(bytes, start, Math.min(length, MESSAGE_LENGTH - count));
        }
    }

    private final class Output extends ByteArrayOutputStream {
        @Override
        public void write(int b) {
            if (admits(1)) super.write(b);
        }

        @Override
        public void write(byte[] bytes, int start, int length) {
            if (admits(length)) super.write(bytes, start, length);
        }

        private boolean admits(int length) {
            if (length > OUTPUT_BYTES - count) stop("output", "wrote too much");
            return ending.get() == null;
        }
    }
}
