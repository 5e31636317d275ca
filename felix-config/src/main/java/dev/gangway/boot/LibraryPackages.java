package dev.gangway.boot;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import org.osgi.framework.Constants;

/**
 * What the class path offers to bundles: the API and the libraries. Many of those are no bundles, and none is ever
 * swapped, so the framework exports them. A jar's own Export-Package is used where it has one.
 */
final class LibraryPackages {
    /** Not for bundles, but for the portlet API, which they get from the copy in the API's own jar. */
    private static final Set<String> PRIVATE =
            Set.of("dev.gangway.portlet.jar", "org.apache.felix.framework.jar", "dev.gangway.felix-config.jar");

    /** One copy of each package cannot conflict with itself, and these constraints only slow the resolver down. */
    private static final Pattern USES = Pattern.compile(";\\s*uses:=(\"[^\"]*\"|[\\w.]+)");

    private LibraryPackages() {}

    /** The packages of the jars in {@code folder}, in the syntax of Export-Package. */
    static String in(Path folder) throws IOException {
        List<String> exports = new ArrayList<>();
        try (DirectoryStream<Path> jars = Files.newDirectoryStream(folder, "*.jar")) {
            for (Path jar : jars) {
                if (!PRIVATE.contains(String.valueOf(jar.getFileName()))) {
                    exports.addAll(of(jar));
                }
            }
        }
        return String.join(",", exports);
    }

    private static List<String> of(Path file) throws IOException {
        try (JarFile jar = new JarFile(file.toFile(), false)) {
            Manifest manifest = jar.getManifest();
            String declared =
                    manifest == null ? null : manifest.getMainAttributes().getValue(Constants.EXPORT_PACKAGE);
            if (declared != null) {
                return List.of(USES.matcher(declared).replaceAll(""));
            }
            return jar.stream()
                    .map(JarEntry::getName)
                    .filter(name -> name.endsWith(".class") && name.contains("/") && !name.startsWith("META-INF/"))
                    .map(name -> name.substring(0, name.lastIndexOf('/')).replace('/', '.'))
                    .distinct()
                    .toList();
        }
    }
}
