package dev.gangway.cgi;

import dev.gangway.api.process.ProgramLimits;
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
 * @param roots the folders, or single programs, among which it was found
 */
record Program(Path file, Optional<Path> interpreter, String pathInfo, List<Path> roots) {
    /** A folder on its way can become a link before it starts, so its sandbox must know where it may lie. */
    ProgramLimits limits(ProgramLimits stated) {
        return stated.sandbox()
                .map(sandbox -> stated.confinedBy(sandbox.foundAmong(roots)))
                .orElse(stated);
    }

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
