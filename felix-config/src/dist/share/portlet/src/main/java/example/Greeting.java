package example;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.samskivert.mustache.Mustache;
import com.samskivert.mustache.Template;
import dev.gangway.api.portlet.Portlet;
import dev.gangway.api.portlet.PortletConfig;
import dev.gangway.api.portlet.PortletRequest;
import dev.gangway.api.portlet.PortletResponse;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.Optional;

/** Greets the visitor, and has a form in which they can choose a nickname. */
public final class Greeting implements Portlet {
    private static final int LONGEST_NICKNAME = 20;

    /** The address of a value that is kept in the visitor's session. */
    private static final String NICKNAME = "scope-session,porthole-this nickname";

    /** The address of a value that lasts for one page. It takes a refused nickname from save to show. */
    private static final String REFUSED = "scope-request,porthole-this refused";

    private Template template;
    private String greeting;

    @Override
    public String key() {
        return "@name@";
    }

    /** Reads the env of [porthole.@name@] in gangway.toml. To be told of the end too, implement AutoCloseable. */
    @Override
    public void start(PortletConfig config) throws IOException {
        greeting = config.variable("GREETING").orElse("Welcome");
        try (InputStream source = Greeting.class.getResourceAsStream("/templates/greeting.mustache")) {
            template = Mustache.compiler().compile(new String(source.readAllBytes(), UTF_8));
        }
    }

    /** A form that is sent to actionUrl runs the portlet twice: first fronted, to act, and then in its place on the page. */
    @Override
    public void render(PortletRequest request, PortletResponse response) throws IOException {
        if (request.isFronted()) {
            save(request, response);
        } else {
            show(request, response);
        }
    }

    private void save(PortletRequest request, PortletResponse response) throws IOException {
        if (!request.variable("REQUEST_METHOD").orElseThrow().equals("POST")) {
            return;
        }
        String nickname = request.form("nickname").orElse("").strip();
        if (nickname.isEmpty() || nickname.codePointCount(0, nickname.length()) > LONGEST_NICKNAME) {
            request.setTelegram(REFUSED, nickname);
            response.status(422);
        } else {
            request.setTelegram(NICKNAME, nickname);
            // After a redirect, reloading the page does not send the form again.
            response.redirect("?saved");
        }
    }

    private void show(PortletRequest request, PortletResponse response) throws IOException {
        Optional<String> refused = request.telegram(REFUSED);
        response.head("<link rel=\"stylesheet\" href=\"{}\">", request.asset("greeting.css"));
        // The template escapes each value.
        response.html(template.execute(Map.of(
                "greeting", greeting,
                "name", request.telegram(NICKNAME).or(request::user).orElse("visitor"),
                "action", request.actionUrl(Map.of()),
                "saved", request.query("saved").isPresent(),
                "refused", refused.isPresent(),
                "typed", refused.orElse(""),
                "longest", LONGEST_NICKNAME)));
    }
}
