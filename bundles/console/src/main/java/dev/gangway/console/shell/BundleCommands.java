package dev.gangway.console.shell;

import dev.gangway.api.web.Failure;
import dev.gangway.internal.site.Distribution;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.felix.service.command.Descriptor;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Swapping from a script. Felix's commands of these names print their errors and succeed; these fail, and they will not
 * take down a bundle that the daemon cannot do without.
 */
@Component(
        service = BundleCommands.class,
        property = {
            "osgi.command.scope=gangway",
            "osgi.command.function=start",
            "osgi.command.function=stop",
            "osgi.command.function=update",
            "osgi.command.function=uninstall"
        })
public final class BundleCommands {
    private static final Logger LOG = LoggerFactory.getLogger(BundleCommands.class);

    private final BundleContext context;
    private final BundleRules rules;

    @Activate
    public BundleCommands(BundleContext context, @Reference Distribution distribution) {
        this.context = context;
        this.rules = new BundleRules(distribution);
    }

    /** Of two with one name, the later: it was deployed in place of the other. */
    public static Optional<Bundle> find(BundleContext context, String idOrName) {
        return Stream.of(context.getBundles())
                .filter(bundle -> idOrName.equals(bundle.getSymbolicName())
                        || idOrName.equals(Long.toString(bundle.getBundleId())))
                .max(Comparator.comparingLong(Bundle::getBundleId));
    }

    @Descriptor("start a bundle")
    public void start(@Descriptor("its id or symbolic name") String name) throws BundleException {
        Bundle bundle = named(name);
        bundle.start();
        LOG.info("an operator started {}", bundle.getSymbolicName());
    }

    @Descriptor("stop a bundle; its requests wait up to 10 s for it to start again")
    public void stop(@Descriptor("its id or symbolic name") String name) throws BundleException {
        Bundle bundle = swappable(name);
        bundle.stop();
        LOG.info("an operator stopped {}", bundle.getSymbolicName());
    }

    @Descriptor("load a bundle afresh from its jar")
    public void update(@Descriptor("its id or symbolic name") String name) throws BundleException {
        Bundle bundle = swappable(name);
        bundle.update();
        LOG.info("an operator updated {}", bundle.getSymbolicName());
    }

    @Descriptor("uninstall bundles that are not part of Gangway")
    public void uninstall(@Descriptor("their ids or symbolic names") String... names) throws BundleException {
        if (names.length == 0) {
            throw new Failure(400, "say which bundle to uninstall; lb -s lists them");
        }
        List<Bundle> bundles = Stream.of(names).map(this::named).toList();
        bundles.forEach(bundle -> rules.checkUninstall(bundle.getSymbolicName()));
        for (Bundle bundle : bundles) {
            bundle.uninstall();
            LOG.info("an operator uninstalled {}", bundle.getSymbolicName());
        }
    }

    private Bundle named(String name) {
        return find(context, name)
                .orElseThrow(() -> new Failure(404, "there is no bundle " + name + "; lb -s lists them"));
    }

    private Bundle swappable(String name) {
        Bundle bundle = named(name);
        rules.checkSwap(bundle.getSymbolicName());
        return bundle;
    }
}
