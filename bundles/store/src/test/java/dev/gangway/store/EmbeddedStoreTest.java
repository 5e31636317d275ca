package dev.gangway.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.api.store.Session;
import dev.gangway.api.store.SessionId;
import dev.gangway.api.text.Key;
import dev.gangway.internal.store.Quota;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What only the embedded store does. What it shares with Redis is in the contract test, under integration/. */
class EmbeddedStoreTest {
    private static final Session ANN = new Session(Set.of(new Key("g-user-7")), Map.of("basket", "3 apples"));
    private static final Instant START = Instant.parse("2026-12-20T00:00:00Z");

    private final AtomicReference<Instant> now = new AtomicReference<>(START);
    private final SessionId id = SessionId.random();
    private volatile Quota quota = new Quota(Duration.ofMinutes(30), 100_000, 64 << 10);

    @TempDir
    Path folder;

    @Test
    void answersFromMemoryWithoutWriting() throws IOException {
        try (EmbeddedStore store = open()) {
            store.create(id, ANN).join();
            byte[] before = Files.readAllBytes(folder.resolve(StoreFile.DATA));
            pass(Duration.ofSeconds(30));

            assertThat(store.load(id)).isCompletedWithValue(Optional.of(ANN));
            assertThat(store.load(SessionId.random())).isCompletedWithValue(Optional.empty());
            store.sweep().join();
            assertThat(folder.resolve(StoreFile.DATA)).hasBinaryContent(before);
        }
    }

    @Test
    void keepsTenThousandVisitorsInMemory() {
        List<SessionId> ids = Stream.generate(SessionId::random).limit(10_000).toList();
        try (EmbeddedStore store = open()) {
            ids.stream().map(each -> store.create(each, ANN)).toList().forEach(CompletableFuture::join);

            assertThat(ids).allMatch(each -> store.load(each).isDone());
        }
    }

    @Test
    void readsBackMoreThanMemoryHolds() {
        Map<SessionId, Session> large = new HashMap<>();
        try (EmbeddedStore store = open()) {
            for (int i = 0; i < 500; i++) {
                large.put(SessionId.random(), new Session(Set.of(), Map.of("n" + i, "x".repeat(60_000))));
            }
            large.entrySet().stream()
                    .map(each -> store.create(each.getKey(), each.getValue()))
                    .toList()
                    .forEach(CompletableFuture::join);

            large.forEach((each, session) -> assertThat(store.load(each).join()).contains(session));
        }
    }

    @Test
    void useKeepsASessionAliveAndIdlenessEndsIt() {
        try (EmbeddedStore store = open()) {
            store.create(id, ANN).join();
            for (int i = 0; i < 3; i++) {
                pass(Duration.ofMinutes(30));
                assertThat(store.load(id).join()).contains(ANN);
            }
            pass(Duration.ofMinutes(30).plusMillis(1));
            assertThat(store.load(id).join()).isEmpty();
            store.sweep().join();
        }
        try (StoreFile file = StoreFile.open(folder)) {
            assertThat(file.records().count("s/") + file.records().count("u/")).isZero();
        }
    }

    @Test
    void aUseOutlivesACrashOnceItHasBeenSwept(@TempDir Path crashed) throws IOException {
        try (EmbeddedStore store = open()) {
            store.create(id, ANN).join();
            pass(Duration.ofMinutes(20));
            store.load(id).join();
            store.sweep().join();
            Files.copy(folder.resolve(StoreFile.DATA), crashed.resolve(StoreFile.DATA));
        }
        folder = crashed;
        pass(Duration.ofMinutes(30));
        try (EmbeddedStore store = open()) {
            assertThat(store.load(id).join()).contains(ANN);
        }
    }

    @Test
    void aStopKeepsEvenTheLatestUseAndTheOrderOfIdleness() {
        SessionId idler = SessionId.random();
        quota = new Quota(quota.idle(), 2, quota.sessionSize());
        try (EmbeddedStore store = open()) {
            store.create(id, ANN).join();
            pass(Duration.ofSeconds(1));
            store.create(idler, ANN).join();
            pass(Duration.ofSeconds(1));
            store.load(id).join();
        }
        try (EmbeddedStore store = open()) {
            store.create(SessionId.random(), ANN).join();

            assertThat(store.load(idler).join()).isEmpty();
            assertThat(store.load(id).join()).contains(ANN);
        }
    }

    @Test
    void keepsOnlyTheHashOfAnId() throws IOException {
        try (EmbeddedStore store = open()) {
            store.create(id, ANN).join();
        }
        assertThat(Files.readString(folder.resolve(StoreFile.DATA), ISO_8859_1))
                .contains(id.hash())
                .doesNotContain(id.cookie());
    }

    @Test
    void aCallAfterTheStopIsRefused() {
        EmbeddedStore store = open();
        store.close();

        assertThatThrownBy(store.create(id, ANN)::join).hasMessageContaining("the store has stopped");
    }

    /** The fixture was written by the first release. It must never be written again. */
    @Test
    void opensVersionOne() throws IOException {
        for (String name : List.of(StoreFile.DATA, StoreFile.SEAL)) {
            try (InputStream in = getClass().getResourceAsStream("/version-1/" + name)) {
                Files.copy(in, folder.resolve(name));
            }
        }
        try (EmbeddedStore store = open()) {
            assertThat(store.load(new SessionId("a".repeat(32))).join()).contains(ANN);
            assertThat(store.load(new SessionId("b".repeat(32))).join()).isEmpty();
            assertThat(store.telegram("motd").join()).contains("caf\u00c3\u00a9");
            store.create(id, ANN).join();
        }
    }

    /** Version 0.1 writes only {@code s/} and {@code u/} records, and leaves any other as it is. */
    @Test
    void whatVersionZeroOneStartedOrUsedIsNotProvisional() {
        SessionId started = SessionId.random();
        SessionId unused = SessionId.random();
        quota = new Quota(quota.idle(), 3, quota.sessionSize());
        try (EmbeddedStore store = open()) {
            store.create(id, Session.EMPTY).join();
            pass(Duration.ofSeconds(1));
            store.create(unused, Session.EMPTY).join();
        }
        try (StoreFile file = StoreFile.open(folder)) {
            file.records().put("u/" + id.hash(), Long.toString(START.toEpochMilli() + 1));
            file.records().put("s/" + started.hash(), "");
            file.records().put("u/" + started.hash(), Long.toString(START.toEpochMilli()));
            file.records().commit();
        }

        try (EmbeddedStore store = open()) {
            store.create(SessionId.random(), ANN).join();

            assertThat(Stream.of(started, id, unused)
                            .map(each -> store.load(each).join().isPresent()))
                    .containsExactly(true, true, false);
        }
        try (StoreFile file = StoreFile.open(folder)) {
            assertThat(file.records().count("p/")).isZero();
        }
    }

    private EmbeddedStore open() {
        return new EmbeddedStore(() -> StoreFile.open(folder), () -> quota, now::get);
    }

    private void pass(Duration time) {
        now.updateAndGet(then -> then.plus(time));
    }
}
