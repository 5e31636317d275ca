package dev.gangway.bridge.fastcgi;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Futures;
import dev.gangway.api.site.Settings;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.RequestId;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Router;
import dev.gangway.api.web.Status;
import dev.gangway.bridge.ApacheEntityTags;
import dev.gangway.bridge.Exchange;
import dev.gangway.bridge.RequestHeads;
import dev.gangway.bridge.ResponseWriter;
import dev.gangway.internal.fastcgi.MalformedRecord;
import dev.gangway.internal.fastcgi.Records;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** One FastCGI request, from BEGIN_REQUEST to END_REQUEST. */
final class FastCgiRequest implements ResponseWriter {
    private static final Logger LOG = LoggerFactory.getLogger(FastCgiRequest.class);

    final int id;
    private final boolean keepConnection;
    private final FastCgiConnection connection;
    private final Settings settings;
    private final Exchange exchange;
    private final Params params;
    private final StdinStream stdin;
    private Stage stage = Stage.HEAD;
    private boolean expectsBody = true;
    private boolean fromNginx;
    private boolean unbuffered;
    private @Nullable ByteBuffer head;
    private CompletableFuture<Void> stderrWritten = Futures.done();

    private enum Stage {
        /** PARAMS is still arriving. */
        HEAD,
        /** PARAMS has ended. The request waits for the rest of that read, which often holds the end of STDIN. */
        READY,
        SERVING,
        /** END_REQUEST has been sent, or never will be. */
        OVER
    }

    FastCgiRequest(int id, boolean keepConnection, FastCgiConnection connection, Router router, Settings settings) {
        this.id = id;
        this.keepConnection = keepConnection;
        this.connection = connection;
        this.settings = settings;
        this.exchange = new Exchange(router, connection.loop(), this);
        this.params = new Params(settings.limits().requestHead());
        this.stdin = new StdinStream(connection.loop(), connection::proceed);
    }

    void takeParams(ByteBuffer content) throws MalformedRecord {
        if (stage == Stage.HEAD) {
            stage = content.hasRemaining() ? Stage.HEAD : Stage.READY;
            params.add(content);
        } else if (stage != Stage.OVER) {
            throw new MalformedRecord("PARAMS goes on after its end");
        }
    }

    void takeStdin(ByteBuffer content) throws MalformedRecord {
        if (stage == Stage.HEAD) {
            throw new MalformedRecord("STDIN comes before the end of PARAMS");
        }
        if (!stdin.hasEnded()) {
            stdin.add(content);
        } else if (content.hasRemaining()) {
            throw new MalformedRecord("STDIN goes on after its end");
        }
    }

    /** Hands the request to the router, if its head has just come. */
    void serveIfReady() throws MalformedRecord {
        if (stage != Stage.READY) {
            return;
        }
        stage = Stage.SERVING;
        Map<String, String> variables = Map.of();
        long length;
        try {
            variables = params.variables(settings.fastcgi().repeatedParams());
            length = Params.bodyLength(variables);
        } catch (Failure failure) {
            exchange.refuse(Params.path(variables), variables, failure);
            return;
        }
        if (connection.isFromTrustedProxy()) {
            RequestHeads.believeRequestId(variables);
        }
        if (variables.getOrDefault("SERVER_SOFTWARE", "").startsWith("Apache")) {
            ApacheEntityTags.restore(variables);
        }
        expectsBody = length != 0;
        fromNginx = Params.isFromNginx(variables);
        unbuffered = fromNginx && variables.containsKey("NO_BUFFERING");
        exchange.serve(
                Params.path(variables),
                variables,
                params.repeated(),
                stdin.body(length),
                settings.fastcgi().sendStderr() ? Optional.of(this::sendStderr) : Optional.empty());
    }

    /** A line that the front end is not ready for goes to the log, so that none is lost and none piles up. */
    private void sendStderr(String line) {
        if (stage == Stage.OVER || !stderrWritten.isDone()) {
            RequestId.log(LOG, Level.WARN, exchange.id()).log("stderr: {}", line);
        } else {
            stderrWritten = connection.write(Records.stderr(id, ByteBuffer.wrap((line + "\n").getBytes(UTF_8))));
        }
    }

    /** ABORT_REQUEST. */
    void abort() {
        if (stage != Stage.OVER) {
            endWith(Records.REQUEST_COMPLETE);
        }
    }

    /** Turns down a role other than responder. */
    void decline() {
        endWith(Records.UNKNOWN_ROLE);
    }

    private void endWith(int protocolStatus) {
        expectsBody = false;
        connection.reply(Records.endRequest(id, protocolStatus));
        abandon();
    }

    /** Ends the request with nothing more sent. */
    void abandon() {
        stage = Stage.OVER;
        exchange.abandon();
        stdin.discard();
    }

    /** The bytes of input that it keeps alive. */
    long held() {
        return params.held() + stdin.held();
    }

    boolean keepsConnection() {
        return keepConnection;
    }

    /** Whether the front end will close this kept connection when it is sent {@link Records#farewell}. */
    boolean heedsFarewell() {
        return keepConnection && fromNginx;
    }

    boolean awaitsHead() {
        return stage == Stage.HEAD;
    }

    /** Whether the front end has more of the body to send. */
    boolean awaitsBody() {
        return expectsBody && !stdin.hasEnded();
    }

    boolean hasAllInput() {
        return stdin.hasEnded();
    }

    boolean isFull() {
        return stdin.isFull();
    }

    boolean isOver() {
        return stage == Stage.OVER;
    }

    @Override
    public void open(Response response) {
        // Some front ends read nothing until they have written the whole body, so the rest of it must be taken.
        stdin.discard();
        StringBuilder text = new StringBuilder(256);
        text.append("Status: ").append(response.status()).append(' ').append(response.reason());
        for (Header header : response.headers()) {
            // In FastCGI this name means the status. Apache would take a back end's own Status for that of a 304 or a
            // 206.
            if (!header.is("Status")) {
                text.append("\r\n").append(header.name()).append(": ").append(header.value());
            }
        }
        if (unbuffered) {
            text.append("\r\nX-Accel-Buffering: no");
        }
        long length = response.body().length();
        if (length != Body.UNKNOWN && Status.allowsBody(response.status())) {
            text.append("\r\nContent-Length: ").append(length);
        }
        head = ByteBuffer.wrap(Octets.bytes(text.append("\r\n\r\n").toString()));
    }

    @Override
    public CompletableFuture<Void> send(List<ByteBuffer> pieces, boolean last) {
        List<ByteBuffer> records = Records.stdout(id, head, pieces, last);
        head = null;
        if (!last) {
            return connection.write(records);
        }
        stage = Stage.OVER;
        return connection.conclude(records);
    }

    @Override
    public void cut() {
        connection.cut();
    }
}
