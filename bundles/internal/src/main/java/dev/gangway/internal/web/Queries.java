package dev.gangway.internal.web;

import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestTarget;
import java.util.HashMap;
import java.util.Map;
import java.util.function.UnaryOperator;

/** Changes a request's query in both of the variables that hold it. */
public final class Queries {
    private Queries() {}

    /** Returns a copy of the request's variables, in which {@code change} has been applied to the query. The caller may go on changing it. */
    public static Map<String, String> change(Request request, UnaryOperator<String> change) {
        Map<String, String> variables = new HashMap<>(request.variables());
        variables.put("QUERY_STRING", change.apply(request.query()));
        variables.computeIfPresent("REQUEST_URI", (name, uri) -> {
            RequestTarget target = RequestTarget.parse(uri);
            return new RequestTarget(target.path(), change.apply(target.query())).toString();
        });
        return variables;
    }
}
