package dev.gangway.fuzz;

import dev.gangway.api.web.Failure;
import dev.gangway.bridge.undertow.ChunkScanner;
import dev.gangway.internal.io.ProxyHeader;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.util.Optional;

final class ListenerTargets {
    private ListenerTargets() {}

    static void proxyHeader(byte[] input) {
        Target.checkSplits(input, pieces -> {
            int length = 0;
            try {
                for (ByteBuffer piece : pieces) {
                    length += piece.remaining();
                    Optional<ProxyHeader> header = ProxyHeader.parse(ByteBuffer.wrap(input, 0, length));
                    if (header.isPresent()) {
                        Target.check(header.get().length() <= length, "a header lies within what has come");
                        return header.get().toString();
                    }
                }
                return "more is needed";
            } catch (ProtocolException refused) {
                return refused.getMessage();
            }
        });
    }

    static void chunks(byte[] input) {
        Target.checkSplits(input, pieces -> {
            ChunkScanner scanner = new ChunkScanner();
            int taken = 0;
            try {
                for (ByteBuffer piece : pieces) {
                    taken += scanner.scan(piece.position(piece.limit()), 0);
                }
            } catch (Failure refused) {
                return refused.getMessage();
            }
            Target.check(scanner.hasEnded() || taken == input.length, "only what follows the end is left");
            return taken + " " + scanner.hasEnded();
        });
    }
}
