package dev.gangway.console.pages;

import dev.gangway.api.text.Times;
import dev.gangway.console.status.History;
import dev.gangway.console.status.History.Sample;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.DoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/**
 * A line chart of the history, with now at its right edge.
 *
 * @param least the lowest value that the top of the scale may have
 */
record Plot(String title, DoubleFunction<String> unit, double least, List<Line> lines) {
    private static final int HEIGHT = 100;

    /** One series. Its colour is a class in {@code console.css}, and its {@code total} is the legend's figure for the whole history. */
    record Line(String name, String colour, ToDoubleFunction<Sample> value, String total) {
        double[] over(List<Sample> samples) {
            return samples.stream().mapToDouble(value).toArray();
        }
    }

    SafeHtml draw(List<Sample> samples) {
        double top = roundUp(lines.stream()
                .flatMapToDouble(line -> DoubleStream.of(line.over(samples)))
                .filter(Double::isFinite)
                .reduce(least, Math::max));
        Duration span = History.STEP.multipliedBy(History.STEPS);
        return SafeHtml.of(
                """
                <section class='card plot'><h2>{}</h2><p class='legend'>last {}:{}</p>
                <div class='scale'><span>{}</span><span>{}</span><span>0</span></div>
                <svg viewBox='0 0 {} {}' preserveAspectRatio='none' role='img' aria-label='{}'>{}</svg>
                <div class='axis'><span>{} ago</span><span>now</span></div></section>
                """,
                title,
                Times.format(span),
                SafeHtml.each(lines, Plot::legend),
                unit.apply(top),
                unit.apply(top / 2),
                History.STEPS - 1,
                HEIGHT,
                title,
                SafeHtml.each(lines, line -> paths(line.colour(), line.over(samples), top)),
                Times.format(span));
    }

    private static SafeHtml legend(Line line) {
        return SafeHtml.of(" <span class='{}'>{} <b>{}</b></span>", line.colour(), line.name(), line.total());
    }

    /** The line breaks where nothing was measured. Each stretch has the area under it shaded. */
    private static SafeHtml paths(String colour, double[] values, double top) {
        StringBuilder line = new StringBuilder();
        StringBuilder area = new StringBuilder();
        for (int i = 0; i < values.length; i++) {
            if (Double.isFinite(values[i])) {
                int x = History.STEPS - values.length + i;
                String point = String.format(Locale.ROOT, "%d %.1f", x, HEIGHT * (1 - values[i] / top));
                boolean first = i == 0 || !Double.isFinite(values[i - 1]);
                boolean last = i == values.length - 1 || !Double.isFinite(values[i + 1]);
                line.append(first ? "M" + point : "").append('L').append(point);
                area.append(first ? "M" + x + " " + HEIGHT : "").append('L').append(point);
                area.append(last ? "V" + HEIGHT + "Z" : "");
            }
        }
        return SafeHtml.of(
                "<g class='{}'><path class='area' d='{}'/><path class='line' d='{}'/></g>", colour, area, line);
    }

    /** The next 1, 2 or 5 times a power of ten. */
    static double roundUp(double value) {
        double power = Math.pow(10, Math.floor(Math.log10(value)));
        return power
                * DoubleStream.of(1, 2, 5)
                        .filter(step -> step * power >= value)
                        .findFirst()
                        .orElse(10);
    }
}
