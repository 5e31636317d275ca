package dev.gangway.gopher.maps;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.text.Octets;
import dev.gangway.gopher.model.Item;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class HtmlMenuConverterTest {
    private static List<String> menu(String html) throws IOException {
        HtmlMenuConverter.Links links =
                (label, to) -> to.startsWith("#") ? Optional.empty() : Optional.of(Item.local('1', label, to));
        return HtmlMenuConverter.of(html.getBytes(UTF_8), Optional.empty(), links).items().stream()
                .map(item -> Octets.text(item.type() + item.label() + (item.isText() ? "" : " -> " + item.selector())))
                .toList();
    }

    @Test
    void linksFollowTheirParagraphAndStandAloneWhereTheyAreAllOfIt() throws IOException {
        assertThat(
                        menu(
                                """
                        <style>p { color: red }</style><nav><a href=/>Home</a> | <a href=/news>News</a></nav>
                        <h1>Caf&eacute;</h1><p>See the <a href=/t>tide&#9;table</a> or <a href=#x>below</a>.<script>no()</script>
                        <ol><li>one<li><p>two</ol><p hidden>unseen</p>
                        <pre>a  b\n c</pre><table><tr><td>x<td>y</table>
                        <form action=/find><label>Find <input name=q></label></form>
                        """))
                .containsExactly(
                        "1Home -> /",
                        "1News -> /news",
                        "i",
                        "iCafé",
                        "i",
                        "iSee the tide table or below.",
                        "1tide table -> /t",
                        "i",
                        "i1. one",
                        "i",
                        "i2. two",
                        "i",
                        "ia  b",
                        "i c",
                        "i",
                        "ix | y",
                        "i",
                        "iFind",
                        "7Find -> /find?q=");
    }

    @Provide
    Arbitrary<String> prose() {
        return Arbitraries.of("a", "tide", "é", "\uD83D\uDEA2", "x".repeat(70), "y".repeat(65))
                .list()
                .ofMaxSize(60)
                .map(words -> String.join(" ", words));
    }

    @Property(seed = "67")
    void wrappingLosesNothingAndFits(@ForAll("prose") String text) {
        List<String> lines = LineWrapper.wrap("  ", text);
        assertThat(lines)
                .allMatch(line -> line.codePointCount(0, line.length()) <= LineWrapper.COLUMNS && !line.isBlank());
        assertThat(String.join("", lines).replace(" ", "")).isEqualTo(text.replace(" ", ""));
    }
}
