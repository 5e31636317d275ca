package dev.gangway.api.site;

import java.util.List;
import org.osgi.annotation.versioning.ConsumerType;

/** A service by which a bundle checks what only it understands. Both methods may block. */
@ConsumerType
public interface Checker {
    /** Checks settings before they are applied. An error refuses the whole edit, or the start. */
    default List<Problem> checkSettings(Settings settings) {
        return List.of();
    }

    /** Checks the site's content, for {@code gangway check}. */
    default List<Problem> checkContent(Settings settings) {
        return List.of();
    }
}
