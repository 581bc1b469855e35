package ruler;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import ruler.Afterwards.Written;
import ruler.Arguments.Misfit;

/** A test's file in the working folder. Without a text, it is not there. */
record ScratchFile(String name, String text) {
    /** A link of that name, to a file of the user's, is replaced and not followed. */
    void write() throws Misfit {
        Run.current.lacks.excuse(name);
        try {
            Files.deleteIfExists(Path.of(name));
            if (text != null) Files.write(Path.of(name), text.getBytes(UTF_8));
        } catch (IOException refusal) {
            throw new Misfit("the file " + name + " cannot be written");
        }
    }

    Written written() {
        try {
            String now = new String(Files.readAllBytes(Path.of(name)), UTF_8);
            return new Written("{\"written\":" + Json.quote(now) + "}");
        } catch (IOException absent) {
            return new Written("{\"written\":null}");
        }
    }

    @Override
    public String toString() {
        return "a file";
    }
}
