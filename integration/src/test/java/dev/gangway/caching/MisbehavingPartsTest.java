package dev.gangway.caching;

import static dev.gangway.testing.Patience.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Misbehaviour;
import dev.gangway.testing.Reply;
import dev.gangway.testing.ScriptedBackend;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** What the cache and ESI make of each way in which a back end can fail. The pages themselves come from one that is well. */
class MisbehavingPartsTest {
    private static final String ESI = "Surrogate-Control: content=\"ESI/1.0\"";

    @RegisterExtension
    static final Application PAGES = new Application().on("/spare", "spare");

    @RegisterExtension
    static final ScriptedBackend HTTP = ScriptedBackend.http();

    @RegisterExtension
    static final ScriptedBackend FASTCGI = ScriptedBackend.fastCgi();

    /** Only silence is met with a short timeout, so that a busy machine cannot turn another failure into one. */
    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(PAGES.settings(
                    """
                    route = [
                      { path = "/", backend = "app" },
                      { path = "/http", backend = "http" },
                      { path = "/fastcgi", backend = "fastcgi" },
                      { path = "/hasty-http", backend = "hasty-http" },
                      { path = "/hasty-fastcgi", backend = "hasty-fastcgi" },
                    ]
                    """)
            + HTTP.table("http")
            + FASTCGI.table("fastcgi")
            + HTTP.table("hasty-http") + "timeout = \"1s\"\n"
            + FASTCGI.table("hasty-fastcgi") + "timeout = \"1s\"\n");

    static Stream<Arguments> failures() {
        return Stream.of("http", "fastcgi")
                .flatMap(protocol -> Stream.of(Misbehaviour.values()).map(each -> arguments(protocol, each)));
    }

    @ParameterizedTest
    @MethodSource("failures")
    void visitorsGetStaleContentAFallbackOrAnErrorAndNothingPartialIsKept(String protocol, Misbehaviour misbehaviour) {
        ScriptedBackend backend = protocol.equals("http") ? HTTP : FASTCGI;
        String name = (misbehaviour.status() == 504 ? "hasty-" : "") + protocol;
        String stem = "/" + name + "/" + misbehaviour + "/";
        List<String> stale = List.of(stem + "stale-page", stem + "stale-part");
        List<String> all = Stream.concat(stale.stream(), Stream.of(stem + "page", stem + "optional", stem + "required"))
                .toList();
        PAGES.on(
                "/lenient",
                "<esi:include src='%sstale-part'/> <esi:include src='%<soptional' alt='/spare'/>".formatted(stem),
                ESI);
        PAGES.on("/strict", "<esi:include src='%srequired'/>".formatted(stem), ESI);
        stale.forEach(path ->
                awaitAnswer(backend, path, "old", "Cache-Control: max-age=60, stale-if-error=3600", "Age: 100"));

        all.forEach(path -> backend.on(path, misbehaviour));
        List<String> visited = List.of(stem + "stale-page", "/lenient", stem + "page", "/strict");
        List<Reply> replies = PAGES.together(visited.size(), i -> GANGWAY.get(visited.get(i))).stream()
                .map(CompletableFuture::join)
                .toList();

        assertThat(replies.get(0).ok()).isEqualTo("old");
        assertThat(replies.get(1).ok()).isEqualTo("old spare");
        assertThat(replies.get(2).status()).isEqualTo(misbehaviour.status());
        assertThat(replies.get(3).status()).isEqualTo(502);
        assertThat(replies).noneMatch(reply -> reply.text().contains("partial"));
        all.forEach(path -> GANGWAY.awaitLog(path, "backend " + name + " (", misbehaviour.logged()));
        all.forEach(path -> awaitAnswer(backend, path, "whole", "Cache-Control: max-age=600"));
    }

    /** It is never silent for long, so only the cache can give up on it. */
    @Test
    void aBodyThatNeverEndsGivesWayToStaleContent() {
        String path = "/hasty-http/endless";
        awaitAnswer(HTTP, path, "old", "Cache-Control: max-age=60, stale-if-error=3600", "Age: 100");
        HTTP.on(path, call -> {
            call.open(200, "Cache-Control: max-age=600", "Transfer-Encoding: chunked");
            while (true) {
                call.write("1\r\n.\r\n");
                Thread.sleep(100);
            }
        });
        assertThat(GANGWAY.get(path).ok()).isEqualTo("old");
    }

    /** The first try may meet a short timeout, or a breaker that is open. */
    private static void awaitAnswer(ScriptedBackend backend, String path, String text, String... headers) {
        backend.on(path, call -> call.respond(200, text, headers));
        eventually(() -> assertThat(GANGWAY.get(path).ok()).isEqualTo(text));
    }
}
