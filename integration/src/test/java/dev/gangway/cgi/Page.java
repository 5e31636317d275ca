package dev.gangway.cgi;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Checkout;
import dev.gangway.testing.Folder;
import java.nio.file.Files;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A page of the manual, whose examples are run as they are printed. */
record Page(String name) {
    /** The first block of code in {@code language} under {@code heading}. */
    String block(String heading, String language) {
        String text =
                Folder.io(() -> Files.readString(Checkout.TOP.resolve("docs").resolve(name)));
        Matcher block = Pattern.compile(
                        "# " + Pattern.quote(heading) + "\n(?:(?!\n## ).)*?```" + language + "\n(.*?)```",
                        Pattern.DOTALL)
                .matcher(text);
        assertThat(block.find())
                .as("a %s block under \"%s\" in %s", language, heading, name)
                .isTrue();
        return block.group(1);
    }
}
