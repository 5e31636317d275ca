package dev.gangway.simulation.page;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.PortholeCall;
import dev.gangway.simulation.Simulation;
import dev.gangway.simulation.Source;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The limits on a page, just under and just over. The counts are the defaults, and the sizes are made small. */
class PageLimitsTest {
    private static final int FRAGMENT = 64 << 10;

    @RegisterExtension
    final Simulation site = new Simulation()
            .start(
                    """
            limits = { fragment = %d, page = %d }
            route = [{ path = "/", page = "outer" }]
            porthole.part.scripted = true
            """
                            .formatted(FRAGMENT, 4 * FRAGMENT));

    private final Source<PortholeCall> part =
            site.porthole("part").does(run -> run.answer(".".repeat(Integer.parseInt(run.argument("n")))));

    private String page(String template) {
        return site.file("portholes/outer.html", template).get("/").ok();
    }

    private static String sized(int bytes) {
        return "<pgi-include pgi-name=part n=" + bytes + ">!</pgi-include>";
    }

    @Test
    void includes() {
        site.edit("route = [{ path = '/', page = 'outer' }]\nporthole.part.scripted = true");
        assertThat(page(sized(1).repeat(2000))).isEqualTo(".".repeat(2000));
        assertThat(page(sized(1).repeat(2002))).isEqualTo(".".repeat(2000) + "!!");
        site.assertLogged("outer/part", "2000", "limits.includes");
    }

    @ParameterizedTest
    @CsvSource({"16, ''", "17, !"})
    void depth(int depth, String end) {
        part.does(run -> run.answer(run.number() < depth ? "." + sized(1) : "."));
        assertThat(page(sized(1))).isEqualTo(".".repeat(16) + end);
        assertThat(site.log())
                .filteredOn(line -> line.contains("outer" + "/part".repeat(17)) && line.contains("limits.depth"))
                .hasSize(end.length());
    }

    @Test
    void theDeepestFallbacksAtEveryDepth() {
        assertThat(page("." + "<pgi-include pgi-name=none>".repeat(31) + "<pgi-include pgi-name=outer />"
                        + "</pgi-include>".repeat(31)))
                .isEqualTo(".".repeat(17));
    }

    @Test
    void fragment() {
        assertThat(page(sized(FRAGMENT))).hasSize(FRAGMENT);
        assertThat(page(sized(FRAGMENT + 1))).isEqualTo("!");
        site.assertLogged("porthole part", "limits.fragment");
    }

    @Test
    void aFragmentOfUnknownLengthIsEndedAsItPassesTheLimit() {
        part.does(run -> {
            run.begin(200);
            run.send(".".repeat(FRAGMENT));
            run.send(".");
        });
        assertThat(page(sized(0))).isEqualTo("!");
        assertThat(part.last().isAbandoned()).isTrue();
    }

    @Test
    void wholePage() {
        assertThat(page(sized(FRAGMENT).repeat(3) + sized(FRAGMENT - 1000))).hasSize(4 * FRAGMENT - 1000);
        assertThat(page(sized(FRAGMENT).repeat(4))).hasSize(3 * FRAGMENT + "!".length());
        site.assertLogged("porthole part", "limits.page");
    }
}
