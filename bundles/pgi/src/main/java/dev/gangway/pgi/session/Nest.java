package dev.gangway.pgi.session;

import dev.gangway.pgi.wire.Position;
import org.jspecify.annotations.Nullable;

/** A porthole's place in a page's tree of includes. A telegram with {@code nest-only} is looked for there and then in each parent. */
public interface Nest {
    Position position();

    @Nullable
    Nest parent();
}
