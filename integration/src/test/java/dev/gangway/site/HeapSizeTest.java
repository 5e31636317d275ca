package dev.gangway.site;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The heap that bin/gangway asks for. MaxRAM stands for a container's limit, which is where Java would put that. */
class HeapSizeTest {
    @ParameterizedTest
    @CsvSource({"-XX:MaxRAM=64g, 1024", "-XX:MaxRAM=1000m, 400", "-XX:MaxRAM=200m, 80", "-XX:MaxRAM=384m -Xmx2g, 2048"})
    void theDefaultFollowsTheMemoryThereIsAndXmxWins(String options, long mebibytes) {
        ProcessBuilder command = Server.gangwayCommand();
        command.environment().put("GANGWAY_JAVA_OPTS", options + " -XX:+PrintFlagsFinal -version");
        assertThat(Run.of(command).succeeds().out()).containsPattern(" MaxHeapSize += " + (mebibytes << 20) + " ");
    }

    @Test
    void aYoungGenerationOfTheUsersChoosingDrawsNoWarning() {
        ProcessBuilder command = Server.gangwayCommand("--version");
        command.environment().put("GANGWAY_JAVA_OPTS", "-Xmn32m");
        assertThat(Run.of(command).succeeds().out()).startsWith("Gangway ");
    }
}
