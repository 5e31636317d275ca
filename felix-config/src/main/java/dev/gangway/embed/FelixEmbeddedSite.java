package dev.gangway.embed;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.gangway.api.io.Bodies;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.io.Loop;
import dev.gangway.api.portlet.Portlet;
import dev.gangway.api.portlet.UserPreferon;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Site;
import dev.gangway.api.store.Session;
import dev.gangway.api.store.SessionId;
import dev.gangway.api.store.Store;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Router;
import dev.gangway.boot.Instance;
import dev.gangway.internal.site.Sockets;
import dev.gangway.internal.status.Deployment;
import dev.gangway.internal.status.Deployments;
import dev.gangway.internal.web.Identity;
import dev.gangway.internal.web.LivePortlet;
import dev.gangway.internal.web.OwnRequest;
import dev.gangway.testkit.EmbeddedSite;
import dev.gangway.testkit.Page;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleException;
import org.osgi.framework.FrameworkUtil;

/** Loads a site as {@code gangway render} does, and puts requests straight to its router. */
public final class FelixEmbeddedSite implements EmbeddedSite {
    private final Map<String, Object> properties = new HashMap<>();
    private @Nullable Instance instance;

    /** The variables in which a front end would name the visitor. */
    private volatile Map<String, String> naming = Map.of();

    public FelixEmbeddedSite(Path installation) {
        System.setProperty("gangway.install", installation.toString());
    }

    @Override
    public void open(Path folder, Portlet portlet) throws IOException, BundleException {
        load(folder, site -> FrameworkUtil.getBundle(site.service(Site.class).getClass())
                .getBundleContext()
                .registerService(Portlet.class, portlet, FrameworkUtil.asDictionary(properties)));
    }

    @Override
    public void openWithJar(Path folder, String key) throws IOException, BundleException {
        load(folder, site -> requireServing(site.service(Deployments.class).all(), new Key(key)));
    }

    /** A jar that lacks a class is live at a site's start, with a detail. A daemon that was running would refuse it. */
    private static void requireServing(List<Deployment> jars, Key key) {
        for (Deployment jar : jars) {
            if (!jar.detail().isEmpty()) {
                throw new IllegalStateException(jar.file() + " is refused: " + jar.detail());
            }
        }
        List<Key> keys = jars.stream().flatMap(jar -> jar.portlets().stream()).toList();
        if (!keys.contains(key)) {
            throw new IllegalStateException("the jar has no portlet with the key " + key + "; it has " + keys);
        }
    }

    private void load(Path folder, Consumer<Instance> then) throws IOException, BundleException {
        Thread self = Thread.currentThread();
        ClassLoader tests = self.getContextClassLoader();
        self.setContextClassLoader(getClass().getClassLoader());
        try {
            Instance site = Instance.load(Site.Purpose.INSPECT, folder);
            instance = site;
            String errors = site.problems().stream()
                    .filter(Problem::isError)
                    .map(Problem::toString)
                    .collect(joining("\n"));
            if (!errors.isEmpty()) {
                throw new IllegalStateException(errors);
            }
            site.listen();
            then.accept(site);
        } finally {
            self.setContextClassLoader(tests);
        }
    }

    @Override
    public void takeAssetsFrom(Path classes) {
        properties.put(LivePortlet.ASSET_SOURCE, classes);
    }

    @Override
    public Optional<String> signIn(String user, List<String> groups) {
        Instance site = requireNonNull(instance, "open comes first");
        Identity identity = Identity.of(site.service(Site.class).settings());
        Map<String, String> variables = new HashMap<>();
        identity.user().ifPresent(name -> variables.put(name, Octets.of(user)));
        identity.groups().ifPresent(name -> variables.put(name, Octets.of(String.join(",", groups))));
        naming = variables;
        if (user.isEmpty()) {
            return Optional.empty();
        }
        // The session is as a login would leave it. Of its preferons, those that the front end decides do not count.
        Set<Key> preferons = Stream.concat(
                        Stream.of(UserPreferon.of(user)), groups.stream().map(UserPreferon::ofGroup))
                .map(Key::new)
                .collect(toSet());
        SessionId id = SessionId.random();
        site.service(Store.class).create(id, new Session(preferons, Map.of())).join();
        return Optional.of("gangway=" + id.cookie());
    }

    @Override
    public Page send(String method, String url, Map<String, String> headers, byte[] body) throws IOException {
        Instance site = requireNonNull(instance, "open comes first");
        Loop loop = site.service(Sockets.class).loop();
        Request get = OwnRequest.get(url, site.service(Site.class).software(), loop);
        Request request = new Request(
                get.path(), variables(get, method, headers, body.length), Bytes.of(body), loop, get.ended());
        Router router = site.service(Router.class);
        try {
            // Every wait here has its handler's own timeout.
            Response response = loop.submit(() -> router.serve(request)).join();
            ByteArrayOutputStream text = new ByteArrayOutputStream();
            Bodies.copy(loop, response.body(), text);
            return new Page(
                    response.status(),
                    response.headers().list().stream()
                            .map(header -> Map.entry(header.name(), Octets.text(header.value())))
                            .toList(),
                    text.toByteArray());
        } catch (CompletionException e) {
            throw new IOException(
                    url + " was cut short: " + Failure.from(e, 500).getMessage(), e);
        } finally {
            loop.execute(() -> request.ended().complete(null));
        }
    }

    private Map<String, String> variables(Request get, String method, Map<String, String> headers, int length) {
        Map<String, String> variables = new HashMap<>(get.variables());
        variables.put("REQUEST_METHOD", method);
        if (length > 0) {
            variables.put("CONTENT_LENGTH", Integer.toString(length));
        }
        headers.forEach((header, value) -> {
            String name = Key.variable(header);
            variables.put(name.equals("CONTENT_TYPE") ? name : "HTTP_" + name, Octets.of(value));
        });
        variables.putAll(naming);
        return variables;
    }

    @Override
    public void close() throws IOException {
        if (instance != null) {
            instance.close();
        }
    }
}
