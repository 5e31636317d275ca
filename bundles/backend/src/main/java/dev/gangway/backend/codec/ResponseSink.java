package dev.gangway.backend.codec;

import dev.gangway.api.io.Body;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Header;
import java.nio.ByteBuffer;
import java.util.List;

/** Takes a response as it is parsed: its head once, then any data, then its end. */
public interface ResponseSink {
    /** {@code length} is the declared one, even where no body follows, or {@link Body#UNKNOWN}. */
    void head(int status, String reason, List<Header> headers, long length);

    /** Consumes {@code bytes}, which are overwritten afterwards. */
    void data(ByteBuffer bytes);

    void end();

    /** A mistake in the head that has been overlooked, as "cause; remedy". */
    void flaw(String causeAndRemedy);

    /** What a FastCGI back end has written to stderr, as {@link Octets}. */
    void stderr(String text);
}
