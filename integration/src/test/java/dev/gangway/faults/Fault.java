package dev.gangway.faults;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.testing.Client;
import dev.gangway.testing.Misbehaviour;
import dev.gangway.testing.Narrow;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Redis;
import dev.gangway.testing.Reply;
import dev.gangway.testing.Run;
import dev.gangway.testing.ScriptedBackend;
import java.io.IOException;
import java.io.PushbackInputStream;
import java.net.Socket;
import java.net.SocketException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;

/** What is done to the site under load. Each shows that it has struck, and undoes what would not mend by itself. */
enum Fault {
    KILL_WORKERS(Harm.REFUSALS) {
        @Override
        void strike(Arena arena, Random random) {
            List<ProcessHandle> workers = arena.workers();
            assertThat(workers).isNotEmpty().allSatisfy(ProcessHandle::destroyForcibly);
            awaitEnd(workers);
        }
    },
    HANG_WORKERS(Harm.NONE) {
        @Override
        void strike(Arena arena, Random random) {
            assertThat(arena.nginx().get("/hang").ok()).isEqualTo("<p>fallback</p><p>fallback</p>\n");
        }
    },
    FLOOD_STDOUT(Harm.NONE) {
        @Override
        void strike(Arena arena, Random random) {
            assertThat(arena.nginx().get("/flood").ok()).isEqualTo("<p>fallback</p><p>fallback</p>\n");
            arena.gangway.awaitLog("limits.fragment");
        }
    },
    FLOOD_STDERR(Harm.NONE) {
        @Override
        void strike(Arena arena, Random random) {
            assertThat(arena.nginx().get("/cgi-bin/complain").ok()).isEqualTo("done\n");
            assertThat(arena.nginx().get("/complain").ok()).isEqualTo("done\n");
        }
    },
    CUT_UPLOADS(Harm.NONE) {
        @Override
        void strike(Arena arena, Random random) throws IOException {
            for (Client client : waysIn(arena)) {
                try (Socket socket = ask(client, "POST /cgi-bin/witness HTTP/1.1\r\nContent-Length: 2000000")) {
                    socket.getOutputStream().write(new byte[random.nextInt(2_000_000)]);
                    socket.setSoLinger(random.nextBoolean(), 0);
                }
            }
        }
    },
    CUT_DOWNLOADS(Harm.NONE) {
        @Override
        void strike(Arena arena, Random random) throws IOException {
            for (Client client : waysIn(arena)) {
                try (Socket socket = ask(client, "GET /cgi-bin/count?inf HTTP/1.1")) {
                    socket.getInputStream().skipNBytes(1 + random.nextInt(2_000_000));
                    socket.setSoLinger(random.nextBoolean(), 0);
                }
            }
        }
    },
    FILL_MEMORY(Harm.NONE) {
        @Override
        void strike(Arena arena, Random random) throws IOException {
            List<Socket> slow = new ArrayList<>();
            try {
                // More than the whole heap, in pages that share nothing.
                while (slow.size() < 36) {
                    Socket socket = Narrow.socket(arena.gangway.port("http"));
                    slow.add(socket);
                    socket.getOutputStream().write("GET /bulk HTTP/1.0\r\n\r\n".getBytes(US_ASCII));
                    assertThat(socket.getInputStream().readNBytes(12))
                            .asString(US_ASCII)
                            .endsWith(" 200");
                }
                arena.gangway.awaitLog("the memory budget", "a reply");
                assertThatThrownBy(slow.get(0).getInputStream()::readAllBytes).isInstanceOf(SocketException.class);
            } finally {
                for (Socket socket : slow) {
                    socket.close();
                }
            }
        }
    },

    SWAP_BUNDLES(Harm.NONE) {
        @Override
        void strike(Arena arena, Random random) {
            List<String> bundles = new ArrayList<>(List.of("pgi", "cgi", "backend", "pgi"));
            Collections.shuffle(bundles, random);
            List<ProcessHandle> workers = arena.workers();
            String updates =
                    bundles.stream().map(name -> "update dev.gangway." + name).collect(joining("; "));
            Run.gangway("shell", arena.gangway.site().path(), "-c", updates).succeeds();
            awaitEnd(workers);
        }
    },
    BACKENDS_MISBEHAVE(Harm.NONE) {
        @Override
        void strike(Arena arena, Random random) {
            arena.backends.forEach((name, backend) -> {
                for (Misbehaviour misbehaviour : Misbehaviour.values()) {
                    // Silence would take the whole timeout, which here must be long enough for a loaded machine.
                    if (misbehaviour.status() == 502) {
                        String path = "/" + name + "/" + misbehaviour;
                        backend.on(path, misbehaviour);
                        assertThat(arena.nginx().get(path).status()).as(path).isEqualTo(502);
                    }
                }
            });
        }
    },
    ABANDON_BACKENDS(Harm.NONE) {
        @Override
        void strike(Arena arena, Random random) throws IOException {
            for (String name : arena.backends.keySet()) {
                CompletableFuture<Void> dropped = new CompletableFuture<>();
                arena.backends.get(name).on("/" + name + "/endless", call -> {
                    try {
                        call.open(200, "Content-Type: application/octet-stream");
                        while (true) {
                            call.write("more".repeat(4096));
                        }
                    } finally {
                        dropped.complete(null);
                    }
                });
                try (Socket socket = ask(arena.nginx().client(), "GET /" + name + "/endless HTTP/1.1")) {
                    socket.getInputStream().skipNBytes(1 + random.nextInt(2_000_000));
                }
                assertThat(dropped).succeedsWithin(Patience.LIMIT);
            }
        }
    },
    RESTART_BACKENDS(Harm.REFUSALS) {
        @Override
        void strike(Arena arena, Random random) {
            arena.backends.values().forEach(ScriptedBackend::close);
            for (String name : arena.backends.keySet()) {
                assertThat(arena.nginx()
                                .client()
                                .post("/" + name + "/echo", "a")
                                .status())
                        .isEqualTo(502);
                arena.gangway.awaitLog("backend " + name, "cannot be reached");
            }
            linger(random);
            arena.backends.values().forEach(ScriptedBackend::start);
        }
    },
    FILL_SPOOL(Harm.REFUSALS) {
        @Override
        void strike(Arena arena, Random random) {
            arena.spool.fill();
            // Larger than all that the crowd's own uploads can give back meanwhile.
            assertThat(arena.nginx()
                            .client()
                            .send("POST", "/cgi-bin/witness", new byte[4 << 20])
                            .status())
                    .isIn(502, 503);
            arena.gangway.awaitLog("cannot be spooled");
            linger(random);
            arena.spool.free();
        }
    },
    EXHAUST_DESCRIPTORS(Harm.CUTS) {
        @Override
        void strike(Arena arena, Random random) throws IOException {
            List<Socket> hogs = new ArrayList<>();
            try {
                while (hogs.size() < 2 * Arena.DESCRIPTORS) {
                    hogs.add(arena.gangway.client().connect());
                }
                arena.gangway.awaitLog("Too many open files");
                arena.workers().stream().limit(random.nextInt(4)).forEach(ProcessHandle::destroyForcibly);
                linger(random);
            } finally {
                for (Socket hog : hogs) {
                    hog.close();
                }
            }
            Patience.eventually(() -> assertThat(arena.descriptors()).hasSizeLessThan(Arena.DESCRIPTORS / 2));
            Patience.eventually(() -> arena.gangway.get("/cgi-bin/count?1").ok());
        }
    },
    RESTART_NGINX(Harm.CUTS) {
        @Override
        void strike(Arena arena, Random random) {
            arena.nginx().restart();
        }
    },
    RESTART_REDIS(Harm.REFUSALS) {
        @Override
        void strike(Arena arena, Random random) {
            Redis redis = arena.redis.orElseThrow();
            arena.backends
                    .get("http")
                    .on("/http/public", call -> call.respond(200, "public", "Cache-Control: public, max-age=60"));
            redis.kill();
            assertThat(arena.nginx()
                            .get("/http/public", "Cookie: gangway=" + "a".repeat(32))
                            .ok())
                    .isEqualTo("public");
            assertThat(arena.nginx().get("/").ok()).startsWith("<me>nobody</me><news>ships</news>");
            linger(random);
            redis.start();
        }
    },
    KILL_DAEMON(Harm.CUTS) {
        @Override
        void strike(Arena arena, Random random) throws IOException {
            try (Socket waiting = ask(arena.gangway.client(), "GET /cgi-bin/wait HTTP/1.1")) {
                assertThat(waiting.getInputStream().read()).isEqualTo('H');
                linger(random);
                arena.gangway.server().kill();
            }
            List<ProcessHandle> orphans = arena.programs();
            assertThat(orphans).isNotEmpty();
            arena.startDaemon();
            Patience.eventually(() -> assertThat(arena.programs()).doesNotContainAnyElementsOf(orphans));
        }
    },
    TERMINATE_DAEMON(Harm.CUTS) {
        @Override
        void strike(Arena arena, Random random) throws IOException {
            try (Socket waiting = ask(arena.gangway.client(), "GET /cgi-bin/wait HTTP/1.1")) {
                PushbackInputStream in = new PushbackInputStream(waiting.getInputStream());
                in.unread(in.read());
                arena.gangway.server().process().destroy();
                linger(random);
                arena.gangway.with("cgi-bin/go", "");
                assertThat(Reply.read(in, false).ok()).isEqualTo("waiting\ndone\n");
            }
            assertThat(arena.gangway.server().stop()).isZero();
            assertThat(arena.programs()).isEmpty();
            Files.delete(arena.gangway.site().resolve("cgi-bin/go"));
            arena.startDaemon();
        }
    };

    final Harm harm;

    Fault(Harm harm) {
        this.harm = harm;
    }

    abstract void strike(Arena arena, Random random) throws IOException;

    boolean endsTheDaemon() {
        return this == KILL_DAEMON || this == TERMINATE_DAEMON;
    }

    /** Lets the fault last a while. Nothing depends on how long. */
    private static void linger(Random random) {
        LockSupport.parkNanos(Duration.ofMillis(100 + random.nextInt(500)).toNanos());
    }

    private static void awaitEnd(List<ProcessHandle> processes) {
        Patience.eventually(() -> assertThat(processes).noneMatch(ProcessHandle::isAlive));
    }

    /** nginx takes in a whole upload before it passes it on, so only Gangway's own port sees one cut. */
    private static List<Client> waysIn(Arena arena) {
        Client direct = arena.gangway.client();
        return List.of(direct, arena.nginx().client(), direct, direct);
    }

    private static Socket ask(Client client, String head) throws IOException {
        Socket socket = client.connect();
        socket.getOutputStream().write((head + "\r\nHost: localhost\r\n\r\n").getBytes(US_ASCII));
        return socket;
    }
}
