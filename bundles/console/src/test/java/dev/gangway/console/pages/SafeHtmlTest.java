package dev.gangway.console.pages;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.text.Units;
import dev.gangway.console.status.History;
import java.util.List;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SafeHtmlTest {
    @Test
    void textIsEscapedOnceAndMarkupIsLeftAlone() {
        assertThat(SafeHtml.of("<p>{}{}</p>", SafeHtml.of("<b>{}</b>", "<&'{}"), "${appRoot}"))
                .hasToString("<p><b>&lt;&amp;&#39;{}</b>&#36;{appRoot}</p>");
    }

    @Property(seed = "6")
    void noTextCanOpenATagEndAnAttributeOrNameAVariable(@ForAll String text) {
        assertThat(SafeHtml.of("{}", text + "<'\"$").toString()).doesNotContain("<", "'", "\"", "$");
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "1.1, 2", "43, 50", "5001, 10000", "0.001, 0.001"})
    void aScaleEndsAtARoundNumber(double highest, double top) {
        assertThat(Plot.roundUp(highest)).isEqualTo(top);
    }

    @Test
    void aLineEndsAtTheRightEdgeAndBreaksWhereNothingWasMeasured() {
        List<History.Sample> samples = DoubleStream.of(0, 1, Double.NaN, 0.5)
                .mapToObj(rate -> new History.Sample(0, 0, 0, 0, 0, rate))
                .toList();
        Plot plot = new Plot(
                "Hits", Units::percent, 1, List.of(new Plot.Line("hits", "green", History.Sample::hitRate, "50%")));

        assertThat(plot.draw(samples).toString())
                .contains("class='line' d='M176 100.0L176 100.0L177 0.0M179 50.0L179 50.0'", "hits <b>50%</b>");
    }
}
