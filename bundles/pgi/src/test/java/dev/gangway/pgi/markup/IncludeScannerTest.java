package dev.gangway.pgi.markup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.api.text.Octets;
import dev.gangway.internal.memory.MemoryBudget;
import java.util.List;
import java.util.function.IntFunction;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class IncludeScannerTest {
    private static String scan(String html) {
        return show(IncludeScanner.scan(html.getBytes(UTF_8)).parts());
    }

    /** Text as it is, and an include as {@code {name args: fallback}}, with a bang if it is in error. */
    private static String show(List<Markup.Part> parts) {
        return parts.stream()
                .map(part -> {
                    if (part instanceof Include include) {
                        String arguments = include.arguments().stream()
                                .map(argument -> " " + argument.name() + "=" + Octets.text(argument.value()))
                                .collect(joining());
                        return "{" + (include.mistake().isPresent() ? "!" : include.name() + arguments) + ":"
                                + show(include.fallback()) + "}";
                    }
                    return part instanceof TextSlice ? part.toString() : "{head}";
                })
                .collect(joining());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            textBlock =
                    """
            a<pgi-include pgi-name="n" count="5">b</pgi-include>c                 | a{n count=5:b}c
            <PGI-Include PGI_NAME='N_1' Big_One = x flag/>z                       | {n-1 big-one=x flag=:}z
            <pgi-include pgi-name=n q="a&amp;b&eacute;&#62;>" q="second" />       | {n q=a&bé>>:}
            <pgi-include pgi-name=a>1<pgi-include pgi-name=b>2</pgi-include>3</PGI-INCLUDE > | {a:1{b:2}3}
            <pgi-include pgi-name=a>kept <pgi-include pgi-name=b />               | {a:}kept {b:}
            <pgi-head/><pgi-head></pgi-head>                                      | {head}{head}
            <pgi-include>f</pgi-include>                                          | {!:f}
            <pgi-include pgi-name=a pgi-key=x>f</pgi-include>                      | {!:f}
            <pgi-include pgi-name=a a.b=x>f</pgi-include>                         | {!:f}
            <!--><pgi-include pgi-name=a />                                       | <!-->{a:}
            <title><!-- <pgi-include pgi-name=a /></title>                        | <title><!-- {a:}</title>
            1 < 2 <pgi-include pgi-name=a />                                      | 1 < 2 {a:}
            <style>a</styles></STYLE><pgi-include pgi-name=a />                   | <style>a</styles></STYLE>{a:}
            """)
    void findsIncludesAsHtmlWould(String html, String parts) {
        assertThat(scan(html)).isEqualTo(parts);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "<!-- %s -->",
                "<script>'%s'</script>",
                "<STYLE>%s</STYLE>",
                "<textarea>%s",
                "<a title='%s'>",
                "<!-- %s"
            })
    void leavesTagsAloneWhereHtmlHasNone(String around) {
        String html = around.formatted("<pgi-include pgi-name=\"n\"/>") + "</pgi-include><pgi-includes>";
        assertThat(scan(html)).isEqualTo(html);
    }

    @Test
    void numbersIncludesAndTheirLines() {
        Markup markup = IncludeScanner.scan(
                "\n<pgi-include pgi-name=a>\n<pgi-include pgi-name=b /></pgi-include>".getBytes(UTF_8));
        Include outer = (Include) markup.parts().get(1);
        Include inner = (Include) outer.fallback().get(1);
        assertThat(List.of(outer.ordinal(), outer.line(), inner.ordinal(), inner.line(), markup.includes()))
                .containsExactly(1, 2, 2, 3, 2);
    }

    @Test
    void fallbacksNestOnlySoDeep() {
        IntFunction<String> nested = depth -> "<pgi-include pgi-name=a>".repeat(depth) + "</pgi-include>".repeat(depth);
        assertThat(scan(nested.apply(32))).hasSize(32 * "{a:}".length());
        assertThatThrownBy(() -> scan(nested.apply(33))).hasMessageContaining("nest over 32");
    }

    @Property(seed = "12")
    void keepsEveryByteAroundAnInclude(@ForAll("soup") String soup) {
        assertThat(scan("<pgi-include pgi-name='n'/>" + soup)).isEqualTo("{n:}" + soup);
        assertThat(show(Markup.plain(soup.getBytes(UTF_8)).parts())).isEqualTo(soup);
        assertThat(isSubsequence(
                        new String(
                                ImplicitPipe.strip(soup.getBytes(UTF_8), MemoryBudget.HEAP.openUncut())
                                        .body(),
                                UTF_8),
                        soup))
                .isTrue();
    }

    private static boolean isSubsequence(String part, String whole) {
        return whole.chars()
                        .reduce(0, (found, c) -> found < part.length() && part.charAt(found) == c ? found + 1 : found)
                == part.length();
    }

    @Provide
    Arbitrary<String> soup() {
        return Arbitraries.of(
                        "<",
                        ">",
                        "/",
                        "=",
                        "\"",
                        "'",
                        " ",
                        "a",
                        "é",
                        "<!--",
                        "-->",
                        "<script>",
                        "</script",
                        "<body",
                        "</body>",
                        "<title>",
                        "<html>",
                        "<?")
                .list()
                .ofMaxSize(12)
                .map(words -> String.join("", words));
    }
}
