package dev.gangway.pgi.policy;

import dev.gangway.api.text.Key;
import dev.gangway.pgi.cache.Miss;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.wire.Directives;
import dev.gangway.pgi.wire.StorageRules;
import dev.gangway.pgi.wire.Uncacheable;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Whether a response to one visitor's request may be kept for others. It is stricter than RFC 9111, since applications forget to say private. */
public final class Storability {
    /** What a response may vary by, and so be kept for those alone who send the same. */
    public static final List<String> CREDENTIALS = List.of("HTTP_COOKIE", "PGI_PREFERONS");

    /** What else tells who a visitor is. Varying by it is not enough (RFC 9111, 3.5). */
    private static final List<String> LOGINS =
            List.of("HTTP_AUTHORIZATION", "REMOTE_USER", "SSL_CLIENT_S_DN", "SSL_CLIENT_CERT");

    private Storability() {}

    /** Why it may not, if it may not. */
    static Optional<Miss> objection(OutputHead head, HttpSource request) {
        return ofResponse(head).or(() -> ofRequest(head.http().rules(), request));
    }

    /** Whether the request tells who its visitor is. What it is answered then says little of what others would be. */
    public static boolean isIdentified(HttpSource request) {
        return isIdentified(name -> has(request, name));
    }

    /** The same for any request, given a test of whether it has a variable. */
    public static boolean isIdentified(Predicate<String> has) {
        return Stream.concat(CREDENTIALS.stream(), LOGINS.stream()).anyMatch(has);
    }

    private static Optional<Miss> ofResponse(OutputHead head) {
        StorageRules rules = head.http().rules();
        if (rules.objection().isPresent()) {
            return rules.objection();
        } else if (head.changesVisitor() || head.headers().first("x-purge").isPresent()) {
            return head.objection();
        } else if (head.headers().first("sales-line").isPresent()) {
            return Optional.of(Uncacheable.SALES_LINES_UNKNOWN.miss());
        } else if (head.isLive()) {
            return Optional.of(Uncacheable.LIVE.miss());
        }
        boolean useful = rules.lifetime() + Math.max(rules.whileRenewing(), rules.onError()) > rules.age()
                || !head.http().conditions().isEmpty();
        return useful ? Optional.empty() : Optional.of(Uncacheable.EXPIRED.miss());
    }

    /** Why the response to this request could not be kept under these rules, if it could not. */
    static Optional<Miss> ofRequest(StorageRules rules, HttpSource request) {
        for (String name : rules.forEveryone() ? List.<String>of() : CREDENTIALS) {
            if (has(request, name) && !rules.vary().contains(name)) {
                return Optional.of((name.equals("HTTP_COOKIE") ? Uncacheable.COOKIE : Uncacheable.PREFERONS).miss());
            }
        }
        if (!rules.forEveryone() && LOGINS.stream().anyMatch(name -> has(request, name))) {
            return Optional.of(Uncacheable.LOGIN.miss());
        } else if (Directives.cacheControl(lines(request, "HTTP_CACHE_CONTROL")).has("no-store")) {
            return Optional.of(Uncacheable.REQUEST_NO_STORE.miss());
        }
        // Such a header is not passed on, so the response is not the variant that its value names.
        return Directives.items(lines(request, "HTTP_CONNECTION")).stream()
                        .anyMatch(name -> rules.vary().contains("HTTP_" + Key.variable(name)))
                ? Optional.of(Uncacheable.HOP_BY_HOP_VARY.miss())
                : Optional.empty();
    }

    static boolean has(HttpSource request, String variable) {
        String value = request.variable(variable);
        return value != null && !value.isEmpty();
    }

    private static List<String> lines(HttpSource request, String variable) {
        String value = request.variable(variable);
        return value == null ? List.of() : List.of(value);
    }
}
