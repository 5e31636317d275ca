package dev.gangway.backend.settings;

import dev.gangway.internal.web.ProgramFolder;
import dev.gangway.internal.web.StaticRules;
import java.nio.file.Path;
import java.util.Optional;

/**
 * Which script a FastCGI back end is told to run.
 *
 * @param folder the document root
 * @param index the name of a folder's own script. That of the root also takes every path that names no script.
 * @param single whether the root's index is the only script, as with {@code script}. The disk is then never looked at.
 * @param files which of the root's other files Gangway serves by itself, if any
 */
public record Scripts(ProgramFolder folder, String index, boolean single, Optional<StaticRules> files) {
    public Path root() {
        return folder.path();
    }
}
