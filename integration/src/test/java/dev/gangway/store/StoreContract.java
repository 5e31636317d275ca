package dev.gangway.store;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.gangway.api.io.Futures;
import dev.gangway.api.status.Metric;
import dev.gangway.api.store.Purge;
import dev.gangway.api.store.Session;
import dev.gangway.api.store.SessionId;
import dev.gangway.api.store.Store;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Failure;
import dev.gangway.internal.store.Quota;
import dev.gangway.testing.Patience;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What {@link Store} promises. It is run against each store. */
public abstract class StoreContract {
    protected static final Session ANN = new Session(Set.of(new Key("g-user-7")), Map.of("basket", "3 apples"));
    protected static final Session BOB = new Session(Set.of(new Key("g-user-8")), Map.of());
    protected static final Purge NEWS = new Purge.Tag(new Key("news"));

    protected static final Session GUEST = new Session(Set.of(new Key("g-skin-dark")), Map.of("token", "1"));
    private static final String EVERY_OCTET =
            IntStream.range(0, 256).mapToObj(Character::toString).collect(joining());

    protected final SessionId id = SessionId.random();
    protected final Deque<AutoCloseable> opened = new ArrayDeque<>();
    protected volatile Quota quota = new Quota(Duration.ofMinutes(30), 1_000, 1_000);
    protected Store store;

    /** Opens the test's store, with what it held before, and adds it to {@link #opened}. */
    protected abstract Store open();

    /** The stores that share this one's data, itself among them. */
    protected abstract List<Store> nodes();

    @BeforeEach
    final void openStore() {
        store = open();
    }

    @AfterEach
    final void closeAll() throws Exception {
        while (!opened.isEmpty()) {
            opened.pop().close();
        }
    }

    @Test
    final void keepsEachSessionApart() {
        SessionId other = SessionId.random();
        store.create(id, ANN).join();
        store.create(other, Session.EMPTY).join();

        assertThat(store.load(id).join()).contains(ANN);
        assertThat(store.load(other).join()).contains(Session.EMPTY);
        assertThat(store.load(SessionId.random()).join()).isEmpty();
        assertThat(store.report().trouble()).isEmpty();
    }

    @Test
    final void endsTheSessionsOfOneUserAndNoOthers() throws Exception {
        quota = new Quota(Duration.ofMinutes(30), 5_000, 1_000);
        Key user = new Key("g-user-7");
        List<Session> owned = List.of(
                ANN,
                new Session(Set.of(), Map.of(Session.OWNER, "g-user-7")),
                new Session(BOB.preferons(), Map.of(Session.OWNER, "g-user-7", "basket", "")));
        List<Session> others = List.of(
                BOB,
                Session.EMPTY,
                new Session(Set.of(new Key("g-user-70"), new Key("x-g-user-7")), Map.of()),
                new Session(ANN.preferons(), Map.of(Session.OWNER, "g-user-70")),
                new Session(Set.of(), Map.of("a|owner", "g-user-7", "note", " |owner=g-user-7 g-user-7 ")));
        List<Session> kinds = Stream.concat(owned.stream(), others.stream()).toList();
        Map<SessionId, Session> all = new HashMap<>();
        for (int round = 0; round < 150; round++) {
            Map<SessionId, Session> batch =
                    kinds.stream().collect(Collectors.toMap(kind -> SessionId.random(), kind -> kind));
            batch.entrySet().stream()
                    .map(each -> store.create(each.getKey(), each.getValue()))
                    .toList()
                    .forEach(CompletableFuture::join);
            all.putAll(batch);
        }

        assertThat(store.endSessionsOf(user).join()).isEqualTo(150 * owned.size());

        Store node = nodes().get(nodes().size() - 1);
        all.forEach((each, session) ->
                assertThat(node.load(each).join().isPresent()).as("%s", session).isEqualTo(others.contains(session)));
        closeAll();
        assertThat(open().endSessionsOf(user).join()).isZero();
    }

    @Test
    final void keepsEveryOctetAcrossARestart() throws Exception {
        Session odd = new Session(Set.of(), Map.of(EVERY_OCTET, EVERY_OCTET, "", ""));
        store.create(id, odd).join();
        store.setTelegram(EVERY_OCTET, EVERY_OCTET).join();
        closeAll();
        store = open();

        assertThat(store.load(id).join()).contains(odd);
        assertThat(store.telegram(EVERY_OCTET).join()).contains(EVERY_OCTET);
    }

    @Test
    final void changesASession() {
        store.create(id, ANN).join();

        assertThat(replace(id, id, BOB).join()).contains(new Store.Revision(id, BOB));
        assertThat(store.load(id).join()).contains(BOB);
    }

    @Test
    final void aMovedSessionIsGoneFromItsOldId() {
        SessionId next = SessionId.random();
        store.create(id, ANN).join();
        replace(id, next, ANN).join();

        assertThat(store.load(id).join()).isEmpty();
        assertThat(store.load(next).join()).contains(ANN);
    }

    @Test
    final void anUnknownOrDeletedIdIsNeverAdopted() {
        assertThat(replace(id, id, ANN).join()).isEmpty();
        store.create(id, ANN).join();
        store.delete(id).join();
        store.delete(id).join();

        assertThat(replace(id, id, ANN).join()).isEmpty();
        assertThat(store.load(id).join()).isEmpty();
    }

    @Test
    final void changesAtTheSameTimeLoseNothing() {
        List<Store> nodes = nodes();
        store.create(id, Session.EMPTY).join();

        IntStream.range(0, 100)
                .parallel()
                .mapToObj(i -> nodes.get(i % nodes.size()).update(id, session -> {
                    String tally = session.telegrams().getOrDefault("tally", "") + "|";
                    return new Store.Revision(id, new Session(Set.of(), Map.of("tally", tally)));
                }))
                .toList()
                .forEach(CompletableFuture::join);

        assertThat(store.load(id).join().orElseThrow().telegrams()).containsEntry("tally", "|".repeat(100));
    }

    @Test
    final void ofMovesAtTheSameTimeOnlyOneFindsTheSession() {
        List<Store> nodes = nodes();
        store.create(id, ANN).join();

        List<CompletableFuture<Optional<Store.Revision>>> moves = IntStream.range(0, 20)
                .mapToObj(i -> nodes.get(i % nodes.size())
                        .update(id, session -> new Store.Revision(SessionId.random(), session)))
                .toList();

        assertThat(moves.stream().flatMap(move -> move.join().stream())).hasSize(1);
    }

    @Test
    final void aChangeThatThrowsFailsAlone() {
        store.create(id, ANN).join();

        assertFails(
                store.update(id, session -> new Store.Revision(id, new Session(Set.of(new Key("?")), Map.of()))),
                500,
                "not a key");
        assertThat(store.load(id).join()).contains(ANN);
        assertThat(store.report().trouble()).isEmpty();
    }

    @Test
    final void aSessionMayBeJustAsLargeAsTheLimit() {
        Session full = new Session(Set.of(), Map.of("k", "\0".repeat(999)));
        Session over = new Session(Set.of(new Key("p")), full.telegrams());
        SessionId next = SessionId.random();
        store.create(id, full).join();

        assertFails(store.create(next, over), 413, "1001 bytes, over 1000; store less, or raise limits.session-size");
        assertFails(replace(id, next, over), 413, "limits.session-size");
        assertThat(store.load(id).join()).contains(full);
        assertThat(store.load(next).join()).isEmpty();
    }

    @Test
    final void atTheLimitTheLongestIdleGoes() {
        quota = new Quota(quota.idle(), 3, 1_000);
        List<SessionId> ids = Stream.generate(SessionId::random).limit(5).toList();
        ids.subList(0, 3).forEach(each -> store.create(each, ANN).join());
        assertThat(store.load(ids.get(0)).join()).isPresent();
        replace(ids.get(2), ids.get(3), BOB).join();
        store.create(ids.get(4), BOB).join();

        assertThat(ids.stream().map(each -> store.load(each).join().isPresent()))
                .containsExactly(true, false, false, true, true);
    }

    @Test
    final void aFloodEndsOnlySessionsThatNeverCameBackAndHoldNoUser() throws Exception {
        quota = new Quota(quota.idle(), 6, 1_000);
        SessionId user = created(ANN);
        SessionId returned = created(GUEST);
        SessionId loggedIn = SessionId.random();
        SessionId written = created(GUEST);
        SessionId moved = SessionId.random();
        store.load(returned).join();
        replace(created(GUEST), loggedIn, BOB).join();
        replace(written, written, Session.EMPTY).join();
        replace(created(GUEST), moved, GUEST).join();
        closeAll();
        store = open();

        List<SessionId> flood = Stream.generate(() -> created(GUEST)).limit(20).toList();

        assertThat(live(List.of(user, returned, loggedIn, written, moved))).containsExactly(user, returned, loggedIn);
        assertThat(live(flood)).isEqualTo(flood.subList(17, 20));
        assertThat(evictions()).containsExactly(19L, 0L);
        Patience.eventually(() -> assertThat(metric(store, "sessions")).containsExactly(6L));
    }

    @Test
    final void aFloodTakesOnlyOnePlaceInAStoreThatIsFullOfUsers() {
        quota = new Quota(quota.idle(), 3, 1_000);
        List<SessionId> users = Stream.generate(() -> created(ANN)).limit(3).toList();

        List<SessionId> flood = Stream.generate(() -> created(GUEST)).limit(5).toList();

        assertThat(live(users)).isEqualTo(users.subList(1, 3));
        assertThat(live(flood)).containsExactly(flood.get(4));
        assertThat(evictions()).containsExactly(4L, 1L);
    }

    @Test
    final void anIdleSessionEnds() {
        quota = new Quota(Duration.ofMillis(50), 1_000, 1_000);
        store.create(id, ANN).join();

        // Looking is a use, so it must not look too often.
        await().pollInterval(Duration.ofMillis(100))
                .atMost(Patience.LIMIT)
                .until(() -> store.load(id).join().isEmpty());
        assertThat(replace(id, id, BOB).join()).isEmpty();
    }

    @Test
    final void setsAndDeletesGlobalTelegrams() {
        assertThat(store.telegram("motd").join()).isEmpty();
        store.setTelegram("motd", "hello").join();
        assertThat(store.telegram("motd").join()).contains("hello");
        store.setTelegram("motd", "").join();
        assertThat(store.telegram("motd").join()).contains("");

        assertThat(store.deleteTelegram("motd").join()).isTrue();
        assertThat(store.deleteTelegram("motd").join()).isFalse();
        assertThat(store.telegram("motd").join()).isEmpty();
    }

    @Test
    final void globalTelegramsAreBoundedInSizeAndNumber() {
        quota = new Quota(quota.idle(), 2, 10);
        store.setTelegram("", "0123456789").join();
        store.setTelegram("b", "").join();

        assertFails(store.setTelegram("b", "0123456789"), 413, "limits.session-size");
        assertFails(store.setTelegram("c", ""), 413, "limits.sessions");
        store.setTelegram("b", "changed").join();
        store.deleteTelegram("").join();
        store.setTelegram("c", "").join();
        assertThat(store.telegram("b").join()).contains("changed");
    }

    @Test
    final void aPurgeReachesThisNodeAtOnceAndEveryNodeOnce() {
        List<Store> nodes = nodes();
        List<Purge> here = observe(store);
        List<List<Purge>> everywhere =
                nodes.stream().map(StoreContract::observe).toList();
        List<Purge> purges = List.of(NEWS, new Purge.Porthole(new Key("clock")), new Purge.All());

        for (Purge purge : purges) {
            CompletableFuture<Void> sent = store.purge(purge);
            assertThat(here).endsWith(purge);
            sent.join();
        }
        Patience.eventually(() -> assertThat(everywhere).containsOnly(purges));
    }

    @Test
    final void anObserverCanLeave() {
        List<Purge> seen = new CopyOnWriteArrayList<>();
        store.onPurge(seen::add).close();
        store.purge(NEWS).join();

        assertThat(seen).isEmpty();
    }

    protected final SessionId created(Session session) {
        SessionId fresh = SessionId.random();
        store.create(fresh, session).join();
        return fresh;
    }

    protected final List<SessionId> live(List<SessionId> ids) {
        return ids.stream().filter(each -> store.load(each).join().isPresent()).toList();
    }

    /** Of provisional sessions, and of established ones. */
    private List<Long> evictions() {
        return metric(store, "session.evictions");
    }

    protected static List<Long> metric(Store node, String name) {
        return node.report().metrics().stream()
                .filter(metric -> metric.name().equals(name))
                .map(Metric::value)
                .toList();
    }

    protected static List<Purge> observe(Store node) {
        List<Purge> seen = new CopyOnWriteArrayList<>();
        node.onPurge(seen::add);
        return seen;
    }

    protected static Failure assertFails(CompletableFuture<?> call, int status, String words) {
        Throwable thrown = call.handle((value, failure) -> failure).join();
        assertThat(thrown).as("the failure").isNotNull();
        assertThat(Futures.cause(thrown)).isInstanceOf(Failure.class).hasMessageContaining(words);
        Failure failure = (Failure) Futures.cause(thrown);
        assertThat(failure.status()).isEqualTo(status);
        return failure;
    }

    protected final CompletableFuture<Optional<Store.Revision>> replace(SessionId from, SessionId to, Session session) {
        return store.update(from, old -> new Store.Revision(to, session));
    }
}
