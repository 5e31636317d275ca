package dev.gangway.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.concurrent.Callable;

/** A temporary folder to write a site or a server's settings in. Every user may read it, as servers' workers must. */
public final class Folder implements AutoCloseable {
    private final Path path = io(() -> Files.setPosixFilePermissions(
            Files.createTempDirectory("gw-"), PosixFilePermissions.fromString("rwxr-xr-x")));

    public Path path() {
        return path;
    }

    public Path resolve(String name) {
        return path.resolve(name);
    }

    /** Writes a file in one step, executable if it starts with {@code #!}. */
    public Folder write(String name, String text) {
        return write(name, text.getBytes(UTF_8));
    }

    public Folder write(String name, byte[] bytes) {
        boolean script = bytes.length > 1 && bytes[0] == '#' && bytes[1] == '!';
        io(() -> {
            Path draft = Files.write(Files.createTempFile(path, ".draft", ""), bytes);
            Files.setPosixFilePermissions(draft, PosixFilePermissions.fromString(script ? "rwxr-xr-x" : "rw-r--r--"));
            Files.createDirectories(resolve(name).getParent());
            return Files.move(draft, resolve(name), StandardCopyOption.ATOMIC_MOVE);
        });
        return this;
    }

    /** A file's text, or nothing if there is no such file yet. */
    public String read(String name) {
        return Files.exists(resolve(name)) ? io(() -> new String(Files.readAllBytes(resolve(name)), UTF_8)) : "";
    }

    @Override
    public void close() {
        Run.of("rm", "-rf", path.toString()).succeeds();
    }

    /** Does something with files or sockets that no test expects to fail. */
    public static <T> T io(Callable<T> work) {
        try {
            return work.call();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (RuntimeException e) {
            throw e;
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }
}
