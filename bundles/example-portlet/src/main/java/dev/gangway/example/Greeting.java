package dev.gangway.example;

import dev.gangway.api.portlet.Portlet;
import dev.gangway.api.portlet.PortletRequest;
import dev.gangway.api.portlet.PortletResponse;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** Greets whoever the include tag names: {@code <pgi-include pgi-name="greeting" who="sailor"/>}. */
public final class Greeting implements Portlet {
    @Override
    public String key() {
        return "greeting";
    }

    /** One product for each language, kept for five minutes. A product always varies by its arguments too. */
    @Override
    public List<String> sales() {
        return List.of("g-view; vary=kv(lang); last-checked=5m");
    }

    @Override
    public void render(PortletRequest request, PortletResponse response) throws IOException {
        String hello = request.query("lang").equals(Optional.of("cy")) ? "Croeso" : "Welcome";
        response.html("<p>")
                .text(hello + ", " + request.argument("who").orElse("visitor") + ".")
                .html("</p>");
    }
}
