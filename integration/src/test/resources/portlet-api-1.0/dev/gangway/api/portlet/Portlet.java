package dev.gangway.api.portlet;

import java.util.List;

/** The signatures that Gangway 0.1.0 shipped, to compile old portlets against. Never change them. */
public interface Portlet {
    String key();

    default List<String> sales() {
        throw new UnsupportedOperationException();
    }

    void render(PortletRequest request, PortletResponse response) throws Exception;
}
