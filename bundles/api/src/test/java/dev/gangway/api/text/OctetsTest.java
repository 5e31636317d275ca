package dev.gangway.api.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OctetsTest {
    @Test
    void aFileNameThatIsNotUtf8KeepsItsBytes(@TempDir Path folder) throws IOException {
        String name = Octets.of(folder) + "/caf\u00e9 100%";
        Files.createFile(Octets.path(name));
        try (Stream<Path> files = Files.list(folder)) {
            assertThat(files.map(Octets::of)).containsExactly(name);
        }
    }

    @Test
    void textIsUtf8() {
        assertThat(Octets.of("\u00e9")).isEqualTo("\u00c3\u00a9");
        assertThat(Octets.text("\u00c3\u00a9")).isEqualTo("\u00e9");
    }
}
