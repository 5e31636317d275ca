package dev.gangway.pgi.run;

import dev.gangway.api.io.Body;
import dev.gangway.api.web.Request;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Holds what lives as long as one page, such as the processes of normal mode. It is used on the page's loop. */
public final class PageScope {
    private final Map<Object, Object> kept = new HashMap<>(2);
    private final Request request;
    private final UnaryOperator<String> cookies;

    /** {@code cookies} brings a Cookie header up to date with the visitor's session. */
    public PageScope(Request request, UnaryOperator<String> cookies) {
        this.request = request;
        this.cookies = cookies;
    }

    /** Returns the id of the page's request, for the log. A cached run's environment lacks the id, so it is taken from here. */
    public String requestId() {
        return request.id();
    }

    /** Returns the page's request, with the session's cookie as it is now. A run whose output may be stored must not be given it. */
    public Request visitorsRequest() {
        Map<String, String> variables = new HashMap<>(request.variables());
        variables.put("HTTP_COOKIE", cookies.apply(request.variable("HTTP_COOKIE")));
        variables.remove("HTTP_COOKIE", "");
        return request.withVariables(variables);
    }

    /** Returns a request on behalf of the page's visitor that lasts as long as one run, which may be longer than the page. */
    public Request requestFor(Run run, String path, Map<String, String> variables, Body body) {
        return new Request(
                path,
                variables,
                body,
                run.loop(),
                run.over(),
                run.memory(),
                Optional.empty(),
                request.notes().forPart(),
                Map.of());
    }

    /** Returns the object that {@code owner} keeps for this page, and makes it on first use. */
    public <T> T keep(Object owner, Class<T> type, Supplier<T> make) {
        return type.cast(kept.computeIfAbsent(owner, same -> make.get()));
    }

    /** Runs {@code release} when the page has been sent, or at once if it has. */
    public void onEnd(Runnable release) {
        request.ended().thenRun(release);
    }
}
