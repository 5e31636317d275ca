package dev.gangway.cgi;

import dev.gangway.api.text.Octets;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * A program that a path names, found on disk.
 *
 * @param file as the path spells it, with no link resolved
 * @param pathInfo the rest of the path, as octets
 */
record Program(Path file, Optional<Path> interpreter, String pathInfo) {
    /** What is started: the interpreter, if there is one. */
    Path executable() {
        return interpreter.orElse(file);
    }

    List<String> arguments(List<String> words) {
        return interpreter.isEmpty()
                ? words
                : Stream.concat(Stream.of(Octets.of(file)), words.stream()).toList();
    }
}
