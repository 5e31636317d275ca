package dev.gangway.packages;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.packages.Pages.Link;
import dev.gangway.testing.Checkout;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Follows the links of the README and the manual in the checkout. {@link PackagesTest} follows those in the packages. */
class LinksTest {
    private static final Path README = Checkout.TOP.resolve("README.md");
    private static final Path CONTENTS = Checkout.TOP.resolve("docs/README.md");
    private static final List<Path> MANUAL = Pages.under(CONTENTS.getParent());
    private static final List<Link> LINKS =
            Pages.links(Stream.concat(Stream.of(README), MANUAL.stream()).toList());

    @Test
    void everyLinkLeadsToItsFileAndHeading() {
        assertThat(LINKS).isNotEmpty().filteredOn(link -> !link.works()).isEmpty();
    }

    @Test
    void theContentsNameEveryPage() {
        assertThat(Pages.links(List.of(CONTENTS)))
                .map(Link::target)
                .containsAll(MANUAL.stream()
                        .filter(file -> file.toString().endsWith(".md") && !file.equals(CONTENTS))
                        .toList());
    }

    @Test
    void everyPageAndPictureIsUsed() {
        assertThat(LINKS).map(Link::target).containsAll(MANUAL);
    }
}
