package dev.gangway.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Jar;
import dev.gangway.testing.Operator;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** A jar that owns keys of the settings must be able to read them. */
class SettingsTrialTest {
    private static final String SETTINGS = "listen.http = 0\nsize = 5\n";
    private static final String READ_SIZE = "site.get(\"size\", ValueType.number(1, 9));";

    @RegisterExtension
    static final Gangway GANGWAY = site();

    private static Gangway site() {
        Gangway gangway = new Gangway(SETTINGS);
        String reader = READ_SIZE + "if (site.has(\"boom\")) throw new StackOverflowError();";
        gangway.site()
                .write("deploy/sizes.jar", owner("sizes", 1, reader, "return \"sized\";"))
                .write(
                        "deploy/broken.jar",
                        owner("broken", 1, "throw new NoClassDefFoundError(\"Gone\");", "return \"b\";"));
        return gangway;
    }

    @Test
    void aReaderThatThrowsAtTheStartIsRefusedAndTheDaemonStarts() {
        GANGWAY.awaitLog(
                "broken.jar is refused: the bundle broken failed on the settings", "NoClassDefFoundError: Gone");

        assertThat(GANGWAY.log()).doesNotContain("    at ", "\tat ");
    }

    @Test
    void aReaderThatThrowsOnAnEditRefusesThatEditAlone() {
        GANGWAY.with("gangway.toml", SETTINGS + "boom = 1\n");
        GANGWAY.awaitLog(
                "gangway.toml: the bundle sizes failed on the settings (java.lang.StackOverflowError at sizes.Main");

        GANGWAY.edit(SETTINGS);
        assertThat(GANGWAY.log()).doesNotContain("    at ", "\tat ");
    }

    @Test
    void aVersionThatRejectsDropsOrThrowsOnTheKeysInForceLeavesTheOldRunning() {
        Map.of(
                        "rejects the settings in force (gangway.toml:2: size is not",
                                owner("sizes", 2, READ_SIZE.replace('9', '3'), "return \"sized\";"),
                        "rejects the settings in force (gangway.toml:2: unknown key size",
                                owner("sizes", 3, "", "return \"sized\";"),
                        "the bundle sizes failed on the settings (java.lang.Error: no key",
                                owner("sizes", 4, READ_SIZE, "throw new Error(\"no key\");"))
                .forEach((reason, jar) -> {
                    GANGWAY.site().write("deploy/sizes.jar", jar);
                    GANGWAY.awaitLog("sizes.jar is refused: " + reason);
                    assertThat(new Operator(GANGWAY).shell("deployments")).contains("sizes 1.0.0");
                });
    }

    @Test
    void aJarThatNeedsANewKeyGoesLiveWithTheEditThatNobodyElseCanRead() {
        String needy =
                "if (site.get(\"need\", ValueType.FLAG).isEmpty()) site.error(\"need\", \"need is missing\", \"add it\");";
        try (Gangway own = new Gangway("listen.http = 0\n").start()) {
            own.site().write("deploy/needy.jar", owner("needy", 1, needy, "return \"n\";"));
            own.awaitLog("needy.jar is refused: rejects the settings in force", "need is missing); add it");

            own.edit("listen.http = 0\nneed = true\n");
            own.awaitLog("needy 1.0.0 is live");
        }
    }

    private static byte[] owner(String name, int version, String read, String key) {
        return new Jar()
                .asBundle(
                        name,
                        "Bundle-Version: " + version,
                        "Import-Package: dev.gangway.api.site",
                        "Service-Component: main.xml")
                .with(
                        "main.xml",
                        """
                        <component xmlns="http://www.osgi.org/xmlns/scr/v1.3.0" name="main">
                          <implementation xmlns="" class="%s.Main"/>
                          <service xmlns="">
                            <provide interface="dev.gangway.api.site.RouteKind"/>
                            <provide interface="dev.gangway.api.site.SettingsReader"/>
                          </service>
                        </component>
                        """
                                .formatted(name))
                .compile(
                        """
                        package %s;
                        import dev.gangway.api.site.*;
                        public class Main implements RouteKind, SettingsReader {
                            public void read(SettingsTable site) { %s }
                            public String key() { %s }
                            public Description readRoute(SettingsTable route) { return null; }
                        }
                        """
                                .formatted(name, read, key))
                .bytes();
    }
}
