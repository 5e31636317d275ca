package dev.gangway.internal.web;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * A stretch of a response's body, with what compression needs to know of where it came from.
 *
 * @param context pieces may be deflated together only if their contexts are equal. The size of a response then says nothing about
 *     what the text of one context has in common with that of another, which is what the BREACH attack measures.
 * @param identity null if the bytes were made for this response alone. Otherwise their deflated form is kept under this key, so two
 *     pieces with equal identities must have the same bytes. It must not keep those bytes alive.
 */
public record Piece(ByteBuffer bytes, Object context, @Nullable Object identity) {
    /** This is the context of text that is the same for every visitor, and that of a body which has only one piece. */
    public static final Object COMMON = new Object();

    private record All(List<Piece> pieces) implements Bytes.Provenance {}

    /** A body whose pieces are still being made. A reader uses either {@link #read} or {@link #readPieces}. */
    public interface Stream extends Body {
        /** Yields the next pieces, of which none is empty, or an empty list at the end. */
        CompletableFuture<List<Piece>> readPieces();
    }

    /** Returns a body of these pieces, from which {@link #allOf} gets them back. */
    public static Bytes join(List<Piece> pieces) {
        List<ByteBuffer> slices = new ArrayList<>(pieces.size());
        for (int i = 0; i < pieces.size(); i++) {
            slices.add(pieces.get(i).bytes);
        }
        return Bytes.of(slices, new All(pieces));
    }

    /** Returns the pieces of a body that has not been read. One that was not made by {@link #join} counts as one live text. */
    public static List<Piece> allOf(Bytes body) {
        return body.provenance() instanceof All all
                ? all.pieces()
                : body.slices().stream().map(Piece::live).toList();
    }

    /** Returns a piece of a body that is not assembled, and is not cached. */
    public static Piece live(ByteBuffer bytes) {
        return new Piece(bytes, COMMON, null);
    }
}
