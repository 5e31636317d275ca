package dev.gangway.testkit;

import java.nio.file.Path;
import java.util.List;

/** What a {@link TestSite} tests: a portlet that the test has made, or one in a jar. */
sealed interface Subject permits ObservedPortlet, DeployedJar {
    String key();

    /** Loads the site in {@code folder} with the portlet serving in it, or throws why the portlet is refused. */
    void open(EmbeddedSite site, Path folder) throws Exception;

    /** Returns what the portlet has thrown so far. */
    List<Throwable> failures();

    /** Ends the portlet, once its site has stopped. */
    void close() throws Exception;
}
