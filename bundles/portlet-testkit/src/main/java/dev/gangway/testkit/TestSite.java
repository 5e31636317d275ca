package dev.gangway.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.gangway.api.portlet.Portlet;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Stream;

/**
 * A temporary site with one portlet, and one visitor who keeps cookies. Gangway's own bundles serve it inside the test's
 * JVM, with no listener, so caching, withholding, sessions and limits are the daemon's. The system property
 * {@code gangway.home} names the installation that they come from.
 *
 * <pre>{@code
 * try (TestSite site = TestSite.of(new Greeting()).env("GREETING", "Ahoy").start()) {
 *     assertTrue(site.as("ann").get("/").text().contains("Ahoy, ann."));
 * }
 * }</pre>
 */
public final class TestSite implements AutoCloseable {
    private final Subject subject;
    private final Map<String, String> cookies = new ConcurrentSkipListMap<>();
    private final Path folder;
    private final EmbeddedSite site;

    TestSite(Subject subject, Map<String, String> files) {
        this.subject = subject;
        try {
            site = InstallationLoader.newSite();
            folder = Files.createTempDirectory("gangway-test-");
        } catch (IOException | ReflectiveOperationException e) {
            throw new IllegalStateException("Gangway cannot be loaded", e);
        }
        try {
            write(files);
            subject.open(site, folder);
        } catch (Exception e) {
            throw refused(e);
        }
    }

    /** Tests a portlet that the test has made. It runs on the test's class path. */
    public static TestSiteBuilder of(Portlet portlet) {
        return new TestSiteBuilder(new ObservedPortlet(portlet));
    }

    /**
     * Tests the portlet {@code key} of a jar, which is checked and loaded as in a daemon's deploy folder. It cannot use the test's class path,
     * so this shows whether the jar has all that it needs.
     */
    public static TestSiteBuilder ofJar(Path jar, String key) {
        return new TestSiteBuilder(new DeployedJar(jar, key));
    }

    /** Asks for a path with its query, or for a whole URL. Headers are whole lines: {@code "Accept-Language: cy"}. */
    public Page get(String url, String... headers) {
        return send("GET", url, new byte[0], headers);
    }

    /** Posts a form, such as {@code "name=Ann&size=2"}. */
    public Page post(String url, String form, String... headers) {
        Stream<String> type = Stream.of("Content-Type: application/x-www-form-urlencoded");
        return send(
                "POST",
                url,
                form.getBytes(UTF_8),
                Stream.concat(type, Stream.of(headers)).toArray(String[]::new));
    }

    /** Makes any request. Of two headers with one name, the later counts. */
    public Page send(String method, String url, byte[] body, String... headers) {
        Map<String, String> all = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (String line : headers) {
            String[] parts = line.split(":", 2);
            if (parts.length < 2) {
                throw new IllegalArgumentException(line + " is not a header; write it like Accept-Language: cy");
            }
            all.put(parts[0], parts[1].strip());
        }
        if (!cookies.isEmpty()) {
            all.merge("Cookie", cookies.values().stream().collect(joining("; ")), (given, kept) -> given + "; " + kept);
        }
        try {
            Page page = site.send(method, url, all, body);
            page.headers("Set-Cookie").forEach(this::keep);
            return page;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** From now on the requests come from another visitor, who has no session. The cache stays as it is. */
    public void newVisitor() {
        cookies.clear();
        site.signIn("", List.of());
    }

    /**
     * From now on the requests come from a new visitor, who is signed in as {@code user} and is in {@code groups}. If the settings have an
     * {@code [identity]} table, the visitor is named as a front end would name them. Otherwise they have logged in to a session.
     *
     * @return this site, as in {@code site.as("ann", "admin").get("/")}
     */
    public TestSite as(String user, String... groups) {
        if (user.isEmpty()) {
            throw new IllegalArgumentException("a user's name cannot be empty; for a stranger, call newVisitor");
        }
        cookies.clear();
        site.signIn(user, List.of(groups)).ifPresent(this::keep);
        return this;
    }

    /**
     * What the portlet has thrown so far. A page shows only its fallback, or an error status.
     *
     * @throws UnsupportedOperationException on a site from {@link #ofJar}, where only the log shows it
     */
    public List<Throwable> failures() {
        return subject.failures();
    }

    /** Stops the site, closes the portlet if it is {@link AutoCloseable}, and deletes the site's folder. */
    @Override
    public void close() {
        try (AutoCloseable files = this::delete;
                AutoCloseable tested = subject::close) {
            site.close();
        } catch (Exception e) {
            throw new IllegalStateException("the site or its portlet failed to close", e);
        }
    }

    private IllegalStateException refused(Exception cause) {
        IllegalStateException refusal = new IllegalStateException(String.valueOf(cause.getMessage()), cause);
        try {
            close();
        } catch (IllegalStateException also) {
            refusal.addSuppressed(also);
        }
        return refusal;
    }

    private void keep(String setCookie) {
        String pair = setCookie.split(";", 2)[0].strip();
        String name = pair.split("=", 2)[0];
        if (setCookie.matches("(?i).*;\\s*max-age=(0|-\\d+)\\s*(;.*)?")) {
            cookies.remove(name);
        } else {
            cookies.put(name, pair);
        }
    }

    private void write(Map<String, String> files) throws IOException {
        for (Map.Entry<String, String> each : files.entrySet()) {
            Path file = folder.resolve(each.getKey());
            Files.createDirectories(file.getParent());
            Files.writeString(file, each.getValue())
                    .toFile()
                    .setExecutable(each.getValue().startsWith("#!"));
        }
    }

    private void delete() throws IOException {
        try (Stream<Path> tree = Files.walk(folder)) {
            for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(path);
            }
        }
    }
}
