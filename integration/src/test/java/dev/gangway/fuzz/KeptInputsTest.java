package dev.gangway.fuzz;

import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.testing.Folder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Replays each fuzz target's seeds, and whatever fuzzing has ever found. They are percent-encoded, one to a line. */
class KeptInputsTest {
    static Stream<Arguments> inputs() {
        return Target.ALL.keySet().stream()
                .sorted()
                .flatMap(target ->
                        Folder.io(() -> Files.readAllLines(Path.of("src/test/resources/fuzz", target + ".txt")))
                                .stream()
                                .map(input -> Arguments.of(target, input)));
    }

    @ParameterizedTest
    @MethodSource("inputs")
    void theParserKeepsItsPromises(String target, String input) {
        Target.ALL.get(target).accept(Octets.bytes(Percent.decode(input)));
    }
}
