package ruler;

import com.sun.jdi.*;
import com.sun.jdi.connect.Connector;
import com.sun.jdi.connect.ListeningConnector;
import com.sun.jdi.event.*;
import com.sun.jdi.request.EventRequest;
import com.sun.jdi.request.EventRequestManager;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.*;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/**
 * Traces a `Server` in a second JVM through JDI. The arguments are that JVM's command.
 *
 * <p>`job.json` holds the program's classes, and a map from the lines of the shadow copy
 * that pause to the offsets of their statements. The server reads `requests.jsonl`. Both lie above the
 * working folder, where the program does not meet them.
 */
final class Debugger {
    /** In place of an offset: the line on which a traced method starts. */
    private static final int ENTERING = -2;

    /** A traced call. Its height counts all frames on the thread's stack, the library's too. */
    private record Open(Method method, int height, Steps.History history) {}

    private final VirtualMachine machine;
    private final EventRequestManager requests;
    private final Map<String, Object> offsets;
    private final List<?> classes;
    private final PrintStream out = Server.standardOutput();
    private final Steps steps = new Steps(out);
    private final Map<ThreadReference, Deque<Open>> stacks = new HashMap<>();
    private final Set<Method> traced = new HashSet<>();
    /** A snapshot runs code in the other JVM, whose own events must be answered meanwhile. */
    private final ExecutorService reader = Executors.newSingleThreadExecutor();
    private volatile ThreadReference beingRead;
    private ClassType hooks;

    private Debugger(VirtualMachine machine, Map<String, Object> job) {
        this.machine = machine;
        requests = machine.eventRequestManager();
        offsets = Json.object(job.get("offsets"));
        classes = (List<?>) job.get("classes");
    }

    public static void main(String[] arguments) throws Exception {
        ListeningConnector connector = Bootstrap.virtualMachineManager().listeningConnectors().stream()
                .filter(each -> each.name().equals("com.sun.jdi.SocketListen"))
                .findFirst()
                .orElseThrow();
        Map<String, Connector.Argument> settings = connector.defaultArguments();
        settings.get("localAddress").setValue("127.0.0.1");
        settings.get("timeout").setValue("120000");
        String port = connector.startListening(settings).replaceAll(".*:", "");

        List<String> command = new ArrayList<>(List.of(arguments));
        command.add(1, "-agentlib:jdwp=transport=dt_socket,address=127.0.0.1:" + port);
        Path outcome = Path.of("../outcome.json");
        Process server = new ProcessBuilder(command)
                .redirectInput(Path.of("../requests.jsonl").toFile())
                .redirectOutput(outcome.toFile())
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        VirtualMachine machine = connector.accept(settings);
        connector.stopListening(settings);

        Debugger debugger = new Debugger(machine, Json.read(Files.readString(Path.of("../job.json"))));
        Thread.setDefaultUncaughtExceptionHandler((thread, thrown) -> debugger.fail(thrown));
        debugger.follow();
        int status = server.waitFor();
        debugger.out.writeBytes(Files.readAllBytes(outcome));
        debugger.quit(status);
    }

    private void quit(int status) {
        out.flush();
        Runtime.getRuntime().halt(status);
    }

    private void follow() throws InterruptedException, AbsentInformationException {
        for (Object name : classes) {
            var preparations = requests.createClassPrepareRequest();
            preparations.addClassFilter((String) name);
            enable(preparations);
            var exits = requests.createMethodExitRequest();
            exits.addClassFilter((String) name);
            enable(exits);
        }
        try {
            while (true) {
                EventSet events = machine.eventQueue().remove();
                Event event = events.eventIterator().next();
                if (event instanceof LocatableEvent stop && !stop.thread().equals(beingRead)) {
                    reader.execute(() -> readAndResume(stop, events));
                    continue;
                }
                if (event instanceof ClassPrepareEvent prepared) setBreakpoints(prepared);
                events.resume();
            }
        } catch (VMDisconnectedException ended) {
            reader.shutdown();
        }
    }

    private static void enable(EventRequest request) {
        request.setSuspendPolicy(EventRequest.SUSPEND_EVENT_THREAD);
        request.enable();
    }

    private void setBreakpoints(ClassPrepareEvent prepared) throws AbsentInformationException {
        for (Method method : prepared.referenceType().methods()) {
            if (method.isSynthetic()) continue;
            for (Location location : method.allLineLocations()) {
                if (offsets.containsKey(line(location))) enable(requests.createBreakpointRequest(location));
            }
        }
    }

    private static String line(Location location) {
        return String.valueOf(location.lineNumber());
    }

    private void readAndResume(LocatableEvent stop, EventSet events) {
        try {
            beingRead = stop.thread();
            read(stop);
            beingRead = null;
            events.resume();
        } catch (VMDisconnectedException ended) {
            return;
        } catch (Exception unreadable) {
            fail(unreadable);
        }
    }

    private void fail(Throwable thrown) {
        out.println("{" + Run.failure("crash", "the debugger failed: " + thrown) + "}");
        quit(0);
    }

    private void read(LocatableEvent stop) throws Exception {
        Location location = stop.location();
        boolean leaving = stop instanceof MethodExitEvent;
        int offset = leaving ? Steps.LEAVING : ((Number) offsets.get(line(location))).intValue();
        if (offset == ENTERING) traced.add(location.method());
        if (!traced.contains(location.method())) return;

        // An exception unwinds frames with no event, so heights tell which are still open.
        Deque<Open> stack = stacks.computeIfAbsent(stop.thread(), thread -> new ArrayDeque<>());
        int height = stop.thread().frameCount();
        int highest = offset == ENTERING ? height - 1 : height;
        while (!stack.isEmpty() && stack.peek().height > highest) stack.pop();
        if (offset == ENTERING) {
            stack.push(new Open(location.method(), height, steps.open(stack.size() + 1)));
            return;
        }
        Open frame = leaving ? stack.pop() : stack.peek();
        Map<String, String> shown = variables(stop.thread(), frame.method);
        if (shown != null) frame.history.step(offset, shown, "");
        out.flush();
    }

    /** Snapshots of the visible variables, or null outside the entry's call. */
    private Map<String, String> variables(ThreadReference thread, Method method) throws Exception {
        StackFrame frame = thread.frame(0);
        List<LocalVariable> locals = frame.visibleVariables();
        Map<LocalVariable, Value> values = frame.getValues(locals);
        String fields = invoke(thread, "fields", frame.thisObject(), method.declaringType().classObject());
        if (fields == null) return null;
        Map<String, String> shown = new LinkedHashMap<>();
        for (var lines = fields.lines().iterator(); lines.hasNext(); ) shown.put(lines.next(), lines.next());
        for (LocalVariable local : locals) {
            Value value = values.get(local);
            boolean remote = value instanceof ObjectReference;
            shown.put(local.name(), remote ? invoke(thread, "show", value) : Snapshot.ofVariable(boxed(value)));
        }
        return shown;
    }

    /** Nothing in the other JVM holds on to the result, so it may be collected and have to be made again. */
    private String invoke(ThreadReference thread, String hook, Value... arguments) throws Exception {
        if (hooks == null) hooks = (ClassType) machine.classesByName(Hooks.class.getName()).get(0);
        Method method = hooks.methodsByName(hook).get(0);
        while (true) {
            Value text = hooks.invokeMethod(thread, method, Arrays.asList(arguments), ClassType.INVOKE_SINGLE_THREADED);
            try {
                return text == null ? null : ((StringReference) text).value();
            } catch (ObjectCollectedException lost) {
                continue;
            }
        }
    }

    private static Object boxed(Value value) {
        if (value instanceof BooleanValue flag) return flag.value();
        if (value instanceof CharValue character) return character.value();
        if (value instanceof FloatValue number) return number.value();
        if (value instanceof DoubleValue number) return number.value();
        return value == null ? null : ((PrimitiveValue) value).longValue();
    }
}
