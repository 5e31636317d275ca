package dev.gangway.gopher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Patience;
import java.net.ConnectException;
import org.junit.jupiter.api.Test;

class StopTest {
    @Test
    void aReplyThatIsUnderWayIsFinishedBeforeTheDaemonStops() {
        try (Gangway gangway = new Gangway(Holes.SETTINGS)
                        .with(
                                "hole/drip.cgi",
                                "#!/bin/sh\necho first\nuntil [ -e ../go ]; do sleep 0.1; done\necho last\n")
                        .start();
                Wire wire = new Wire(gangway.port("gopher"))) {
            assertThat(wire.send("/drip.cgi\r\n").line()).isEqualTo("first\n");
            int port = gangway.port("gopher");
            gangway.server().process().destroy();
            Patience.eventually(
                    () -> assertThatThrownBy(() -> new Wire(port).close()).hasCauseInstanceOf(ConnectException.class));
            gangway.with("go", "");
            assertThat(wire.rest()).isEqualTo("last\n");
            assertThat(gangway.server().stop()).isZero();
        }
    }
}
