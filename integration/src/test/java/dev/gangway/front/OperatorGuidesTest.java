package dev.gangway.front;

import static dev.gangway.testing.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Apache;
import dev.gangway.testing.Client;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Manual;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.Redis;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Runs the settings and the {@code gangway} commands of the guides for operators. Only addresses and paths are replaced. */
class OperatorGuidesTest {
    private static final Manual NGINX = new Manual("guides/nginx.md");
    private static final Manual APACHE = new Manual("guides/apache.md");
    private static final Manual PRODUCTION = new Manual("guides/production.md");
    private static final Manual CLUSTER = new Manual("guides/several-machines.md");

    private static final String ROUTE = "[[route]]\npath = '/'\ncgi = 'pid'\ncache = true\n";

    /** Each run prints another number, so an unchanged answer has come from the cache. */
    private static final String PID =
            "#!/bin/sh\nprintf 'Content-Type: text/plain\\nCache-Control: max-age=600\\n\\nrun %s' $$\n";

    /** One daemon has the listeners of all three guides. */
    @Test
    void nginxApacheAndTheHealthCheckReachTheSite() {
        String listen = NGINX.block("Connect nginx", "toml");
        String production = PRODUCTION.block("Watch the daemon", "toml");
        assertThat(APACHE.block("Connect Apache", "toml")).isEqualTo(listen);
        assertThat(production).startsWith(listen);
        String ajp = APACHE.block("Use AJP instead", "toml").replace("8009", "" + Server.freePort());
        // Under root, Apache's workers run as nobody, who is not in the socket's group.
        String settings = production
                        .replace("[listen]\n", "[listen]\nsocket-mode = '666'\n")
                        .replace("[log]", ajp.replace("[listen]\n", "") + "[log]")
                        .replace("8081", "0")
                + ROUTE;
        try (Folder run = new Folder();
                Gangway gangway = new Gangway(
                                settings.replace("/run/gangway", run.path().toString()))
                        .with("pid", PID)
                        .start();
                Nginx nginx = Nginx.with(port -> front(NGINX.block("Connect nginx", "sh"), gangway, port));
                Apache apache = Apache.with(port -> front(APACHE.block("Connect Apache", "sh"), gangway, port));
                Apache overAjp = Apache.with(port -> front(APACHE.block("Use AJP instead", "sh"), gangway, port))) {
            assertThat(nginx.get("/").ok()).startsWith("run ");
            assertThat(apache.get("/").ok()).startsWith("run ");
            assertThat(overAjp.get("/").ok()).startsWith("run ");
            assertThat(new Client(gangway.port("admin")).get("/healthz").ok()).isEqualTo("ok\n");
        }
    }

    @Test
    void aPurgeOnOneNodeReachesTheOther() {
        String first = "127.0.0.1:" + Server.freePort();
        String second = "127.0.0.1:" + Server.freePort();
        String commands = String.join("", CLUSTER.blocks("Set up two nodes", "sh"))
                .replace("10.0.0.11:9000", first)
                .replace("10.0.0.12:9000", second);
        try (Redis redis = new Redis("--requirepass", "PASSWORD").start();
                Gangway one = node(first, redis);
                Gangway two = node(second, redis);
                Nginx nginx = Nginx.with(port -> front(commands, one, port))) {
            assertThat(nginx.get("/").ok()).startsWith("run ");
            String cached = two.getByFastCgi("/", Map.of());
            assertThat(body(two.getByFastCgi("/", Map.of()))).isEqualTo(body(cached));
            gangway("purge", commands, one, "");
            eventually(() -> assertThat(body(two.getByFastCgi("/", Map.of()))).isNotEqualTo(body(cached)));
        }
    }

    private static String body(String response) {
        return response.substring(response.lastIndexOf("run "));
    }

    private static Gangway node(String address, Redis redis) {
        String settings = CLUSTER.block("Set up two nodes", "toml")
                .replace("10.0.0.11:9000", address)
                .replace("10.0.0.5:6379", "127.0.0.1:" + redis.port());
        return new Gangway(settings + ROUTE).with("pid", PID).start();
    }

    private static String front(String block, Gangway gangway, int port) {
        return gangway("front", block, gangway, " --listen=127.0.0.1:" + port);
    }

    /** Runs the block's {@code gangway} command of that name on the daemon's site, and returns what it prints. */
    private static String gangway(String name, String block, Gangway daemon, String options) {
        Matcher command = Pattern.compile("gangway (" + name + " [^|\n]*)").matcher(block);
        assertThat(command.find()).as("gangway %s in: %s", name, block).isTrue();
        String line = command.group(1)
                .strip()
                .replace("/var/lib/gangway", daemon.site().path().toString());
        return Run.gangway((Object[]) (line + options).split(" ", -1))
                .succeeds()
                .out();
    }
}
