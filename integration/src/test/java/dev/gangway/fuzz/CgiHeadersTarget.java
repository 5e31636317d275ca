package dev.gangway.fuzz;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.internal.cgi.BadOutput;
import dev.gangway.internal.cgi.CgiHead;
import dev.gangway.internal.cgi.CgiHeadParser;
import dev.gangway.internal.cgi.ChunkDecoder;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Optional;

/** The fuzz target for a CGI program's output. */
final class CgiHeadersTarget {
    private CgiHeadersTarget() {}

    static void run(byte[] input) {
        Target.checkSplits(input, pieces -> parse(pieces, false, false));
        Target.checkSplits(input, pieces -> parse(pieces, true, false));
        Target.checkSplits(input, pieces -> parse(pieces, false, true));
    }

    private static String parse(List<ByteBuffer> pieces, boolean nph, boolean strict) {
        CgiHeadParser parser = new CgiHeadParser(1024, nph, strict);
        ChunkDecoder chunks = new ChunkDecoder();
        Optional<CgiHead> head = Optional.empty();
        StringBuilder body = new StringBuilder();
        try {
            for (ByteBuffer piece : pieces) {
                head = head.or(() -> parser.accept(piece));
                if (head.filter(CgiHead::chunked).isPresent()) {
                    body.append(ISO_8859_1.decode(chunks.accept(piece)));
                }
            }
        } catch (BadOutput refused) {
            return "refused";
        }
        head.ifPresent(read -> Target.check(
                read.status() >= 200 && read.status() <= 999 && !read.reason().matches("(?s).*[\r\n\0].*"),
                "the status can be sent"));
        return head + " " + head.flatMap(CgiHead::localLocation) + body;
    }
}
