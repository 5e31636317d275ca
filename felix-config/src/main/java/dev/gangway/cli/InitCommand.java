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
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "init", description = "Write a small working site, or a project for a Java portlet.")
final class InitCommand implements Callable<Integer> {
    @Parameters(paramLabel = "DIR", description = "A folder that is new or empty.")
    Path folder = Path.of("");

    @Option(names = "--portlet", description = "Write a Maven project with a portlet and its test, instead of a site.")
    boolean portlet;

    @Override
    public Integer call() throws IOException {
        if (Files.exists(folder) && !isEmptyFolder()) {
            throw new CommandFailure(
                    folder + " is not an empty folder; name a new one, so that nothing is overwritten");
        }
        if (portlet) {
            String name = PortletProject.write(folder);
            System.out.println("Wrote the portlet " + name + " in " + folder
                    + ". In that folder, test, build and deploy it with:");
            System.out.println("  mvn package");
            System.out.println("  cp target/" + name + "-1.0.jar SITE/deploy/");
            System.out.println("To build and deploy it again whenever you save a file:");
            System.out.println("  ./deploy-on-save SITE");
            return 0;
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
