package dev.gangway.gopher.hole;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FileNameTest {
    @ParameterizedTest
    @CsvSource({
        "tides, tides, '', ''",
        "tides.TXT, tides, '', txt",
        "tides.de.txt, tides, De_DE, txt",
        "tides.txt.en-gb, tides, En_GB, txt",
        "README.cy, README, Cy, ''",
        "tides.pl, tides, '', pl",
        "de.txt, de, '', txt",
        "logs.tar.gz, logs.tar, '', gz"
    })
    void splitsAName(String name, String stem, String language, String extension) {
        assertThat(FileName.of(name)).isEqualTo(new FileName(stem, language, extension));
    }
}
