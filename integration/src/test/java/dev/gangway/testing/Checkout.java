package dev.gangway.testing;

import java.nio.file.Path;

/** The checkout that the tests were built from. */
public final class Checkout {
    public static final Path TOP = Path.of("..").toAbsolutePath().normalize();
    public static final Path DISTRIBUTION = TOP.resolve("felix-config/target/gangway");
    public static final Path GANGWAY = DISTRIBUTION.resolve("bin/gangway");

    private Checkout() {}
}
