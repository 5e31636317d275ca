package dev.gangway.boot;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.nio.file.Path;

/** Where Gangway's own files are. {@code bin/gangway} says so. */
public final class Installation {
    private Installation() {}

    public static String version() {
        return requireNonNullElse(Installation.class.getPackage().getImplementationVersion(), "unreleased");
    }

    public static Path share() {
        return top().resolve("share");
    }

    static Path libraries() {
        return top().resolve("lib");
    }

    static Path bundle(String name) {
        return top().resolve("bundles").resolve(name + ".jar");
    }

    private static Path top() {
        return Path.of(requireNonNull(System.getProperty("gangway.install"), "start Gangway with bin/gangway"));
    }
}
