package dev.gangway.launcher.broker;

import java.nio.file.Path;

/** Something that a sandbox has refused its program. A path is a real one. */
public sealed interface Denial {
    /** To read, list or run. */
    record Read(Path path) implements Denial {}

    /** To change a file, or the entries of a folder. */
    record Write(Path path) implements Denial {}

    /** To connect to a Unix socket. */
    record Socket(Path path) implements Denial {}

    /** To open a TCP or UDP socket. */
    record Network() implements Denial {}
}
