package dev.gangway.testkit;

import dev.gangway.api.portlet.Portlet;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What the kit asks of Gangway's installation, which implements it. Tests use {@link TestSite} instead. */
public interface EmbeddedSite extends Closeable {
    /** Loads the site in {@code folder}, and starts {@code portlet} in it. */
    void open(Path folder, Portlet portlet) throws Exception;

    /** Loads the site in {@code folder}. Throws unless the jar in its deploy folder is sound, and serves {@code key}. */
    void openWithJar(Path folder, String key) throws Exception;

    /** Names the folder or the jar that has the portlet's {@code static/} folder. Call it before {@link #open}. */
    void takeAssetsFrom(Path classes);

    /**
     * Makes the requests that follow come from this user, or from a stranger if {@code user} is empty. Returns the cookie that they must
     * bring, if there is one, as {@code NAME=value}.
     */
    Optional<String> signIn(String user, List<String> groups);

    Page send(String method, String url, Map<String, String> headers, byte[] body) throws IOException;
}
