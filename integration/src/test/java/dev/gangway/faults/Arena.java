package dev.gangway.faults;

import dev.gangway.testing.ClassArchive;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.Redis;
import dev.gangway.testing.Run;
import dev.gangway.testing.ScriptedBackend;
import dev.gangway.testing.SmallDisk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Where faults happen: nginx, a daemon with few descriptors and a small spool folder, and perhaps Redis. */
final class Arena implements AutoCloseable {
    static final int DESCRIPTORS = 256;

    final Optional<Redis> redis;
    final Gangway gangway = new Gangway("");
    final SmallDisk spool = new SmallDisk(gangway, "state/spool");
    final Map<String, ScriptedBackend> backends =
            Map.of("http", ScriptedBackend.http(), "fastcgi", ScriptedBackend.fastCgi());
    private Nginx nginx;

    Arena(boolean withRedis) {
        redis = withRedis ? Optional.of(new Redis()) : Optional.empty();
        Run.of("cp", "-R", "src/test/resources/faults/.", gangway.site().path().toString())
                .succeeds();
        String store = redis.map(server -> "\n[store]\nredis = \"" + server.url() + "\"\n")
                .orElse("");
        StringBuilder settings = new StringBuilder(gangway.site().read("gangway.toml") + store);
        backends.forEach((name, backend) -> {
            backend.on(
                    "/" + name + "/echo",
                    call -> call.respond(200, Base64.getEncoder().encodeToString(call.body())));
            settings.append(backend.table(name)).append("timeout = \"50s\"\n");
        });
        gangway.with("gangway.toml", settings.toString());
    }

    void start() {
        redis.ifPresent(Redis::start);
        startDaemon();
        nginx = Nginx.inFrontOf(gangway);
    }

    void startDaemon() {
        // Loading a class may need a descriptor, and an archive would hide what happens when there is none.
        gangway.start(ClassArchive.without(spool.serve("prlimit", "--nofile=" + DESCRIPTORS)));
    }

    Nginx nginx() {
        return nginx;
    }

    /** The live processes that run in the site's folders, whoever their parent is by now. */
    List<ProcessHandle> programs() {
        return ProcessHandle.allProcesses()
                .filter(process -> link(Path.of("/proc/" + process.pid() + "/cwd"))
                        .startsWith(gangway.site().path() + "/"))
                .toList();
    }

    /** The daemon's children that are wide-mode workers. */
    List<ProcessHandle> workers() {
        return gangway.server()
                .process()
                .children()
                .filter(child -> child.info().commandLine().orElse("").matches(".*/portholes/(me|ledger)"))
                .toList();
    }

    /** What the daemon has open. Java opens its jars and random devices once, whenever it first needs them. */
    List<String> descriptors() {
        return Folder.io(() -> {
            try (Stream<Path> all =
                    Files.list(Path.of("/proc/" + gangway.server().process().pid() + "/fd"))) {
                return all.map(Arena::link)
                        .filter(target -> !target.matches("|.*\\.jar|/dev/u?random"))
                        .sorted()
                        .toList();
            }
        });
    }

    /** How many connections the daemon's pool holds at the moment, and its subscription. */
    long redisConnections() {
        return redis.map(server -> server.cli("CLIENT", "LIST").lines().count() - 1)
                .orElse(0L);
    }

    @Override
    public void close() {
        Nginx front = nginx;
        Redis store = redis.orElse(null);
        try (store;
                gangway;
                front) {
            gangway.server().stop();
        } finally {
            backends.values().forEach(ScriptedBackend::close);
        }
    }

    private static String link(Path path) {
        try {
            return Files.readSymbolicLink(path).toString();
        } catch (IOException gone) {
            return "";
        }
    }
}
