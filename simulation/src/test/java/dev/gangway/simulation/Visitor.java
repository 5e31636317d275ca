package dev.gangway.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.web.Request;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/**
 * A browser with a cookie jar, together with the listener that takes its requests. Headers are whole lines, such as {@code "Host: a"}. A
 * target is a path with its query, or a whole URL. Each request returns when the site can do no more without time or an answer.
 */
public final class Visitor {
    private final Map<String, String> cookies = new LinkedHashMap<>();
    private final Map<String, String> variables = new HashMap<>();
    private final Simulation site;
    private boolean slow;

    Visitor(Simulation site) {
        this.site = site;
    }

    /** The jar, which a test may read and change. */
    public Map<String, String> cookies() {
        return cookies;
    }

    /** Has the front end set a variable, such as REMOTE_USER or REMOTE_ADDR, in each later request. */
    public Visitor with(String variable, String value) {
        variables.put(variable, value);
        return this;
    }

    /** Makes the visitor read a piece of a body only when {@link Reply#readPiece} says so. */
    public Visitor slow() {
        slow = true;
        return this;
    }

    public Reply get(String target, String... headers) {
        return send("GET", target, "", headers);
    }

    public Reply post(String target, String body, String... headers) {
        return send("POST", target, body, headers);
    }

    public Reply send(String method, String target, String body, String... headers) {
        List<String> lines = new ArrayList<>(List.of(headers));
        cookies.forEach((name, value) -> lines.add("Cookie: " + name + "=" + value));
        Request get = site.request(target, lines, List.of());
        Map<String, String> all = new HashMap<>(get.variables());
        all.put("REQUEST_METHOD", method);
        all.putAll(variables);
        byte[] bytes = body.getBytes(UTF_8);
        if (bytes.length > 0) {
            all.put("CONTENT_LENGTH", Integer.toString(bytes.length));
            all.put(
                    "CONTENT_TYPE",
                    Optional.ofNullable(all.remove("HTTP_CONTENT_TYPE")).orElse("application/x-www-form-urlencoded"));
        }
        Reply reply = new Reply(site.scheduler(), get.withVariables(all).withBody(Bytes.of(bytes)), slow);
        site.serve(reply, response -> response.headers().all("Set-Cookie").forEach(this::keep));
        return reply;
    }

    private void keep(String setCookie) {
        String[] pair = setCookie.split(";", 2)[0].split("=", 2);
        if (setCookie.toLowerCase(Locale.ROOT).contains("max-age=0")) {
            cookies.remove(pair[0]);
        } else {
            cookies.put(pair[0], pair[1]);
        }
    }
}
