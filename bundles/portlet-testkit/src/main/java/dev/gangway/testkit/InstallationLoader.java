package dev.gangway.testkit;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Loads Gangway from its installation. It shares only the portlet API and this kit with the test, so no libraries clash. */
final class InstallationLoader extends URLClassLoader {
    private static final String HOME = "gangway.home";

    private static @Nullable InstallationLoader shared;

    private InstallationLoader(Path home) throws IOException {
        super("gangway", new URL[0], getPlatformClassLoader());
        try (DirectoryStream<Path> jars = Files.newDirectoryStream(home.resolve("lib"), "*.jar")) {
            for (Path jar : jars) {
                addURL(jar.toUri().toURL());
            }
        }
    }

    static synchronized EmbeddedSite newSite() throws IOException, ReflectiveOperationException {
        Path home = Path.of(System.getProperty(HOME, "")).toAbsolutePath();
        if (shared == null) {
            if (!Files.exists(home.resolve("lib/dev.gangway.api.jar"))) {
                throw new IllegalStateException(home + " is not an installation of Gangway; set the system property "
                        + HOME + " to the folder that holds its bin and lib");
            }
            shared = new InstallationLoader(home);
        }
        return (EmbeddedSite) shared.loadClass("dev.gangway.embed.FelixEmbeddedSite")
                .getConstructor(Path.class)
                .newInstance(home);
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        return name.startsWith("dev.gangway.api.portlet.") || name.startsWith("dev.gangway.testkit.")
                ? InstallationLoader.class.getClassLoader().loadClass(name)
                : super.loadClass(name, resolve);
    }
}
