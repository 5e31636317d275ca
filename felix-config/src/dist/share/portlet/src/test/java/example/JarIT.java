package example;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.gangway.testkit.TestSite;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** Loads the finished jar as the daemon will, so that mvn package fails if it lacks a library or a file. */
class JarIT {
    @Test
    void theJarIsAcceptedAndRenders() {
        Path jar = Path.of(System.getProperty("portlet.jar", "target/@name@-1.0.jar"));
        try (TestSite site = TestSite.ofJar(jar, "@name@")
                .page("<pgi-head/><pgi-include pgi-name='r-main'/>")
                .start()) {
            assertEquals(200, site.get("/").status());
        }
    }
}
