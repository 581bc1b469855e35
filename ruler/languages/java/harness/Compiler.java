package ruler;

import com.sun.source.util.JavacTask;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.net.URI;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.regex.Pattern;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;

/** Compiles many sources, each in a package of its own, in memory and in as few tasks as it can. */
final class Compiler {
    private static final List<String> OPTIONS = List.of(
            "-g", "-proc:none", "-Xlint:none", "-nowarn", "-Xmaxerrs", "1000000",
            "-XDshould-stop.ifError=FLOW", // one source's errors must not hide another's
            "-XDstringConcat=inline"); // the default links each `+` at run time, which takes milliseconds

    /** Before each heading of `ruler.syntax.files`. */
    private static final Pattern FILE_START = Pattern.compile("(?m)(?=^//<ruler-file>)");

    private final JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
    private final JavaFileManager files = new InMemory(javac.getStandardFileManager(null, Locale.ROOT, null));

    /** For each source, as JSON: the fields of `Compiled` in `machine.py`. */
    String compile(List<?> codes) {
        List<Source> sources = new ArrayList<>();
        for (Object code : codes) sources.add(new Source(sources.size(), (String) code));
        compileAll(sources);
        StringJoiner answer = new StringJoiner(",", "[", "]");
        for (Source source : sources) {
            String calls = Json.quote(String.join("\n", source.calls));
            answer.add("[" + source.errors + "," + source.classes + "," + calls + "]");
        }
        return answer.toString();
    }

    /** javac writes no class once it has seen an error, so the sound sources go round again. */
    private void compileAll(List<Source> sources) {
        if (sources.isEmpty()) return;
        try {
            List<Source> sound = attempt(sources);
            if (sound.size() < sources.size()) compileAll(sound);
        } catch (IOException | RuntimeException | VirtualMachineError crash) {
            if (sources.size() == 1) {
                sources.get(0).refuse(-1, "the compiler failed: " + crash);
                return;
            }
            compileAll(sources.subList(0, sources.size() / 2));
            compileAll(sources.subList(sources.size() / 2, sources.size()));
        }
    }

    /** Runs one task, and gives the sources in which it found no error. */
    private List<Source> attempt(List<Source> sources) throws IOException {
        for (Source source : sources) source.classes = new StringJoiner(",", "{", "}");
        var heard = new DiagnosticCollector<JavaFileObject>();
        var units = sources.stream().flatMap(source -> source.units.stream()).toList();
        var task = (JavacTask) javac.getTask(Writer.nullWriter(), files, heard, OPTIONS, null, units);
        task.parse();
        if (errors(heard).isEmpty()) task.generate();
        for (var error : errors(heard)) {
            String message = error.getMessage(Locale.ROOT);
            if (!(error.getSource() instanceof Unit unit)) throw new IllegalStateException(message);
            unit.source.refuse(error.getPosition() < 0 ? -1 : (int) error.getPosition() + unit.shift, message);
        }
        return sources.stream().filter(source -> source.errors.isEmpty()).toList();
    }

    private static List<Diagnostic<? extends JavaFileObject>> errors(DiagnosticCollector<JavaFileObject> heard) {
        return heard.getDiagnostics().stream().filter(each -> each.getKind() == Diagnostic.Kind.ERROR).toList();
    }

    private static final class Source {
        final String code;
        final List<Unit> units = new ArrayList<>();
        final List<String> errors = new ArrayList<>();
        final Set<String> calls = new TreeSet<>();
        StringJoiner classes;

        /** Each file keeps the line numbers that it has in the whole. */
        Source(int number, String code) {
            this.code = code;
            int start = 0, lines = 0;
            for (String text : code.startsWith("//<ruler-file>") ? FILE_START.split(code) : new String[] {code}) {
                units.add(new Unit(this, number + "/" + start, "\n".repeat(lines) + text, start - lines));
                start += text.length();
                lines += (int) text.chars().filter(each -> each == '\n').count();
            }
        }

        /** Offsets go out in code points, as Python counts them. */
        void refuse(int position, String message) {
            int offset = position < 0 ? -1 : code.codePointCount(0, Math.min(position, code.length()));
            errors.add("[" + offset + "," + Json.quote(message) + "]");
        }
    }

    private static final class Unit extends SimpleJavaFileObject {
        final Source source;
        final String code;
        /** From an offset here to one in the source. */
        final int shift;

        Unit(Source source, String folder, String code, int shift) {
            super(URI.create("memory:///" + folder + "/Program.java"), Kind.SOURCE);
            this.source = source;
            this.code = code;
            this.shift = shift;
        }

        @Override
        public CharSequence getCharContent(boolean ignoreEncodingErrors) {
            return code;
        }

        /** A public class may have any name. */
        @Override
        public boolean isNameCompatible(String name, Kind kind) {
            return kind == Kind.SOURCE && !name.endsWith("-info");
        }
    }

    private static final class ClassFile extends SimpleJavaFileObject {
        private final String name;
        private final Unit unit;

        ClassFile(String name, Unit unit) {
            super(URI.create("memory:///Program.class"), Kind.CLASS);
            this.name = Bytecode.plainName(name);
            this.unit = unit;
        }

        @Override
        public OutputStream openOutputStream() {
            return new ByteArrayOutputStream() {
                @Override
                public void close() {
                    Source source = unit.source;
                    String content = Base64.getEncoder().encodeToString(new Bytecode(toByteArray()).rewritten(source.calls));
                    source.classes.add(Json.quote(name) + ":[" + source.units.indexOf(unit) + ",\"" + content + "\"]");
                }
            };
        }
    }

    private static final class InMemory extends ForwardingJavaFileManager<JavaFileManager> {
        InMemory(JavaFileManager standard) {
            super(standard);
        }

        @Override
        public JavaFileObject getJavaFileForOutput(
                Location location, String name, JavaFileObject.Kind kind, FileObject source) {
            return new ClassFile(name, (Unit) source);
        }
    }
}
