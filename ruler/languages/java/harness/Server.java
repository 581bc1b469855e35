package ruler;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.management.ClassLoadingMXBean;
import java.lang.management.ManagementFactory;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import ruler.Arguments.Misfit;

/**
 * The harness of `ruler.running.wire`, with three more requests:
 *
 * <pre>
 * {"compile": [code, ...]}     answered as `Compiler` says
 * {"programs": {"0": {"source": true, "classes": {...}, ...}}, "probed": true}
 *                              sets the variants, and whether they have probes; no answer
 * {"ready": true}              cancels a trace; answered by `ready`
 * </pre>
 */
final class Server {
    /** A run that loads this many classes has spent much of a short time limit on that. */
    private static final int MANY_CLASSES = 30;
    private static final int WARM_PROGRAMS = 6;
    private static final double SHORT_SECONDS = 0.5;

    private final BufferedReader in = new BufferedReader(new InputStreamReader(System.in, US_ASCII));
    private final PrintStream out = standardOutput();
    private final ClassLoadingMXBean loading = ManagementFactory.getClassLoadingMXBean();
    private final Map<String, Program> programs = new HashMap<>();
    /** By description, in the order of their last use. They keep their machine code. */
    private final Map<Object, Program> latest = new LinkedHashMap<>(16, 0.75f, true);
    private final Defaults defaults = new Defaults();
    /** Whether a run has left something behind that only a new JVM is rid of. */
    private boolean spoilt;
    private Compiler compiler;
    private List<?> tests;
    private double seconds;
    private boolean probed;

    public static void main(String[] arguments) {
        PrintStream errors = System.err;
        System.setErr(new PrintStream(OutputStream.nullOutputStream()));
        int status = 0;
        try {
            new Server().serve();
        } catch (Throwable thrown) {
            errors.println(thrown instanceof OutOfMemoryError ? "out of memory" : thrown);
            status = 1;
        } finally {
            Runtime.getRuntime().halt(status);
        }
    }

    static PrintStream standardOutput() {
        return new PrintStream(new BufferedOutputStream(new FileOutputStream(FileDescriptor.out)));
    }

    private void serve() throws IOException, InterruptedException {
        for (String line; (line = in.readLine()) != null; out.flush()) {
            Map<String, Object> request = Json.read(line);
            if (request.containsKey("variant")) {
                out.println(outcome(request));
            } else if (request.get("tests") instanceof List<?> given) {
                tests = given;
                seconds = ((Number) request.get("seconds")).doubleValue();
            } else if (request.containsKey("programs")) {
                probed = (Boolean) request.get("probed");
                programs.clear();
                Json.object(request.get("programs")).forEach((number, each) -> programs.put(number, warm(each)));
            } else if (request.get("compile") instanceof List<?> codes) {
                if (compiler == null) compiler = new Compiler();
                out.println(compiler.compile(codes));
            } else {
                out.println("ready");
            }
        }
    }

    private Program warm(Object description) {
        Program program = latest.computeIfAbsent(description, each -> new Program(Json.object(each)));
        if (latest.size() > WARM_PROGRAMS) latest.remove(latest.keySet().iterator().next());
        return program;
    }

    private String outcome(Map<String, Object> request) throws InterruptedException {
        try {
            long loaded = loading.getTotalLoadedClassCount();
            Run run = run(request);
            boolean cold = seconds < SHORT_SECONDS && loading.getTotalLoadedClassCount() - loaded > MANY_CLASSES;
            if (cold && run.timedOut() && !spoilt) run = run(request);
            return run.outcome(spoilt);
        } catch (Misfit | ReflectiveOperationException misfit) {
            return "{" + Run.failure("arguments", misfit.getMessage()) + "}";
        }
    }

    private Run run(Map<String, Object> request) throws Misfit, ReflectiveOperationException, InterruptedException {
        Map<String, Object> test = Json.object(tests.get(((Number) request.get("test")).intValue()));
        Steps steps = probed ? new Steps(out) : null;
        if (steps != null && test.get("window") instanceof List<?> window) steps.setWindow(window);
        Hooks.$choice = ((Number) test.getOrDefault("choice", 0)).intValue();
        Program program = programs.get(request.get("variant").toString());
        Job job = program.job(test);
        Run run = new Run(job, program.loader, seconds, steps);
        run.execute((String) test.getOrDefault("stdin", ""), () -> steps != null && flushAndListen());
        spoilt = run.poisoned() || program.spoils || !defaults.restore(program.logs);
        return run;
    }

    /** Sends the steps so far, and says whether another request has come. */
    private boolean flushAndListen() {
        out.flush();
        try {
            return in.ready();
        } catch (IOException closed) {
            return true;
        }
    }
}
