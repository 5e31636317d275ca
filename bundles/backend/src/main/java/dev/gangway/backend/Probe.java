package dev.gangway.backend;

import dev.gangway.api.io.Futures;
import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.text.Times;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Handler;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.backend.pool.ConnectionPool;
import dev.gangway.backend.settings.Address;
import dev.gangway.internal.web.OwnRequest;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks one address for the back end's {@code probe} again and again, and notes in its health whether it answers 2xx. */
final class Probe implements Subscription {
    private static final Logger LOG = LoggerFactory.getLogger(Probe.class);
    private static final Duration PAUSE = Duration.ofSeconds(2);
    private static final Duration PATIENCE = Duration.ofSeconds(3);

    private final ConnectionPool watched;
    private final String url;
    private final Handler address;
    private final Loop loop;
    private volatile boolean closed;

    /** Starts probing. {@code address} sends a request to the address of {@code watched}, and to no other. */
    Probe(ConnectionPool watched, String probe, Handler address, Loop loop) {
        this.watched = watched;
        this.url = probe.startsWith("/") && watched.address() instanceof Address.Tcp tcp
                ? (tcp.secure() ? "" : "http://") + tcp + probe
                : probe;
        this.address = address;
        this.loop = loop;
        loop.execute(this::ask);
    }

    private void ask() {
        if (closed) {
            return;
        }
        Request request = OwnRequest.asVisitor(
                OwnRequest.get(url, "Gangway", loop), List.of("User-Agent: gangway-probe"), List.of());
        CompletableFuture<Response> answer =
                loop.within(PATIENCE, Futures.attempt(() -> address.handle(request)), Probe::late);
        answer.whenComplete((response, thrown) -> {
            if (thrown == null) {
                response.body().close();
                note(response.status() / 100 == 2 ? null : "its probe is answered with " + response.status());
            } else {
                noteFailure(Failure.from(thrown, 502));
            }
            request.ended().complete(null);
            loop.after(PAUSE, this::ask);
        });
    }

    private static Failure late() {
        return new Failure(Failure.Kind.TIMED_OUT, "it was silent for " + Times.format(PATIENCE));
    }

    /** A refusal is Gangway's own, as when memory is short, and says nothing of the address. */
    private void noteFailure(Failure failure) {
        if (!failure.isRefusal()) {
            note("its probe gets no answer", failure.getMessage().replace(watched.origin() + ": ", ""));
        }
    }

    private void note(@Nullable String fault) {
        note(fault, "see its log, or correct probe");
    }

    private void note(@Nullable String fault, String detail) {
        if (closed || !watched.health().noteProbe(fault)) {
            return;
        }
        if (fault == null) {
            LOG.info("{} passes its probe again", watched.origin());
        } else {
            LOG.warn("{}: {}; {} (it gets no visitors while another address passes)", watched.origin(), fault, detail);
        }
    }

    @Override
    public void close() {
        closed = true;
    }
}
