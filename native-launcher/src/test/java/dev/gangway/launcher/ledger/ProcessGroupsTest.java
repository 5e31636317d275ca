package dev.gangway.launcher.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.process.Exit;
import dev.gangway.launcher.linux.Libc;
import dev.gangway.launcher.linux.NativeBuffer;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProcessGroupsTest {
    @Test
    void aLeaderWhoseStatusIsLostDoesNotPassForASuccess(@TempDir Path folder) throws Exception {
        Process reapedByJava = new ProcessBuilder("false").start();
        reapedByJava.waitFor();

        try (ProcessGroups groups = new ProcessGroups(folder.resolve("ledger"), folder, Duration.ZERO)) {
            ProcessGroups.Group group = groups.add((int) reapedByJava.pid(), () -> {});
            NativeBuffer.own().bytes().putInt(0, 0);

            assertThat(group.reapLeader()).isEqualTo(new Exit.Signal(Libc.SIGKILL));
        }
    }
}
