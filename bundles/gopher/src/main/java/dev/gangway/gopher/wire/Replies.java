package dev.gangway.gopher.wire;

import dev.gangway.api.io.Bodies;
import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.text.Octets;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Putting a reply together. */
public final class Replies {
    private Replies() {}

    public static Bytes of(String octets) {
        return Bytes.of(Octets.bytes(octets));
    }

    /** A line and then a body. If the body is in memory so is the whole, and it goes out in one write. */
    public static Body after(String line, Body body) {
        ByteBuffer head = ByteBuffer.wrap(Octets.bytes(line + "\r\n"));
        if (body instanceof Bytes whole) {
            List<ByteBuffer> slices = new ArrayList<>(List.of(head));
            slices.addAll(whole.slices());
            return Bytes.of(slices);
        }
        return Bodies.prepend(head, body, Body.UNKNOWN);
    }
}
