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

/**
 * Decides whether the response to one visitor's request may be stored for others. The rules are stricter than RFC 9111, because
 * applications forget to say {@code private}.
 */
public final class Storability {
    /** These variables tell who a visitor is. A response that varies by them may be stored for those who send the same values. */
    public static final List<String> CREDENTIALS = List.of("HTTP_COOKIE", "PGI_PREFERONS");

    /** These variables also tell who a visitor is, but a response that varies by them still may not be stored (RFC 9111, section 3.5). */
    static final List<String> LOGINS =
            List.of("HTTP_AUTHORIZATION", "REMOTE_USER", "SSL_CLIENT_S_DN", "SSL_CLIENT_CERT");

    private static final List<String> IDENTIFYING =
            Stream.concat(CREDENTIALS.stream(), LOGINS.stream()).toList();

    private Storability() {}

    /** Returns why the response with this head may not be stored, if it may not. */
    static Optional<Miss> objection(OutputHead head, HttpSource request) {
        return ofResponse(head).or(() -> ofRequest(head.http().rules(), request));
    }

    /**
     * Whether the request tells who its visitor is. Its response then says little about what others would get. The cookies that the
     * {@code cookies} setting lets through do not count, since they are part of the key.
     */
    public static boolean isIdentified(HttpSource request) {
        boolean keyed = request.overrides().cookies().isPresent();
        return isIdentified(name -> !(keyed && name.equals("HTTP_COOKIE")) && has(request, name));
    }

    /** Whether a request tells who its visitor is, given a test of whether it has a variable. */
    public static boolean isIdentified(Predicate<String> has) {
        for (String name : IDENTIFYING) {
            if (has.test(name)) {
                return true;
            }
        }
        return false;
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

    /** Returns what in this request keeps a response with these rules from being stored, if anything does. */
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
        // A header that Connection names does not reach the source, so the response is not the variant for its value.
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
