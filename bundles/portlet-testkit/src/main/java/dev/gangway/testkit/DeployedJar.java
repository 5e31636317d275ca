package dev.gangway.testkit;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A portlet that the site loads from its deploy folder, as a daemon does. */
record DeployedJar(Path jar, String key) implements Subject {
    @Override
    public void open(EmbeddedSite site, Path folder) throws Exception {
        if (!Files.isRegularFile(jar) || !jar.toString().endsWith(".jar")) {
            throw new IllegalStateException(jar + " is not a jar; build it before this test runs");
        }
        Path deploy = Files.createDirectories(folder.resolve("deploy"));
        Files.copy(jar, deploy.resolve(jar.getFileName()));
        site.openWithJar(folder, key);
    }

    /** An empty list would pass a test that ought to fail. */
    @Override
    public List<Throwable> failures() {
        throw new UnsupportedOperationException("what a portlet in a jar throws is not kept; the log shows it");
    }

    /** The site has closed the portlet, since it made it. */
    @Override
    public void close() {}
}
