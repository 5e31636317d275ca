package dev.gangway.pgi.session;

import dev.gangway.pgi.wire.Position;
import org.jspecify.annotations.Nullable;

/** A place on a page, and the one that it is included from. */
public interface Nest {
    Position position();

    @Nullable
    Nest parent();
}
