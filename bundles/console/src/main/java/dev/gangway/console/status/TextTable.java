package dev.gangway.console.status;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Text in rows, for a page or a terminal. The cells are plain text, and may be a script's.
 *
 * @param columns the headings; none for a table of names and values
 * @param ifEmpty what to say in place of no rows
 */
public record TextTable(List<String> columns, List<List<String>> rows, String ifEmpty) {
    private static final int WIDEST = 48;
    private static final Pattern CONTROL = Pattern.compile("\\p{Cc}");

    /** Aligned columns, with nothing in them that could drive a terminal. */
    public String text() {
        if (rows.isEmpty()) {
            return ifEmpty + "\n";
        }
        List<List<String>> lines = new ArrayList<>(rows);
        if (!columns.isEmpty()) {
            lines.add(
                    0,
                    columns.stream().map(name -> name.toUpperCase(Locale.ROOT)).toList());
        }
        int[] widths = new int[lines.get(0).size()];
        for (List<String> line : lines) {
            Arrays.setAll(
                    widths,
                    i -> Math.min(WIDEST, Math.max(widths[i], line.get(i).length())));
        }
        return lines.stream()
                .map(line -> IntStream.range(0, widths.length)
                        .mapToObj(i -> pad(CONTROL.matcher(line.get(i)).replaceAll(" "), widths[i]))
                        .collect(joining("  "))
                        .stripTrailing())
                .collect(joining("\n", "", "\n"));
    }

    /** The same, but only the first {@code across} columns are side by side. Each of the others is a line below its row. */
    public String text(int across) {
        List<List<String>> starts =
                rows.stream().map(row -> row.subList(0, across)).toList();
        List<String> lines = new TextTable(columns.subList(0, across), starts, ifEmpty)
                .text()
                .lines()
                .toList();
        StringBuilder text = new StringBuilder(lines.get(0)).append('\n');
        for (int row = 0; row < rows.size(); row++) {
            List<String> cells = rows.get(row);
            List<List<String>> below = IntStream.range(across, columns.size())
                    .mapToObj(i -> List.of("", columns.get(i).toLowerCase(Locale.ROOT) + ":", cells.get(i)))
                    .toList();
            text.append(lines.get(row + 1)).append('\n').append(new TextTable(List.of(), below, "").text());
        }
        return text.toString();
    }

    private static String pad(String cell, int width) {
        return cell + " ".repeat(Math.max(0, width - cell.length()));
    }
}
