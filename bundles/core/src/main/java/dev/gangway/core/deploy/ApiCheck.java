package dev.gangway.core.deploy;

import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.site.Site;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.osgi.framework.Constants;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Refuses a jar whose code uses a class or a member of Gangway's that this version lacks. OSGi only checks that packages
 * exist, and Java links lazily, so such a jar would otherwise start, and fail on the first request to reach that code.
 */
final class ApiCheck {
    private static final Logger LOG = LoggerFactory.getLogger(ApiCheck.class);

    /** The classes of Gangway's of which the jar has its own copy, as a jar that packs all its dependencies does. */
    private final Set<String> copied = new HashSet<>();

    private final Set<String> classes = new HashSet<>();
    private final Set<Member> members = new HashSet<>();

    private ApiCheck() {}

    /** Checks a jar that has a manifest, and the jars within it that its Bundle-ClassPath names. */
    static void check(Path jar) throws BadJar, IOException {
        ApiCheck check = new ApiCheck();
        check.readJar(jar);
        SortedSet<String> missing = check.missing();
        if (!missing.isEmpty()) {
            throw new BadJar(
                    "needs " + BadJar.firstOf(missing) + ", which this version of Gangway does not have",
                    "build it again against the jars in this version's lib folder");
        }
    }

    private void readJar(Path file) throws IOException {
        try (JarFile jar = new JarFile(file.toFile(), false)) {
            String header = jar.getManifest().getMainAttributes().getValue(Constants.BUNDLE_CLASSPATH);
            List<String> classPath = List.of(requireNonNullElse(header, ".").split("[\\s,;\"]+/?", -1));
            for (JarEntry entry : Collections.list(jar.entries())) {
                try (InputStream in = jar.getInputStream(entry)) {
                    if (entry.getName().endsWith(".jar") && classPath.contains(entry.getName())) {
                        readInnerJar(in);
                    } else {
                        readEntry(entry.getName(), in);
                    }
                }
            }
        }
    }

    private void readInnerJar(InputStream in) throws IOException {
        try (ZipInputStream jar = new ZipInputStream(in)) {
            for (ZipEntry entry = jar.getNextEntry(); entry != null; entry = jar.getNextEntry()) {
                readEntry(entry.getName(), jar);
            }
        }
    }

    private void readEntry(String path, InputStream in) {
        if (!path.endsWith(".class")) {
            return;
        }
        String name = path.substring(0, path.length() - ".class".length()).replace('/', '.');
        if (isGangways(name)) {
            copied.add(name);
            return;
        }
        try {
            ClassReferences used = ClassReferences.read(new BufferedInputStream(in));
            used.classes().stream().filter(ApiCheck::isGangways).forEach(classes::add);
            used.members().stream().filter(member -> isGangways(member.owner())).forEach(members::add);
        } catch (IOException e) {
            // Java cannot load such a file either, so it does no harm unless it is used, and Java then says why.
            LOG.debug("{} is not checked against the API: {}", path, e.toString());
        }
    }

    private static boolean isGangways(String className) {
        return className.startsWith("dev.gangway.api.") || className.startsWith("dev.gangway.internal.");
    }

    private SortedSet<String> missing() {
        SortedSet<String> missing = new TreeSet<>();
        for (String name : classes) {
            if (!copied.contains(name) && find(name).isEmpty()) {
                missing.add(name);
            }
        }
        for (Member member : members) {
            if (!copied.contains(member.owner())
                    && find(member.owner())
                            .filter(owner -> !member.isOfferedBy(owner))
                            .isPresent()) {
                missing.add(member.toString());
            }
        }
        return missing;
    }

    /** Asks the loader of the daemon's class path, since this bundle's own loader sees only the packages that it imports. */
    private static Optional<Class<?>> find(String name) {
        try {
            return Optional.of(Class.forName(name, false, Site.class.getClassLoader()));
        } catch (ClassNotFoundException e) {
            return Optional.empty();
        }
    }
}
