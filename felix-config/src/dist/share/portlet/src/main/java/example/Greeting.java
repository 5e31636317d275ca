package example;

import dev.gangway.api.portlet.Portlet;
import dev.gangway.api.portlet.PortletConfig;
import dev.gangway.api.portlet.PortletRequest;
import dev.gangway.api.portlet.PortletResponse;
import java.io.IOException;
import java.util.List;

/** Greets whoever the query names. A page shows it with {@code <pgi-include pgi-name="@name@"/>}. */
public final class Greeting implements Portlet {
    private String greeting;

    @Override
    public String key() {
        return "@name@";
    }

    /** Cached for five minutes, once for each name. Such a run is shown nothing else of the query, and no cookie. */
    @Override
    public List<String> sales() {
        return List.of("g-view; vary=kv(name); last-checked=5m");
    }

    /** Reads the env of [porthole.@name@] in gangway.toml. To be told of the end too, implement AutoCloseable. */
    @Override
    public void start(PortletConfig config) {
        greeting = config.variable("GREETING").orElse("Welcome");
    }

    @Override
    public void render(PortletRequest request, PortletResponse response) throws IOException {
        String name = request.query("name").orElse("visitor");
        response.html("<p>").text(greeting + ", " + name + ".").html("</p>");
    }
}
