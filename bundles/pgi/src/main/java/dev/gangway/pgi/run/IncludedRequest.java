package dev.gangway.pgi.run;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Validators;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes the request for a URL that a page includes. */
public final class IncludedRequest {
    /** An include is not given these variables. They concern the page's own bytes, or would make the include look like a redirect. */
    private static final Set<String> WITHHELD = Stream.concat(
                    Validators.CONDITIONS.stream(),
                    Stream.of(
                            "CONTENT_TYPE",
                            "HTTP_ACCEPT_ENCODING",
                            "HTTP_EXPECT",
                            "HTTP_TRANSFER_ENCODING",
                            "HTTP_UPGRADE",
                            "REDIRECT_URL",
                            "REDIRECT_STATUS",
                            "REDIRECT_QUERY_STRING"))
            .collect(Collectors.toUnmodifiableSet());

    private IncludedRequest() {}

    /** Whether this variable of a page's request is withheld from the requests for its includes. */
    public static boolean lacks(String variable) {
        return WITHHELD.contains(variable);
    }

    /** Returns a GET of {@code target} by the visitor of {@code page}. The request ends when {@code over} completes. */
    public static Request of(Request page, String target, CompletableFuture<Void> over, MemoryAccount memory) {
        Request redirected = page.redirectedTo(target, 200);
        Map<String, String> variables = new HashMap<>(redirected.variables());
        variables.keySet().removeAll(WITHHELD);
        variables.put("REQUEST_METHOD", "GET");
        return new Request(
                redirected.path(),
                variables,
                Bytes.empty(),
                page.loop(),
                over,
                memory,
                Optional.empty(),
                page.notes().forPart(),
                Map.of());
    }
}
