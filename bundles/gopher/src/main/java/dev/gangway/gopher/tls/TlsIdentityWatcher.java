package dev.gangway.gopher.tls;

import dev.gangway.api.io.Link;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.site.Site;
import dev.gangway.gopher.settings.GopherSettings;
import dev.gangway.gopher.settings.TlsSettings;
import dev.gangway.internal.io.FileStamp;
import dev.gangway.internal.io.ThreadPool;
import dev.gangway.internal.io.Threads;
import dev.gangway.internal.io.TlsLink;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The TLS identity that new connections get. It follows the PEM files as they are renewed, and the settings too. */
public final class TlsIdentityWatcher implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(TlsIdentityWatcher.class);
    private static final Duration POLL = Duration.ofSeconds(1);
    private static final int WAITING_HANDSHAKES = 4_096;

    private final Site site;
    private final Subscription polling;
    private final Subscription edits;

    /** Signing takes a millisecond or more, which neither a loop nor the disk's threads can spare. */
    private final ThreadPool handshakes =
            Threads.pool("tls", Math.max(1, Runtime.getRuntime().availableProcessors() / 2), WAITING_HANDSHAKES);

    private volatile @Nullable SSLContext context;
    private List<Object> seen = List.of();

    /** Blocks while it reads the files. */
    public TlsIdentityWatcher(Site site) {
        this.site = site;
        refresh();
        this.polling = Threads.every(POLL, "certificate", this::refresh);
        this.edits = site.onChange(settings -> refresh());
    }

    /** The link wrapped in TLS, if the site has that. The client has sent {@code first} already. */
    public Optional<Link> secure(Link link, ByteBuffer first) {
        return Optional.ofNullable(context).map(current -> {
            SSLEngine engine = current.createSSLEngine();
            engine.setUseClientMode(false);
            return new TlsLink(link, engine, handshakes, first);
        });
    }

    /** A renewal replaces two files, one after the other. Until they agree again, the last good pair stays. */
    private synchronized void refresh() {
        TlsSettings files = GopherSettings.of(site.settings()).tls().orElse(null);
        List<Object> stamps =
                files == null ? List.of() : List.of(FileStamp.of(files.certificate()), FileStamp.of(files.key()));
        if (stamps.equals(seen)) {
            return;
        }
        seen = stamps;
        if (files == null) {
            context = null;
            return;
        }
        try {
            TlsIdentity identity = TlsIdentity.read(files);
            context = identity.context();
            LOG.info("the Gopher listeners' certificate is now {}", identity);
        } catch (TlsIdentity.Unusable e) {
            LOG.warn("the certificate in use stays: {}", e.at(files.place()));
        } catch (GeneralSecurityException | IOException e) {
            LOG.error("{} cannot be used for TLS: {}", files.certificate(), e.toString());
        }
    }

    /** Handshakes that have begun may still need the pool, so it is left to run dry. */
    @Override
    public void close() {
        polling.close();
        edits.close();
        handshakes.retire();
    }
}
