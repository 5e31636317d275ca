package dev.gangway.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import dev.gangway.testing.SmallDisk;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class EmbeddedSiteTest {
    @Test
    void whatWasAcknowledgedSurvivesKillAndDamageIsReportedAndKept() throws IOException {
        try (Gangway gangway = Desk.with("").start()) {
            Client before = gangway.client();
            before.get("/?add=g-user-7").ok();
            IntStream.range(10, 30).parallel().forEach(i -> before.get("/?add=n" + i)
                    .ok());
            before.get("/?note=milk&motd=hello").ok();
            gangway.server().kill();

            Client after = gangway.start().client();
            after.cookies().putAll(before.cookies());
            String added = IntStream.range(10, 30).mapToObj(i -> " n" + i).collect(joining());
            assertThat(after.get("/?note&motd").ok()).isEqualTo("note=milk motd=hello [g-user-7" + added + "]");
            gangway.server().stop();

            Path data = gangway.site().resolve("state/store/data.mv");
            String damaged = Files.readString(data, ISO_8859_1).replace("milk", "silk");
            Files.writeString(data, damaged, ISO_8859_1);
            Run refusal = Run.gangway("serve", gangway.site().path());
            assertThat(refusal.status()).isEqualTo(1);
            assertThat(refusal.err()).contains("state/store/data.mv: the store is damaged", "move the folder away");
            assertThat(Run.gangway("render", gangway.site().path(), "/?motd=new")
                            .succeeds()
                            .out())
                    .contains("motd=new");
            assertThat(Files.readString(data, ISO_8859_1)).isEqualTo(damaged);

            Files.move(data.getParent(), gangway.site().resolve("damaged"));
            assertThat(gangway.start().get("/?motd").ok()).isEqualTo("motd=None []");
        }
    }

    @Test
    void limitsHoldJustUnderAndRefuseJustOver() {
        try (Gangway gangway =
                Desk.with("limits = { sessions = 2, session-size = 100 }").start()) {
            List<Client> visitors = Stream.generate(gangway::client).limit(3).toList();
            String full = "a".repeat(100);
            visitors.get(0).get("/?add=" + full).ok();
            visitors.get(1).get("/?add=second").ok();

            assertThat(visitors.get(1).get("/").ok()).isEqualTo("[second]");
            assertThat(visitors.get(0).get("/?note=x").ok()).isEqualTo("refused [" + full + "]");
            assertThat(visitors.get(0).get("/?add=b").status()).isGreaterThanOrEqualTo(400);
            gangway.awaitLog("101 bytes, over 100", "limits.session-size");

            visitors.get(2).get("/?add=third").ok();
            assertThat(visitors.stream().map(visitor -> visitor.get("/").ok()))
                    .containsExactly("[" + full + "]", "[]", "[third]");
        }
    }

    @Test
    void aSiteWithoutRedisLoadsNoneOfItsClient() {
        try (Gangway gangway = Desk.with("")) {
            ProcessBuilder serve = Server.gangwayCommand("serve", gangway.site().path());
            String log = " -Xlog:class+load:file=" + gangway.site().resolve("classes");
            serve.environment().merge("GANGWAY_JAVA_OPTS", log, String::concat);
            gangway.start(serve).get("/?note=milk").ok();

            assertThat(gangway.site().read("classes")).contains("RedisStoreComponent");
            assertThat(gangway.site().read("classes").lines()).noneMatch(line -> line.contains("redis.clients"));
        }
    }

    @Test
    void aFullDiskRefusesWritesLosesNothingAndRecovers() {
        try (Gangway gangway = Desk.with("")) {
            SmallDisk disk = new SmallDisk(gangway, "state/store");
            Client visitor = gangway.start(disk.serve()).client();
            visitor.get("/?note=milk").ok();

            disk.fill();
            assertThat(visitor.get("/?note=" + "x".repeat(40_000)).ok()).isEqualTo("refused []");
            gangway.awaitLog("state/store has failed", "No space left");
            assertThat(gangway.get("/").ok()).isEqualTo("[]");
            Patience.eventually(() -> assertThat(visitor.get("/?note").ok()).isEqualTo("note=milk []"));

            disk.free();
            // The store's sweep may have just met the full disk, after which the store rests for a second.
            Patience.eventually(
                    () -> assertThat(gangway.client().get("/?note=tea").ok()).isEqualTo("note=tea []"));
            assertThat(visitor.get("/?note=eggs").ok()).isEqualTo("note=eggs []");
        }
    }
}
