package rulerrecorder;

import java.io.File;
import java.io.IOException;
import java.lang.instrument.ClassFileTransformer;
import java.lang.instrument.Instrumentation;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.ProtectionDomain;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Swaps in the instrumented classes. They are compiled on first use, when the class path is known. */
public final class Agent implements ClassFileTransformer {
    private static final Path CLASSES = Plan.FOLDER.resolve("classes"), PROBLEM = Plan.FOLDER.resolve("problem");

    public static void premain(String options, Instrumentation instrumentation) throws IOException {
        Plan.read();
        instrumentation.addTransformer(new Agent());
    }

    @Override
    public byte[] transform(ClassLoader loader, String name, Class<?> old, ProtectionDomain domain, byte[] code) {
        if (loader == null || name == null || !Plan.isSource(name.replace('/', '.'))) return null;
        try {
            compileOnce(loader);
            return Files.readAllBytes(CLASSES.resolve(name + ".class"));
        } catch (IOException | InterruptedException | URISyntaxException error) {
            return null;
        }
    }

    private static synchronized void compileOnce(ClassLoader loader)
            throws IOException, InterruptedException, URISyntaxException {
        Path lock = Plan.FOLDER.resolve("lock");
        try (FileChannel channel = FileChannel.open(lock, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            channel.lock();
            if (Files.exists(CLASSES) || Files.exists(PROBLEM)) return;
            Path partial = Files.createTempDirectory(Plan.FOLDER, "partial");
            ProcessBuilder builder = new ProcessBuilder(command(loader, partial)).redirectErrorStream(true);
            builder.environment().remove("JAVA_TOOL_OPTIONS");
            Process compiler = builder.start();
            String said = new String(compiler.getInputStream().readAllBytes());
            if (compiler.waitFor() == 0) Files.move(partial, CLASSES);
            else Files.writeString(PROBLEM, "javac cannot build the instrumented copy:\n" + said);
        }
    }

    private static List<String> command(ClassLoader loader, Path output) throws IOException, URISyntaxException {
        Path own = Path.of(System.getProperty("java.home"), "bin", "javac");
        List<String> command = new ArrayList<>(List.of(
                Files.exists(own) ? own.toString() : "javac", "-J-XX:TieredStopAtLevel=1", "-g", "-parameters",
                "-nowarn", "-Xmaxerrs", "3", "-implicit:none", "-encoding", "UTF-8",
                "-cp", classPath(loader), "-d", output.toString()));
        try (Stream<Path> paths = Files.walk(Plan.FOLDER.resolve("copies"))) {
            paths.filter(Files::isRegularFile).forEach(path -> command.add(path.toString()));
        }
        return command;
    }

    private static String classPath(ClassLoader loader) throws URISyntaxException {
        List<String> entries = new ArrayList<>(List.of(Plan.FOLDER.resolve("agent.jar").toString()));
        for (ClassLoader each = loader; each != null; each = each.getParent()) {
            for (URL url : each instanceof URLClassLoader ? ((URLClassLoader) each).getURLs() : new URL[0]) {
                if (url.getProtocol().equals("file")) entries.add(Path.of(url.toURI()).toString());
            }
        }
        entries.add(System.getProperty("java.class.path", ""));
        entries.add(System.getProperty("jdk.module.path", ""));
        return String.join(File.pathSeparator, entries);
    }
}
