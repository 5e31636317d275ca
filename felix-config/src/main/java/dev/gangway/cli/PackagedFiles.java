package dev.gangway.cli;

import dev.gangway.api.site.Site;
import dev.gangway.boot.Installation;
import dev.gangway.boot.Instance;
import dev.gangway.internal.site.Daemon;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import picocli.AutoComplete;
import picocli.CommandLine;

/** Writes what the packages hold beside the code, from the code. The build runs it; it is no command for users. */
public final class PackagedFiles {
    private PackagedFiles() {}

    public static void main(String[] arguments) throws Exception {
        Path share = Installation.share();
        CommandLine gangway = new CommandLine(new Main());
        Path pages = Files.createDirectories(share.resolve("man/man1"));
        for (CommandLine command : Stream.concat(Stream.of(gangway), gangway.getSubcommands().values().stream())
                .toList()) {
            ManPage page = new ManPage(command.getCommandSpec());
            Files.writeString(pages.resolve(page.name() + ".1"), page.text());
        }
        // It is sourced, not run, and works in zsh too.
        String completion = AutoComplete.bash("gangway", gangway).replaceFirst("#!.*\n", "");
        Files.writeString(share.resolve("completion.bash"), completion);
        try (Instance instance = Instance.load(Site.Purpose.INSPECT, share.resolve("starter"))) {
            Files.writeString(
                    share.resolve("gangway.schema.json"),
                    instance.service(Daemon.class).settingsSchema() + "\n");
        }
    }
}
