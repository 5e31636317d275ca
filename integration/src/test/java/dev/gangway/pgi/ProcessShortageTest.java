package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.inMode;
import static dev.gangway.pgi.Pages.meanwhile;
import static dev.gangway.pgi.Pages.python;
import static dev.gangway.pgi.Pages.settings;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Reply;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Portholes when {@code limits.processes} and {@code limits.queue} run out. */
class ProcessShortageTest {
    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(
                    settings(
                            "a b c busy outer",
                            "",
                            """
                    [porthole.busy]
                    workers = 1
                    timeout = "1m"
                    [limits]
                    processes = 2
                    queue = 3
                    """))
            .with("portholes/a", python("response.html('a')"))
            .with("portholes/b", python("response.html('b')"))
            .with("portholes/c", python("response.html('c')"))
            .with("portholes/outer", inMode("normal", "response.include('inner')"))
            .with("portholes/inner", inMode("normal", "response.include('a')"))
            .with("portholes/busy", python("wait_for('go'); response.html('done')"));

    @Test
    void idleWorkersGiveUpTheirSlots() {
        assertThat(Stream.of("a", "b", "c", "a", "b", "c")
                        .map(key -> GANGWAY.get("/" + key).ok()))
                .containsExactly("a", "b", "c", "a", "b", "c");
    }

    @Test
    void aParentsProcessDoesNotHoldUpItsIncludes() {
        assertThat(GANGWAY.get("/outer").ok()).isEqualTo("a");
    }

    @Test
    void theQueueServesWhatItHoldsAndRefusesTheRest() {
        var pages = Stream.generate(() -> meanwhile(() -> GANGWAY.get("/busy")))
                .limit(5)
                .toList();
        Reply refused = (Reply)
                CompletableFuture.anyOf(pages.toArray(CompletableFuture[]::new)).join();
        assertThat(List.of(refused.status(), refused.header("Retry-After"))).containsExactly(503, "3");
        GANGWAY.with("go", "");
        assertThat(pages).map(page -> page.join().status()).containsExactlyInAnyOrder(200, 200, 200, 200, 503);
    }
}
