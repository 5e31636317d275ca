package dev.gangway.cli;

import dev.gangway.boot.CommandFailure;
import dev.gangway.boot.Folders;
import dev.gangway.boot.Installation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "init", description = "Write a small working site.")
final class InitCommand implements Callable<Integer> {
    @Parameters(paramLabel = "SITE", description = "A folder that is new or empty.")
    Path folder = Path.of("");

    @Override
    public Integer call() throws IOException {
        if (Files.exists(folder) && !isEmptyFolder()) {
            throw new CommandFailure(
                    folder + " is not an empty folder; name a new one, so that nothing is overwritten");
        }
        Files.createDirectories(folder.resolve("deploy"));
        Folders.copy(Installation.share().resolve("starter"), folder);
        System.out.println("Wrote a site in " + folder + ". Serve it on http://127.0.0.1:8080/ with:");
        System.out.println("  gangway serve " + folder);
        return 0;
    }

    private boolean isEmptyFolder() throws IOException {
        if (!Files.isDirectory(folder)) {
            return false;
        }
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.findAny().isEmpty();
        }
    }
}
