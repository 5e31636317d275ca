package dev.gangway.pgi.sales;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.api.text.Key;
import dev.gangway.pgi.cache.Lifetime;
import dev.gangway.pgi.wire.Glob;
import dev.gangway.pgi.wire.Position;
import dev.gangway.pgi.wire.SyntaxError;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SalesLineTest {
    private static final PageContext SHOPPER = new PageContext(
            new PageContext.Origin("http", false, "h", "h", "80"),
            new PageContext.Location("/app", "/a b/c"),
            "mode=edit&tag=x&tag=y*&bare",
            Set.of(new Key("g-class-admin")),
            () -> Map.of("HTTP_ACCEPT_LANGUAGE", "fr-CA", "EMPTY", ""));
    private static final Position POSITION = Position.root(new Key("p"))
            .child(new Key("k"), 1, new Key("k"), List.of(new Position.Argument(new Key("count"), "5")));

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            textBlock =
                    """
            t;true
            F;false
            pr(G_Class_Admin);true
            pr(g-class-*);true
            pr(g-class);false
            pi(/a%20b/c);true
            pi(%2Fa*);true
            pi(/app*);false
            kp(bare);true
            kp(MODE);false
            kv(tag,y%2A);true
            kv(tag,x%2A);false
            kv( mode , ed* );true
            ap(Count);true
            av(count,6);false
            x-env(http-accept-language,fr*);true
            x-env(EMPTY);false
            t|t&f;true
            (t|t)&f;false
            !f&!!t;true
            """)
    void predicates(String when, boolean holds) throws SyntaxError {
        assertThat(SalesLine.parse("p; when=" + when).when().holds(SHOPPER, POSITION))
                .isEqualTo(holds);
    }

    @Test
    void readsEveryTerm() throws SyntaxError {
        SalesLine line = SalesLine.parse(
                "G_View; vary=pi,kv(page),kp(q),pr(g-skin-*),x-env(https); Last_Checked=5m; not-used-for=90;"
                        + " check-file=a%20b; check-file=/c; x-stale=1h; x-tag=news,Front; x-other=ignored;");
        assertThat(line.product()).hasToString("g-view");
        assertThat(line.vary())
                .isEqualTo(new Vary(
                        true,
                        Set.of(new Glob("page", false)),
                        Set.of(new Glob("q", false)),
                        Set.of(new Glob("g-skin-", true)),
                        Set.of("HTTPS")));
        assertThat(line.lifetime())
                .isEqualTo(new Lifetime(
                        Optional.of(Duration.ofMinutes(5)),
                        Optional.of(Duration.ofSeconds(90)),
                        List.of("a b", "/c"),
                        Duration.ofHours(1),
                        Set.of(new Key("news"), new Key("front"))));
    }

    @Test
    void theDefaultsAreAlwaysThePathAndTheQuery() throws SyntaxError {
        assertThat(SalesLine.parse("p")).isEqualTo(SalesLine.parse("p; when=t; vary=pi,kv(*)"));
        assertThat(SalesLine.parse("p; x-tag=a; x-stale=1m").lifetime().isNone())
                .isTrue();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            textBlock =
                    """
            ''                              # 1  # expected the product's name
            g-view last-checked=5m          # 8  # expected ;
            p; last-checked=5 minutes       # 17 # expected a time
            p; last-check=5m                # 4  # unknown term last-check
            p; when=zz(a)                   # 9  # unknown atom zz
            p; when=kv(a)                   # 13 # expected ,
            p; when=(t                      # 11 # expected )
            p; when=t&                      # 11 # expected an atom
            p; vary=pi,none                 # 12 # none must stand alone
            p; vary=cookie                  # 9  # a product cannot vary by cookie
            p; vary=pi; vary=none           # 13 # vary is given twice
            p; check-file=%00               # 15 # expected a file's path
            """)
    void aMistakeHasItsColumn(String line, int column, String cause) {
        assertThatThrownBy(() -> SalesLine.parse(line))
                .hasMessageStartingWith("column " + column + " of")
                .hasMessageContaining(cause);
    }

    @Test
    void predicatesNest32Deep() throws SyntaxError {
        assertThat(SalesLine.parse("p; when=" + "!(".repeat(16) + "t" + ")".repeat(16))
                        .when()
                        .holds(SHOPPER, POSITION))
                .isTrue();
        assertThatThrownBy(() -> SalesLine.parse("p; when=" + "(".repeat(33) + "t" + ")".repeat(33)))
                .hasMessageContaining("over 32 deep");
    }

    @Property(seed = "13")
    void anyLineParsesOrNamesAColumnWithinIt(@ForAll("jumbles") String line) {
        try {
            assertThat(SalesLine.parse(line).product().text()).startsWith("p");
        } catch (SyntaxError e) {
            assertThat(e.column()).isBetween(1, line.length() + 1);
        }
    }

    @Provide
    Arbitrary<String> jumbles() {
        return Arbitraries.of(
                        ";",
                        "; when=",
                        "; vary=",
                        "; x-tag=",
                        "; last-checked=",
                        "t",
                        "pr(",
                        "kv(",
                        "a",
                        "*",
                        ",",
                        ")",
                        "(",
                        "!",
                        "&",
                        "5m",
                        "%",
                        " ")
                .list()
                .ofMaxSize(8)
                .map(words -> "p" + String.join("", words));
    }
}
