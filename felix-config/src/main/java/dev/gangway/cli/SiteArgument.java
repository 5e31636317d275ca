package dev.gangway.cli;

import java.nio.file.Path;
import picocli.CommandLine.Parameters;

/** The SITE that most commands take first. */
final class SiteArgument {
    @Parameters(index = "0", paramLabel = "SITE", description = "The folder that holds gangway.toml.")
    Path folder = Path.of("");
}
