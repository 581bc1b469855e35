package ruler;

import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.*;
import ruler.Arguments.Misfit;
import ruler.Tagged.Ready;

/** Makes the calls of a script, as `ruler.running.wire` describes it. */
final class Script implements Job {
    private final Arguments arguments = new Arguments();
    private final List<Class<?>> classes;
    private final List<?> calls, objects;
    private final Map<Integer, Object> results = new HashMap<>(), made = new HashMap<>();
    /** By a class's name. Each call that needs the class fails with it. */
    private final Map<String, Throwable> loadFailures = new HashMap<>();
    private final StringJoiner outcomes = new StringJoiner("},{", "\"calls\":[{", "}]").setEmptyValue("\"calls\":[]");

    Script(List<Class<?>> classes, Map<String, Object> test) {
        this.classes = classes;
        calls = (List<?>) test.get("script");
        objects = (List<?>) test.get("objects");
    }

    @Override
    public void perform(Steps steps) {
        for (Class<?> kind : classes) {
            try {
                Class.forName(kind.getName(), true, kind.getClassLoader());
            } catch (ClassNotFoundException | LinkageError failure) {
                Throwable thrown = cause(failure);
                loadFailures.put(kind.getName(), thrown);
                for (StackTraceElement frame : thrown.getStackTrace()) {
                    if (frame.getMethodName().equals("<clinit>")) loadFailures.put(frame.getClassName(), thrown);
                }
            }
        }
        Run.current.forgetOutput();
        for (int place = 0; place < calls.size() && !Hooks.stopping; place++) {
            if (steps != null) steps.mark(place);
            try {
                outcomes.add(call(place, Json.object(calls.get(place))));
            } catch (Misfit misfit) {
                outcomes.add(Run.failure("arguments", misfit.getMessage()));
            } catch (ReflectiveOperationException | RuntimeException | LinkageError | StackOverflowError wrapped) {
                Throwable thrown = cause(wrapped);
                String lack = Run.current.lacks.behind(thrown);
                String failure = Run.failure("exception", Run.describe(thrown)) + ",\"line\":" + Run.lineOf(thrown);
                outcomes.add(lack != null ? lack : failure);
            }
        }
    }

    private Throwable cause(Throwable wrapped) {
        Throwable thrown = Run.cause(wrapped);
        if (thrown instanceof OutOfMemoryError full) throw full;
        if (!(thrown instanceof NoClassDefFoundError) || thrown.getMessage() == null) return thrown;
        return loadFailures.getOrDefault(thrown.getMessage().replace("Could not initialize class ", ""), thrown);
    }

    @Override
    public String results() {
        return outcomes.toString();
    }

    private String call(int place, Map<String, Object> call) throws Misfit, ReflectiveOperationException {
        String key = (String) call.get("member"), name = key.substring(key.lastIndexOf('.') + 1);
        String path = key.substring(0, Math.max(key.lastIndexOf('.'), 0));
        List<?> values = (List<?>) resolved(call.get("args"));
        Object role = call.get("role"), file = call.get("file"), result;
        List<Object> passed = List.of();
        if (role.equals("constant")) {
            Field field = named(path, name, file).getDeclaredField(name);
            field.setAccessible(true);
            result = field.get(null);
        } else if (role.equals("new") && values.isEmpty() && Call.isInner(named(path, name, file))) {
            result = Call.instance(named(path, name, file));
        } else {
            Object receiver = resolved(call.get("on")) instanceof Ready on ? on.value() : null;
            boolean isBare = !call.containsKey("on") && !role.equals("new");
            if (call.containsKey("on") && !named(path, name, file).isInstance(receiver)) {
                throw new Misfit("there is no object for " + key);
            }
            var overloads = isBare ? Program.methods(classes, key, file) : overloads(named(path, name, file), name);
            Call chosen = arguments.fitting(Overloads.nearestFirst(overloads, values), values, call.containsKey("spreads"), key);
            result = invoked(chosen, isBare ? chosen.receiver() : receiver);
            passed = chosen.passed();
        }
        results.put(place, result);
        StringJoiner shown = new StringJoiner(",");
        if (call.get("shows").equals(true)) {
            shown.add("\"returned\":" + Snapshot.ofResult(result)).add("\"args\":" + arguments.afterwards.of(passed));
        }
        if (resolved(call.get("state")) instanceof Ready own) shown.add("\"state\":" + Snapshot.ofVariable(own.value()));
        return shown.toString();
    }

    private static Object invoked(Call call, Object receiver) throws ReflectiveOperationException {
        Hooks.called = true;
        try {
            Object result = call.invoke(receiver);
            return call.method() instanceof Method method ? Results.settled(result, method.getReturnType()) : result;
        } finally {
            Hooks.called = false;
        }
    }

    private static List<Executable> overloads(Class<?> owner, String name) {
        if (name.startsWith("<")) return Overloads.plainestFirst(List.of(owner.getDeclaredConstructors()));
        List<Executable> found = new ArrayList<>();
        for (Method method : owner.getDeclaredMethods()) {
            if (method.getName().equals(name) && !method.isSynthetic()) found.add(method);
        }
        return Overloads.plainestFirst(found);
    }

    /** Without a path, the class that was put around bare methods. One in the file is preferred. */
    private Class<?> named(String path, String member, Object file) throws Misfit {
        return classes.stream()
                .filter(kind -> Program.isNamed(kind, path.isEmpty() ? "RulerProgram" : path))
                .min(Comparator.comparing((Class<?> kind) -> !Program.isIn(file, kind))
                        .thenComparing(kind -> kind.getName().split("\\$").length))
                .orElseThrow(() -> new Misfit("there is no " + path + "." + member));
    }

    private Object earlier(Number place) throws Misfit {
        if (!results.containsKey(place.intValue())) throw new Misfit("an earlier call failed");
        return results.get(place.intValue());
    }

    /** With the objects themselves in place of their numbers. */
    private Object resolved(Object value) throws Misfit, ReflectiveOperationException {
        if (value instanceof List<?> items) {
            List<Object> copy = new ArrayList<>();
            for (Object item : items) copy.add(resolved(item));
            return copy;
        }
        if (!(value instanceof Map<?, ?> tagged)) return value;
        if (tagged.get("earlier") instanceof Number place) return new Ready(earlier(place));
        if (tagged.get("object") instanceof Number number) return new Ready(object(number.intValue()));
        Map<Object, Object> copy = new LinkedHashMap<>();
        for (var entry : tagged.entrySet()) copy.put(entry.getKey(), resolved(entry.getValue()));
        return copy;
    }

    private Object object(int number) throws Misfit, ReflectiveOperationException {
        if (made.containsKey(number)) return made.get(number);
        List<?> listed = (List<?>) objects.get(number);
        Class<?> kind = named((String) listed.get(0), "", listed.get(1));
        Object own = listed.size() > 3 ? results.get(((Number) listed.get(3)).intValue()) : null;
        if (own == null && !kind.isRecord()) own = Instances.blank(kind);
        if (own != null) made.put(number, own); // Its fields may lead back to it.
        Map<Object, Object> fields = Tagged.entries((List<?>) resolved(listed.get(2)));
        if (!kind.isRecord()) new Instances(arguments).filled(own, kind, fields);
        else if (own == null) made.put(number, new Instances(arguments).record(kind, fields));
        return made.get(number);
    }
}
