package dev.gangway.core.deploy;

import org.apache.maven.artifact.versioning.ComparableVersion;
import org.osgi.framework.Version;

/**
 * The version of a deployed jar. Versions are in Maven's order, in which a snapshot or a release candidate comes before
 * its release. OSGi's order has them after it.
 *
 * @param text three numbers and perhaps a qualifier, such as {@code 1.1.0-SNAPSHOT}
 */
record JarVersion(String text) implements Comparable<JarVersion> {
    static final JarVersion NONE = of(Version.emptyVersion, "");

    /** Makes a version from a bundle's, and the {@code qualifier} of its file's name, which counts unless it is empty. */
    static JarVersion of(Version bundle, String qualifier) {
        return new JarVersion(qualifier.isEmpty() ? bundle.toString() : numbers(bundle) + qualifier);
    }

    static Version numbers(Version version) {
        return new Version(version.getMajor(), version.getMinor(), version.getMicro());
    }

    @Override
    public int compareTo(JarVersion other) {
        return comparable().compareTo(other.comparable());
    }

    /** A repository names a snapshot's file after its time, as in {@code 1.1-20270101.093000-4}. It is still a snapshot. */
    private ComparableVersion comparable() {
        return new ComparableVersion(text.replaceFirst("-(\\d{8}\\.\\d{6}-\\d+)", "-SNAPSHOT-$1"));
    }

    @Override
    public String toString() {
        return text;
    }
}
