package dev.gangway.boot;

import static java.util.Objects.requireNonNull;

import dev.gangway.internal.site.Distribution;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.felix.framework.FrameworkFactory;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkEvent;
import org.osgi.framework.launch.Framework;
import org.slf4j.LoggerFactory;

/** A running Felix framework with Gangway's bundles in it. */
final class Felix implements Distribution, AutoCloseable {
    private static final Duration STOP_TIME = Duration.ofSeconds(20);

    private final Map<String, String> settings;
    private final Framework framework;

    /** Starts a framework with no bundles, which keeps its files in {@code storage}. */
    Felix(Path storage) throws IOException, BundleException {
        settings = readSettings();
        Stream.of("serve", "shell", "admin")
                .flatMap(this::names)
                .map(Installation::bundle)
                .filter(jar -> !Files.isReadable(jar))
                .findFirst()
                .ifPresent(jar -> {
                    throw new CommandFailure(jar + " is missing or cannot be read; install Gangway again");
                });
        Map<String, Object> configuration = new HashMap<>(settings);
        configuration.put(Constants.FRAMEWORK_STORAGE, storage.toString());
        configuration.put(Constants.FRAMEWORK_SYSTEMPACKAGES_EXTRA, LibraryPackages.in(Installation.libraries()));
        framework = new FrameworkFactory().newFramework(configuration);
        framework.start();
        framework.getBundleContext().registerService(Distribution.class, this, null);
    }

    @Override
    public boolean isShipped(String symbolicName) {
        return Files.exists(Installation.bundle(symbolicName))
                || Files.exists(Installation.libraries().resolve(symbolicName + ".jar"));
    }

    @Override
    public boolean isFixed(String symbolicName) {
        return isShipped(symbolicName) && names("swappable").noneMatch(symbolicName::equals);
    }

    @Override
    public void start(String list) {
        try {
            List<Bundle> bundles = new ArrayList<>();
            for (String name : names(list).toList()) {
                // By reference, Felix reads the jar where it lies instead of copying it.
                String jar = Installation.bundle(name).toUri().getRawPath();
                bundles.add(framework.getBundleContext().installBundle("reference:file:" + jar));
            }
            for (Bundle bundle : bundles) {
                bundle.start();
            }
        } catch (BundleException e) {
            throw new CommandFailure(
                    "the " + list + " bundles cannot be started (" + e.getMessage() + "); install Gangway again");
        }
    }

    <T> Optional<T> find(Class<T> type) {
        BundleContext context = framework.getBundleContext();
        return Optional.ofNullable(context.getServiceReference(type)).map(context::getService);
    }

    /** Waits for the framework to be stopped, from within or without, and tells whether it has been. */
    boolean awaitStop(Duration patience) throws InterruptedException {
        return framework.waitForStop(patience.toMillis()).getType() != FrameworkEvent.WAIT_TIMEDOUT;
    }

    @Override
    public void close() {
        try {
            framework.stop();
            framework.waitForStop(STOP_TIME.toMillis());
        } catch (OutOfMemoryError noThread) {
            stopBundles();
        } catch (BundleException e) {
            LoggerFactory.getLogger(Felix.class).error("Felix did not stop cleanly", e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    /** What Felix does on a thread of its own, for when the process table has no room for one. */
    private void stopBundles() {
        List<Bundle> bundles =
                new ArrayList<>(List.of(framework.getBundleContext().getBundles()));
        bundles.remove(framework);
        bundles.sort(Comparator.comparingLong(Bundle::getBundleId).reversed());
        for (Bundle bundle : bundles) {
            try {
                bundle.stop(Bundle.STOP_TRANSIENT);
            } catch (BundleException | RuntimeException e) {
                LoggerFactory.getLogger(Felix.class).error("{} did not stop cleanly", bundle.getSymbolicName(), e);
            }
        }
    }

    private Stream<String> names(String list) {
        return Pattern.compile("\\s+")
                .splitAsStream(requireNonNull(settings.get("bundles." + list), list))
                .filter(name -> !name.isEmpty())
                .flatMap(name -> name.startsWith("@") ? names(name.substring(1)) : Stream.of(name));
    }

    private static Map<String, String> readSettings() throws IOException {
        Properties properties = new Properties();
        try (InputStream in = requireNonNull(Felix.class.getResourceAsStream("felix.properties"))) {
            properties.load(in);
        }
        return properties.stringPropertyNames().stream()
                .collect(Collectors.toMap(name -> name, properties::getProperty));
    }
}
