package dev.gangway.site;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Which garbage collector the launcher gives Java. With {@code -version}, Java logs its collector and exits. */
class CollectorChoiceTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            serve | ''                        | ''     | Serial
            serve | -Xmx1g                    | ''     | Serial
            serve | -Xmx1024M                 | ''     | Serial
            serve | -Xmx1025m                 | ''     | G1
            demo  | -Xmx4G                    | ''     | G1
            serve | -XX:MaxHeapSize=4294967296 | ''    | G1
            serve | -Xmx4g -Xmx524288k        | ''     | Serial
            serve | ''                        | -Xmx4g | G1
            serve | -Xmx512m                  | -Xmx4g | Serial
            wrap  | -Xmx4g                    | ''     | Serial
            serve | -Xmx4g -XX:+UseSerialGC   | ''     | Serial
            serve | -Xmx4g -XX:+UseParallelGC | ''     | Parallel
            """)
    void aDaemonWithALargeHeapGetsG1UnlessTheUserNamesACollector(
            String command, String options, String toolOptions, String collector) {
        ProcessBuilder launcher = Server.gangwayCommand(command);
        launcher.environment().put("GANGWAY_JAVA_OPTS", options + " -Xlog:gc -version");
        launcher.environment().put("JAVA_TOOL_OPTIONS", toolOptions);
        assertThat(Run.of(launcher).succeeds().out()).contains("Using " + collector);
    }
}
