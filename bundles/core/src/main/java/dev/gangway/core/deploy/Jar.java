package dev.gangway.core.deploy;

import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.portlet.Portlet;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import java.io.BufferedOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.Deflater;
import java.util.zip.ZipException;
import org.osgi.framework.Bundle;
import org.osgi.framework.Constants;
import org.osgi.framework.Version;

/**
 * A whole jar, copied out of the deploy folder so that nothing done there can disturb it. The copy is always a bundle.
 *
 * @param name the symbolic name. Jars with one name are versions of one thing.
 * @param optional the starts of the names of the classes that its manifest imports optionally or on demand
 */
public record Jar(Path source, Path copy, String name, JarVersion version, FileTime modified, List<String> optional) {
    static final Comparator<Jar> NEWEST_FIRST = Comparator.comparing(Jar::version)
            .thenComparing(Jar::modified)
            .thenComparing(Jar::source)
            .reversed();

    static final long LARGEST = 512L << 20;

    /** The header in which a copy names its file. */
    private static final String SOURCE = "Gangway-Source";

    /** The header that marks the copy of a jar which knows nothing of OSGi. */
    private static final String PLAIN = "Gangway-Plain";

    private static final String BY_REFERENCE = "reference:";

    /** With one of these the framework loads some of a jar's classes, so it has to load them all. */
    private static final List<String> OSGI_HEADERS = List.of(
            Constants.BUNDLE_ACTIVATOR, Constants.BUNDLE_CLASSPATH, Constants.EXPORT_PACKAGE, "Service-Component");

    private static final Pattern FILE_NAME =
            Pattern.compile("(.+?)(?:-(\\d{1,9}\\.\\d{1,9}(?:\\.\\d{1,9})?)([-.].*)?)?\\.jar", Pattern.DOTALL);

    /** Matches one clause of an OSGi header. A comma ends it, unless that is in quotes. */
    private static final Pattern CLAUSE = Pattern.compile("(?:[^,\"]++|\"[^\"]*+\")++");

    /** The manifest is written afresh, and no signature would hold for it. */
    private static final Pattern LEFT_OUT =
            Pattern.compile("META-INF/(MANIFEST\\.MF|[^/]+\\.(SF|RSA|DSA|EC))", Pattern.CASE_INSENSITIVE);

    /** Checks every byte of {@code source} while writing it to {@code copy}. */
    static Jar take(Path source, Path copy) throws BadJar {
        try (JarFile jar = new JarFile(source.toFile(), false)) {
            Manifest manifest = requireNonNullElse(jar.getManifest(), new Manifest());
            Attributes headers = manifest.getMainAttributes();
            headers.putIfAbsent(Attributes.Name.MANIFEST_VERSION, "1.0");
            List<String> optional = optionalImports(headers);
            Matcher fileName = FILE_NAME.matcher(String.valueOf(source.getFileName()));
            if (!fileName.matches()) {
                throw new BadJar("has no name", "call it NAME.jar");
            }
            if (headers.getValue(Constants.BUNDLE_SYMBOLICNAME) == null) {
                makeBundle(headers, fileName);
            } else if (headers.getValue(Constants.FRAGMENT_HOST) != null) {
                throw new BadJar("is a fragment, which cannot be deployed", "build it into its host");
            }
            String name = headers.getValue(Constants.BUNDLE_SYMBOLICNAME)
                    .split(";", 2)[0]
                    .strip();
            JarVersion version = versionOf(Version.parseVersion(headers.getValue(Constants.BUNDLE_VERSION)), fileName);
            headers.putValue(SOURCE, Percent.encodePath(Octets.of(source.toAbsolutePath())));
            write(jar, manifest, copy);
            return new Jar(source, copy, name, version, Files.getLastModifiedTime(source), optional);
        } catch (ZipException | EOFException e) {
            throw new BadJar("is not a whole jar (" + e.getMessage() + ")", "let the copy finish, or copy it again");
        } catch (IllegalArgumentException e) {
            throw new BadJar("is malformed (" + e.getMessage() + ")", "build it again");
        } catch (IOException e) {
            throw new BadJar(
                    "cannot be copied to the state folder (" + e + ")",
                    "see that it is a jar that Gangway's user may read, and that the disk has room");
        }
    }

    /**
     * The file's name gives the qualifier if it has the bundle's numbers. A build turns 1.1-SNAPSHOT into a Bundle-Version
     * such as 1.1.0.202701010930, so only the name still tells that it is a snapshot.
     */
    private static JarVersion versionOf(Version bundle, Matcher fileName) {
        boolean agree = Version.parseVersion(fileName.group(2)).equals(JarVersion.numbers(bundle));
        return JarVersion.of(bundle, agree ? requireNonNullElse(fileName.group(3), "") : "");
    }

    private static List<String> optionalImports(Attributes headers) {
        return Stream.concat(
                        clauses(headers, Constants.IMPORT_PACKAGE)
                                .filter(clause -> clause.matches(".*;resolution:=\"?optional.*")),
                        clauses(headers, Constants.DYNAMICIMPORT_PACKAGE))
                .flatMap(clause -> Stream.of(clause.split(";", -1)))
                .filter(part -> !part.isEmpty() && !part.contains("="))
                .map(name -> name.endsWith("*") ? name.substring(0, name.length() - 1) : name + ".")
                .toList();
    }

    private static Stream<String> clauses(Attributes headers, String header) {
        return CLAUSE.matcher(requireNonNullElse(headers.getValue(header), ""))
                .results()
                .map(clause -> clause.group().replaceAll("\\s", ""));
    }

    /** Whether the jar's classes are loaded by a {@link PlainJarLoader}, and not by the framework. */
    public static boolean isPlain(Bundle bundle) {
        return isDeployed(bundle) && bundle.getHeaders().get(PLAIN) != null;
    }

    /** The location by which Felix reads a copy where it lies, instead of copying it again. */
    static String location(Path copy) {
        return BY_REFERENCE + "file:" + copy.toUri().getRawPath();
    }

    /** The copy from which a deployed bundle was installed. */
    static Path copyOf(Bundle bundle) {
        return Path.of(URI.create(bundle.getLocation().substring(BY_REFERENCE.length())));
    }

    static boolean isDeployed(Bundle bundle) {
        return bundle.getHeaders().get(SOURCE) != null && bundle.getLocation().startsWith(BY_REFERENCE);
    }

    /** Whether one of two bundles replaces the other: they have one name, or came from one file. */
    static boolean areVersions(Bundle one, Bundle other) {
        String source = one.getHeaders().get(SOURCE);
        return Objects.equals(one.getSymbolicName(), other.getSymbolicName())
                || (source != null && source.equals(other.getHeaders().get(SOURCE)));
    }

    @Override
    public String toString() {
        return version.equals(JarVersion.NONE) ? name : name + " " + version;
    }

    /**
     * Names a plain jar after its file. Its own classes come before the daemon's libraries, but the API comes first of
     * all, so a jar that has swallowed a copy of it still works.
     */
    private static void makeBundle(Attributes headers, Matcher fileName) {
        if (OSGI_HEADERS.stream().allMatch(header -> headers.getValue(header) == null)) {
            headers.putValue(PLAIN, "true");
        }
        // Its paths would start at the folder of the copies, and lead to other jars' copies.
        headers.remove(Attributes.Name.CLASS_PATH);
        headers.putValue(Constants.BUNDLE_MANIFESTVERSION, "2");
        headers.putValue(Constants.BUNDLE_SYMBOLICNAME, fileName.group(1).replaceAll("[^\\w.-]", "_"));
        headers.putValue(Constants.BUNDLE_VERSION, requireNonNullElse(fileName.group(2), "0"));
        headers.putValue(Constants.IMPORT_PACKAGE, Portlet.class.getPackageName());
        headers.putValue(Constants.DYNAMICIMPORT_PACKAGE, "*");
    }

    /** Scanners such as Spring's find a package by its folder's entry, which some tools leave out of a jar. */
    private static void writeFolders(String path, Set<String> written, JarOutputStream out) throws IOException {
        for (int slash = path.indexOf('/'); slash >= 0; slash = path.indexOf('/', slash + 1)) {
            String folder = path.substring(0, slash + 1);
            if (written.add(folder)) {
                out.putNextEntry(new JarEntry(folder));
            }
        }
    }

    private static void write(JarFile jar, Manifest manifest, Path copy) throws IOException, BadJar {
        try (var out = new JarOutputStream(new BufferedOutputStream(Files.newOutputStream(copy)), manifest)) {
            out.setLevel(Deflater.NO_COMPRESSION);
            Set<String> written = new HashSet<>();
            byte[] buffer = new byte[16 << 10];
            long size = 0;
            for (JarEntry entry : Collections.list(jar.entries())) {
                if (LEFT_OUT.matcher(entry.getName()).matches() || !written.add(entry.getName())) {
                    continue;
                }
                writeFolders(entry.getName(), written, out);
                out.putNextEntry(new JarEntry(entry.getName()));
                try (var in = new CheckedInputStream(jar.getInputStream(entry), new CRC32())) {
                    for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                        size += count;
                        if (size > LARGEST) {
                            throw new BadJar("unpacks to over " + (LARGEST >> 20) + " MiB", "keep its data outside it");
                        }
                        out.write(buffer, 0, count);
                    }
                    if (in.getChecksum().getValue() != entry.getCrc()) {
                        throw new ZipException(entry.getName() + " is damaged");
                    }
                }
            }
        }
    }
}
