package dev.gangway.api.portlet;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Map;

/** The signatures that Gangway 0.1.0 shipped, to compile old portlets against. Never change them. */
public interface PortletResponse {
    PortletResponse status(int status);

    PortletResponse header(String name, String value);

    OutputStream body();

    default PortletResponse burst() {
        throw new UnsupportedOperationException();
    }

    default PortletResponse html(String markup) throws IOException {
        throw new UnsupportedOperationException();
    }

    default PortletResponse text(String text) throws IOException {
        throw new UnsupportedOperationException();
    }

    default PortletResponse include(String name, Map<String, String> arguments) throws IOException {
        throw new UnsupportedOperationException();
    }
}
