package dev.gangway.faults;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gangway.testing.Patience;
import dev.gangway.testing.ScriptedBackend;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;

/** Looks for what faults have left behind. The load must be paused. */
final class Audit {
    private final Arena arena;
    private long usualDescriptors;

    Audit(Arena arena) {
        this.arena = arena;
    }

    void takeBaseline() {
        comeToRest();
        // nginx's connections close a moment after it has gone, and so do the pipes of a worker.
        AtomicReference<List<String>> last = new AtomicReference<>();
        await().atMost(Patience.LIMIT).until(() -> {
            List<String> now = arena.descriptors();
            return now.equals(last.getAndSet(now));
        });
        usualDescriptors = last.get().size() - arena.redisConnections();
    }

    void findNothingLeft() {
        comeToRest();
        Patience.eventually(() -> assertThat(arena.descriptors())
                .noneMatch(target -> target.contains("/state/spool/") || target.contains("pidfd"))
                .hasSizeLessThanOrEqualTo((int) (usualDescriptors + arena.redisConnections())));
        assertThat(arena.spool.path()).isEmptyDirectory();
        assertThat(arena.gangway.site().resolve("cgi-bin/ran"))
                .as("a program ran on half an upload")
                .doesNotExist();
        assertThat(arena.gangway.log()).as("a stack trace in the log").doesNotContainPattern("\\bat dev\\.gangway\\.");
    }

    /** Takes away what rightly stays between requests: kept connections, and wide-mode workers. */
    private void comeToRest() {
        arena.nginx().restart();
        for (ScriptedBackend backend : arena.backends.values()) {
            backend.close();
            backend.forgetCalls();
            backend.start();
        }
        arena.workers().forEach(ProcessHandle::destroyForcibly);
        Patience.eventually(() -> {
            assertThat(arena.programs())
                    .as("processes in the site")
                    .extracting(ProcessHandle::info)
                    .isEmpty();
            assertThat(arena.gangway.children())
                    .as("children, zombies among them")
                    .isEmpty();
        });
    }
}
