package dev.gangway.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.ClassArchive;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** How {@code gangway status} finds its daemon, and how little it loads to do so. */
class StatusCommandTest {
    private static final String SITE = "[listen]\nfastcgi = \"unix:fcgi.sock\"\n";

    @Test
    void itLoadsNoLibraryAndPrintsWhatTheParsedCommandDoes() throws IOException {
        try (Gangway gangway = new Gangway(SITE)) {
            gangway.start();
            Path site = gangway.site().path();
            ProcessBuilder status = ClassArchive.without(Server.gangwayCommand("status", site));
            status.environment()
                    .merge("GANGWAY_JAVA_OPTS", " -Xlog:class+load:file=" + site.resolve("classes"), String::concat);

            assertThat(Run.of(status).succeeds().out()).containsPattern("site +" + site);
            assertThat(Files.readAllLines(site.resolve("classes")))
                    .filteredOn(line -> line.endsWith(".jar"))
                    .isNotEmpty()
                    .allMatch(line -> line.contains("/lib/dev.gangway."));
            assertThat(Run.gangway("status", "--", site).succeeds().out()).containsPattern("site +" + site);
            assertThat(Run.gangway("status", "--help").succeeds().out()).startsWith("Usage:");
        }
    }

    @Test
    void aDeadSocketInTheUsualPlaceDoesNotHideTheStateThatTheSettingsName() throws IOException {
        try (Gangway gangway = new Gangway(SITE + "[daemon]\nstate = \"moved\"\n")) {
            Path usual = Files.createDirectory(gangway.site().resolve("state"));
            try (ServerSocketChannel dead = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
                dead.bind(UnixDomainSocketAddress.of(usual.resolve("control.sock")));
            }
            gangway.start();

            assertThat(Run.gangway("status", gangway.site().path()).succeeds().out())
                    .containsPattern("state +.*/moved");
        }
    }
}
