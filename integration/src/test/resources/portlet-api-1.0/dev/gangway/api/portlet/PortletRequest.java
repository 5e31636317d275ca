package dev.gangway.api.portlet;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The signatures that Gangway 0.1.0 shipped, to compile old portlets against. Never change them. */
public interface PortletRequest {
    Optional<String> variable(String name);

    Optional<String> query(String key);

    Map<String, String> arguments();

    default Optional<String> argument(String name) {
        throw new UnsupportedOperationException();
    }

    String path();

    String id();

    List<String> preferons();

    Optional<String> product();

    boolean isFronted();

    InputStream body();

    Optional<String> telegram(String address) throws IOException;

    void setTelegram(String address, String value) throws IOException;

    boolean deleteTelegram(String address) throws IOException;
}
