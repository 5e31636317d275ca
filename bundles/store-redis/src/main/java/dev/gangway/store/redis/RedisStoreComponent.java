package dev.gangway.store.redis;

import dev.gangway.api.io.Subscription;
import dev.gangway.api.site.Checker;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.api.status.StatusReporter;
import dev.gangway.api.store.Store;
import dev.gangway.internal.io.TlsClient;
import dev.gangway.internal.store.Quota;
import dev.gangway.internal.store.SharedFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;

/** Offers the Redis store to a site that names a server. For any other, no class of the client is even loaded. */
@Component(immediate = true)
public final class RedisStoreComponent implements Checker {

    private final Site site;
    private final Deque<Subscription> undo = new ArrayDeque<>();

    @Activate
    public RedisStoreComponent(BundleContext context, @Reference Site site) {
        this.site = site;
        if (site.purpose() == Site.Purpose.SERVE) {
            site.settings().redis().ifPresent(redis -> offer(context, redis));
        }
    }

    @Override
    public List<Problem> checkSettings(Settings settings) {
        return settings.redis().flatMap(this::check).stream().toList();
    }

    @Deactivate
    void deactivate() {
        undo.forEach(Subscription::close);
    }

    private void offer(BundleContext context, Settings.Redis redis) {
        server(redis).ifPresent(url -> {
            Endpoint server = new Endpoint(url, redis.authority());
            List<Endpoint> sentinels = sentinels(redis, url).stream()
                    .map(each -> new Endpoint(each, redis.authority()))
                    .toList();
            RedisStore store = new RedisStore(
                    sentinels.isEmpty() ? server : new Sentinels(sentinels, redis.primary(), server),
                    redis.prefix(),
                    new NodeFile(site.state().resolve("redis-node")),
                    () -> Quota.of(site.settings()));
            undo.push(store::close);
            undo.push(context.registerService(StatusReporter.class, store, null)::unregister);
            undo.push(context.registerService(SharedFiles.class, store.files(), null)::unregister);
            undo.push(context.registerService(Store.class, store, null)::unregister);
        });
    }

    private Optional<Problem> check(Settings.Redis redis) {
        Optional<RedisUrl> url = server(redis);
        if (url.isEmpty()) {
            return error(
                    "store.redis is not a Redis address", "write it like \"redis://USER:PASSWORD@HOST:PORT/DATABASE\"");
        }
        List<RedisUrl> sentinels = sentinels(redis, url.get());
        if (sentinels.size() < redis.sentinels().size()) {
            return error(
                    "one of store.sentinels is not an address",
                    "write each like \"HOST:PORT\" or \"redis://:PASSWORD@HOST:PORT\"");
        }
        if (redis.authority().isPresent()
                && !url.get().tls()
                && sentinels.stream().noneMatch(RedisUrl::tls)) {
            return error(
                    "store.ca-file is set, but store.redis does not use TLS", "write rediss://, or remove ca-file");
        }
        return redis.authority().flatMap(this::checkAuthority);
    }

    private static Optional<RedisUrl> server(Settings.Redis redis) {
        String text = redis.url().reveal();
        return redis.sentinels().isEmpty() ? RedisUrl.parse(text) : RedisUrl.parseLogin(text);
    }

    private static List<RedisUrl> sentinels(Settings.Redis redis, RedisUrl server) {
        return redis.sentinels().stream()
                .flatMap(address -> RedisUrl.parseSentinel(address.reveal(), server.tls()).stream())
                .toList();
    }

    private Optional<Problem> checkAuthority(Path pem) {
        try {
            TlsClient.trusting(Optional.of(pem));
            return Optional.empty();
        } catch (IOException | GeneralSecurityException e) {
            return error(
                    "store.ca-file, " + site.display(pem) + ", cannot be read (" + e + ")",
                    "name a PEM file with the certificate that signed Redis's");
        }
    }

    private static Optional<Problem> error(String cause, String remedy) {
        return Optional.of(Problem.error(Settings.PLACE, cause, remedy));
    }
}
