package dev.gangway.pgi;

import static dev.gangway.pgi.Pages.python;
import static dev.gangway.pgi.Pages.settings;
import static dev.gangway.pgi.Pages.shell;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Gangway;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Telegrams in every stratum. */
class TelegramTest {
    /** Does what its arguments, or else the query, say: set, then get, then include. */
    private static final String OPERATOR = python(
            """
            told = request.args or request.query
            if 'set' in told:
                request.set_telegram(told['set'], told['to'])
            if 'del' in told:
                response.html('{}', request.delete_telegram(told['del']))
            if 'get' in told:
                response.html('{};', request.telegram(told['get']))
            if 'then' in told:
                response.include(told['then'])""");

    @RegisterExtension
    static final Gangway GANGWAY = new Gangway(settings("a b nests wire relay", "", "[limits]\nsession-size = 1000\n"))
            .with("portholes/a", OPERATOR)
            .with("portholes/b", OPERATOR)
            .with(
                    "portholes/relay",
                    python(
                            "request.set_telegram('t', 'from the front') if request.fronted else response.html(request.telegram('t'))"))
            .with(
                    "portholes/reader.html",
                    "<pgi-include pgi-name=b get=topic /><pgi-include pgi-name=b get='porthole-this topic'/>")
            .with(
                    "portholes/nests.html",
                    "<pgi-include pgi-name=a set='nest-only t' to=outer get='nest-only t' then=middle />")
            .with(
                    "portholes/middle.html",
                    "<pgi-include pgi-name=a set='nest-only t' to=inner then=leaf /><pgi-include pgi-name=leaf />")
            .with("portholes/leaf.html", "<pgi-include pgi-name=b get='nest-only t'/><pgi-include pgi-name=b get=t />")
            .with(
                    "portholes/wire",
                    shell(
                            "nonpersist",
                            """
                    block
                    printf 'PGI-Telegram-Set: x=3%%20apples\\nPGI_Telegram_Get: X\\nPGI-Telegram-Del: x\\nPGI-Telegram-Get: x\\n'
                    printf 'PGI-Telegram-Del: x\\nPGI-Telegram-Get: scope-moon x\\n\\nContent-Type: text/plain\\n\\n'
                    cat"""));

    @Test
    void aRequestIsAnsweredLineForLine() {
        assertThat(GANGWAY.get("/wire").ok().replace("\r\n", "\n"))
                .isEqualTo(
                        """
                pgi-telegram-set-status: ok
                pgi-telegram-get-status: ok
                pgi-telegram-get-value: 3%20apples
                pgi-telegram-del-status: ok
                pgi-telegram-get-status: missing
                pgi-telegram-del-status: missing
                pgi-telegram-get-status: refused

                """);
        GANGWAY.awaitLog("porthole wire: bad telegram at column 1", "unknown stratum scope-moon");
    }

    @Test
    void whatAParentSetsIsThereForThisRequestOnlyAndUnderItsStrata() {
        assertThat(GANGWAY.get("/a?set=topic&to=ships&then=reader").ok()).isEqualTo("ships;None;");
        assertThat(GANGWAY.get("/a?set=porthole-this+topic&to=ships&then=reader")
                        .ok())
                .isEqualTo("None;None;");
        assertThat(GANGWAY.get("/b?set=porthole-this+topic&to=ships&then=reader")
                        .ok())
                .isEqualTo("None;ships;");
    }

    @Test
    void whatTheFrontedPortholeSetsIsThereForThePage() {
        assertThat(GANGWAY.get("/relay?_pgi_front=relay").ok()).isEqualTo("from the front");
    }

    @Test
    void theNearestNestWins() {
        assertThat(GANGWAY.get("/nests").ok()).isEqualTo("outer;inner;None;outer;None;");
    }

    @Test
    void aSessionTelegramIsOneVisitorsAndAGlobalOneEveryones() {
        Client visitor = GANGWAY.client();
        visitor.get("/a?set=scope-session+mine&to=%C3%A9%0A%25").ok();
        visitor.get("/a?set=scope-global+ours&to=shared").ok();
        assertThat(visitor.get("/b?get=scope-session+mine").ok()).isEqualTo("é\n%;");
        assertThat(GANGWAY.get("/b?get=scope-session+mine").ok()).isEqualTo("None;");
        assertThat(GANGWAY.get("/b?get=scope-global+ours").ok()).isEqualTo("shared;");
        assertThat(visitor.get("/a?del=scope-session+mine&get=scope-session+mine")
                        .ok())
                .isEqualTo("TrueNone;");
        assertThat(GANGWAY.get("/a?del=scope-global+ours&get=scope-global+ours").ok())
                .isEqualTo("TrueNone;");
    }

    @Test
    void aWriteOverTheLimitIsRefusedAndChangesNothing() {
        Client visitor = GANGWAY.client();
        visitor.get("/a?set=scope-session+big&to=small").ok();
        assertThat(visitor.get("/a?set=scope-session+big&to=" + "x".repeat(1000))
                        .status())
                .isEqualTo(502);
        GANGWAY.awaitLog("porthole a: the telegram big was refused", "session-size");
        assertThat(visitor.get("/a?get=scope-session+big").ok()).isEqualTo("small;");
    }
}
