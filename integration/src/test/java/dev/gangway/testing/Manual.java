package dev.gangway.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.util.List;
import java.util.regex.Pattern;

/** A page of the manual, whose examples are run as they are printed. */
public record Manual(String name) {
    /** The first block of code in {@code language} under {@code heading}. */
    public String block(String heading, String language) {
        return blocks(heading, language).get(0);
    }

    /** Every such block, up to the next heading of the second level. There must be one. */
    public List<String> blocks(String heading, String language) {
        String text =
                Folder.io(() -> Files.readString(Checkout.TOP.resolve("docs").resolve(name)));
        int start = text.indexOf("# " + heading + "\n");
        assertThat(start).as("the heading \"%s\" in %s", heading, name).isNotNegative();
        int end = text.indexOf("\n## ", start);
        List<String> blocks = Pattern.compile("```" + language + "\n(.*?)```", Pattern.DOTALL)
                .matcher(text.substring(start, end < 0 ? text.length() : end))
                .results()
                .map(block -> block.group(1))
                .toList();
        assertThat(blocks)
                .as("a %s block under \"%s\" in %s", language, heading, name)
                .isNotEmpty();
        return blocks;
    }
}
