package dev.gangway.store.redis;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.store.Purge;
import dev.gangway.api.store.Session;
import dev.gangway.api.store.SessionId;
import dev.gangway.api.store.Store;
import dev.gangway.api.text.Key;
import dev.gangway.internal.store.Quota;
import dev.gangway.testing.Redis;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/**
 * Measures what each call of the store costs, for docs/reference/cluster.md. It is no part of the suite:
 * {@code mvn package -Dtest=RedisCosts}.
 */
class RedisCosts {
    private static final int SESSIONS = 10_000;
    private static final Quota QUOTA = new Quota(Duration.ofMinutes(30), 100_000, 64 << 10);
    private static final Session TYPICAL =
            new Session(Set.of(new Key("g-user-12345"), new Key("g-skin-dark")), Map.of("basket", "x".repeat(100)));

    @RegisterExtension
    static final Redis REDIS = new Redis("--appendfsync", "everysec");

    @Test
    void measure(@TempDir Path state) {
        List<SessionId> ids = Stream.generate(SessionId::random).limit(SESSIONS).toList();
        Endpoint endpoint = new Endpoint(RedisUrl.parse(REDIS.url()).orElseThrow(), Optional.empty());
        try (RedisStore store =
                new RedisStore(endpoint, "gangway:", new NodeFile(state.resolve("node")), () -> QUOTA)) {
            double empty = info("memory", "used_memory");
            System.out.println("| call | one at a time | Redis's CPU | calls a second, 64 at once | commands |");
            row("create", i -> store.create(ids.get(i), TYPICAL));
            double full = info("memory", "used_memory");
            row("load", i -> store.load(ids.get(i)));
            row("update", i -> store.update(ids.get(i), session -> new Store.Revision(ids.get(i), session)));
            row("set a global telegram", i -> store.setTelegram("t" + i, "value"));
            row("get a global telegram", i -> store.telegram("t" + i));
            row("purge", i -> store.purge(new Purge.Tag(new Key("news"))));
            System.out.printf("%.0f bytes of Redis's memory a session%n", (full - empty) / SESSIONS);
        }
    }

    private static void row(String name, IntFunction<CompletableFuture<?>> call) {
        seconds(call, 64);
        double alone = seconds(call, 1);
        REDIS.cli("CONFIG", "RESETSTAT");
        double before = cpu();
        double together = seconds(call, 64);
        double cpu = cpu() - before;
        String commands = new TreeMap<>(REDIS.allCommands())
                .entrySet().stream()
                        .filter(each -> each.getValue() >= SESSIONS)
                        .map(each ->
                                each.getValue() / SESSIONS + " " + each.getKey().toUpperCase(Locale.ROOT))
                        .collect(joining(", "));
        System.out.printf(
                "| %s | %.0f µs | %.0f µs | %,.0f | %s |%n",
                name, alone * 1e6 / SESSIONS, cpu * 1e6 / SESSIONS, SESSIONS / together, commands);
    }

    private static double seconds(IntFunction<CompletableFuture<?>> call, int atOnce) {
        Deque<CompletableFuture<?>> underWay = new ArrayDeque<>();
        long start = System.nanoTime();
        for (int i = 0; i < SESSIONS; i++) {
            underWay.add(call.apply(i));
            if (underWay.size() == atOnce) {
                underWay.remove().join();
            }
        }
        underWay.forEach(CompletableFuture::join);
        return (System.nanoTime() - start) / 1e9;
    }

    private static double cpu() {
        return info("cpu", "used_cpu_sys") + info("cpu", "used_cpu_user");
    }

    private static double info(String section, String name) {
        return REDIS.cli("INFO", section)
                .lines()
                .filter(line -> line.startsWith(name + ":"))
                .mapToDouble(line -> Double.parseDouble(line.substring(name.length() + 1)))
                .findFirst()
                .orElseThrow();
    }
}
