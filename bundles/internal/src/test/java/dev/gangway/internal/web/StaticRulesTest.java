package dev.gangway.internal.web;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Set;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StaticRulesTest {
    @ParameterizedTest
    @CsvSource({
        "a.cgi,     '#!/bin/sh', rw-------, '',  run chmod +x",
        "a.FCGI,    echo,        rw-------, '',  run chmod +x",
        "a.cgi,     '#!/bin/sh', rw-------, css, run chmod +x",
        "a.pl,      '#!/bin/sh', rw-------, '',  run chmod +x",
        "a.pl,      '#!/bin/sh', rw-------, css, run chmod +x",
        "a.cgi.bak, '#!/bin/sh', rw-------, '',  rename it",
        "a.php.txt, text,        rw-------, '',  rename it",
        "a.txt,     text,        rw-------, css, add it there",
        "a.css,     text,        rwx------, css, run chmod a-x",
    })
    void theRemedyFitsTheFile(String name, String text, String mode, String listed, String remedy, @TempDir Path folder)
            throws IOException {
        Path file = Files.writeString(folder.resolve(name), text);
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString(mode));
        StaticRules rules = new StaticRules(listed.isEmpty() ? Set.of() : Set.of(listed));

        assertThat(rules.objection(file, file, Set.of("php")).orElseThrow()).contains(remedy);
    }
}
