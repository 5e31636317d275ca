package dev.gangway.pgi.page;

import dev.gangway.internal.web.Piece;
import dev.gangway.pgi.markup.EsiTag;
import dev.gangway.pgi.markup.TextSlice;
import dev.gangway.pgi.porthole.PipeChain;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.SourceLog;
import org.jspecify.annotations.Nullable;

/**
 * What compression must know of a fragment's text. A fragment that may hold a visitor's secret gets a {@link Piece#context} of its own,
 * so that the size of a page does not show whether text that others have put there matches the secret.
 *
 * @param own whether the context is this fragment's alone
 * @param cached whether other pages will have the very same slices
 */
record TextOrigin(Object context, boolean own, boolean cached) {
    static final TextOrigin COMMON = new TextOrigin(Piece.COMMON, false, true);

    /**
     * The context of the shared fragments that a visitor's own fragment includes from one source. Which ones it chose may depend on
     * the visitor, so they are kept from the rest of the page.
     */
    private record Chosen(Object by, @Nullable SourceLog source) {}

    /** Returns the origin of the output that has been {@code fetched} for a fragment. {@code outer} is that of the fragment's parent. */
    static TextOrigin of(Fragment fragment, FetchedOutput fetched, TextOrigin outer, @Nullable SourceLog source) {
        EsiTag tag = fragment.esi();
        if (tag != null && tag.content() instanceof EsiTag.Attempt) {
            // An attempt is a part of its parent's text.
            return outer;
        } else if (!fetched.shared()
                || isRestricted(fragment.chain())
                || variesBeyondAccept(fetched.output().head())) {
            return new TextOrigin(new Object(), true, fetched.isCached());
        }
        return outer.own ? new TextOrigin(new Chosen(outer.context, source), false, true) : outer;
    }

    /** Returns the origin of text that is made for one page, from parts that may be the visitor's own. */
    static TextOrigin live() {
        return new TextOrigin(new Object(), true, false);
    }

    private static boolean isRestricted(@Nullable PipeChain chain) {
        return chain != null && !chain.requirements().isEmpty();
    }

    /** Any header other than Accept and its kin might name the visitor. */
    private static boolean variesBeyondAccept(OutputHead head) {
        if (head.isHttp()) {
            for (String variable : head.http().rules().vary()) {
                if (!variable.startsWith("HTTP_ACCEPT")) {
                    return true;
                }
            }
        }
        return false;
    }

    Piece pieceOf(TextSlice text) {
        return new Piece(text.slice(), context, cached ? text.identity() : null);
    }
}
