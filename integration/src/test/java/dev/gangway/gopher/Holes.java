package dev.gangway.gopher;

import static dev.gangway.testing.Folder.io;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Run;
import java.nio.file.Files;
import java.nio.file.Path;

/** What the Gopher tests' sites have in common. */
final class Holes {
    static final String LISTEN =
            """
            [listen]
            gopher = "127.0.0.1:0"
            newgopher = "127.0.0.1:0"
            """;

    static final String SETTINGS = LISTEN + "[gopher]\nroot = \"hole\"\n";

    /** A program that prints its variables, its arguments and its input. */
    static final String ECHO =
            """
            #!/bin/sh
            echo "arguments $#: $*"
            env | sort
            echo "input: $(cat)"
            """;

    private Holes() {}

    static void chmod(Gangway gangway, String mode, String name) {
        Run.of("chmod", mode, gangway.site().resolve(name).toString()).succeeds();
    }

    static void link(Gangway gangway, String name, String target) {
        io(() -> Files.createSymbolicLink(gangway.site().resolve(name), Path.of(target)));
    }
}
