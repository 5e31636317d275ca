package dev.gangway.gopher.check;

import dev.gangway.api.site.Checker;
import dev.gangway.api.site.Listener;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Route;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.gopher.settings.GopherSettings;
import dev.gangway.gopher.settings.TlsSettings;
import dev.gangway.gopher.tls.TlsIdentity;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Checks the Gopher listeners' settings and TLS files, and for {@code gangway check} the hole too. */
@Component(immediate = true)
public final class GopherChecker implements Checker {

    private final Site site;

    @Activate
    public GopherChecker(@Reference Site site) {
        this.site = site;
    }

    @Override
    public List<Problem> checkSettings(Settings settings) {
        List<Problem> problems = new ArrayList<>();
        boolean listens = settings.listen().containsKey(Listener.GOPHER)
                || settings.listen().containsKey(Listener.NEWGOPHER);
        Optional<Path> root = GopherSettings.of(settings).root();
        if (listens && root.isEmpty() && settings.routes().stream().noneMatch(Route::gopher)) {
            problems.add(Problem.warning(
                    Settings.PLACE,
                    "a Gopher listener has nothing to serve",
                    "add [gopher] with root = \"gopher\", or mark a route with gopher = true"));
        }
        if (root.filter(Files::isRegularFile).isPresent()) {
            problems.add(Problem.error(Settings.PLACE, "gopher.root is a file", "name the folder that holds the hole"));
        }
        if (GopherSettings.of(settings).tls().isEmpty()
                && settings.addresses(Listener.NEWGOPHER).stream().anyMatch(GopherChecker::isOpen)) {
            problems.add(Problem.warning(
                    Settings.PLACE,
                    "the newgopher listener will refuse every client that is not on this machine, since it has no TLS",
                    "add [tls] with a certificate and a key"));
        }
        GopherSettings.of(settings).tls().flatMap(GopherChecker::check).ifPresent(problems::add);
        return problems;
    }

    private static boolean isOpen(SocketAddress address) {
        return address instanceof InetSocketAddress inet && !inet.getAddress().isLoopbackAddress();
    }

    private static Optional<Problem> check(TlsSettings files) {
        try {
            Instant expiry = TlsIdentity.read(files).expiry();
            return expiry.isBefore(Instant.now())
                    ? Optional.of(
                            Problem.warning(files.place(), files.certificate() + " expired on " + expiry, "renew it"))
                    : Optional.empty();
        } catch (TlsIdentity.Unusable e) {
            return Optional.of(e.at(files.place()));
        }
    }

    @Override
    public List<Problem> checkContent(Settings settings) {
        return GopherSettings.of(settings).root().filter(Files::isDirectory).isPresent()
                ? HoleCheck.of(site, settings)
                : List.of();
    }
}
