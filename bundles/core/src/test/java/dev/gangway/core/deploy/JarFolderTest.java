package dev.gangway.core.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JarFolderTest {
    @TempDir
    Path folder;

    @Test
    void jarsThatAreThereAtFirstAreReportedAtOnceAndOnlyOnce() throws IOException {
        for (String name : List.of("a.jar", ".hidden.jar", "b.jar.part", "notes.txt")) {
            Files.writeString(folder.resolve(name), "");
        }
        Files.createDirectory(folder.resolve("folder.jar"));
        JarFolder jars = new JarFolder(folder);

        assertThat(jars.settled().written()).containsExactly(folder.resolve("a.jar"));
        assertThat(jars.settled().isEmpty()).isTrue();
    }

    @Test
    void aFileIsLeftAloneWhileItGrows() throws IOException {
        JarFolder jars = new JarFolder(folder);
        for (String sofar : List.of("a", "ab", "abc")) {
            Files.writeString(folder.resolve("a.jar"), sofar);
            assertThat(jars.settled().isEmpty()).isTrue();
        }

        assertThat(jars.settled().written()).containsExactly(folder.resolve("a.jar"));
    }

    @Test
    void aFileThatIsDeletedAndWrittenAgainIsNeverMissed() throws IOException {
        Path jar = Files.writeString(folder.resolve("a.jar"), "old");
        JarFolder jars = new JarFolder(folder);
        jars.settled();

        Files.delete(jar);
        assertThat(jars.settled().isEmpty()).isTrue();
        Files.writeString(jar, "newer");
        assertThat(jars.settled().isEmpty()).isTrue();
        assertThat(jars.settled()).isEqualTo(new JarFolder.Changes(List.of(jar), List.of()));
    }

    @Test
    void theFolderMayComeAndGo() throws IOException {
        Path deploy = folder.resolve("deploy");
        JarFolder jars = new JarFolder(deploy);
        Path jar = Files.writeString(Files.createDirectory(deploy).resolve("a.jar"), "");
        jars.settled();
        assertThat(jars.settled().written()).containsExactly(jar);

        Files.move(deploy, folder.resolve("elsewhere"));
        jars.settled();
        assertThat(jars.settled().removed()).containsExactly(jar);
    }
}
