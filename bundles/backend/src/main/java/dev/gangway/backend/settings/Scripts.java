package dev.gangway.backend.settings;

import java.nio.file.Path;

/**
 * Which script a FastCGI back end is told to run.
 *
 * @param root the document root
 * @param index the name of a folder's own script. That of the root also takes every path that names no script.
 * @param single whether the root's index is the only script, as with {@code script}. The disk is then never looked at.
 */
public record Scripts(Path root, String index, boolean single) {}
