package dev.gangway.pgi.page;

import dev.gangway.api.status.Trace;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Times;
import dev.gangway.api.text.Units;
import dev.gangway.pgi.cache.CacheResult;
import dev.gangway.pgi.cache.Lifetime;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.sales.SalesLine;
import dev.gangway.pgi.wire.HttpHead;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Tells a trace on what terms a fragment is in the cache: by which rule, what it varies by, and when it ends. */
final class CacheTerms {
    private CacheTerms() {}

    /** Describes a product of a sales line, whose {@code text} is given as {@link Octets}. */
    static String ofProduct(SalesLine line, String text, CacheResult<Output> result) {
        Lifetime lifetime = line.lifetime();
        List<String> vary = line.vary().terms();
        List<String> terms = new ArrayList<>();
        terms.add("product " + line.product() + ", by the rule \"" + Octets.text(text) + "\"");
        terms.add("varies by " + (vary.isEmpty() ? "the site's address alone" : Octets.text(String.join(", ", vary))));
        if (result.verdict() == Trace.Verdict.STORED) {
            lifetime.age().ifPresent(age -> terms.add("fresh for " + Times.format(age)));
        } else if (lifetime.age().isPresent() || result.overdue() >= 0) {
            terms.add(freshness(result));
        }
        lifetime.idle().ifPresent(idle -> terms.add("ends when unused for " + Times.format(idle)));
        lifetime.files().forEach(file -> terms.add("ends when " + Octets.text(file) + " changes"));
        return String.join("; ", terms);
    }

    /** Describes a response that came from the cache by HTTP's rules. */
    static String ofResponse(CacheResult<Output> result) {
        HttpHead http = result.value().head().http();
        List<String> vary = new ArrayList<>(List.of("its URL"));
        vary.addAll(http.rules().vary());
        return "by HTTP's rules, with a lifetime of "
                + Times.format(Duration.ofSeconds(http.rules().lifetime())) + "; varies by " + String.join(", ", vary)
                + "; " + freshness(result);
    }

    private static String freshness(CacheResult<Output> result) {
        Duration overdue = Duration.ofNanos(result.overdue());
        if (result.verdict() == Trace.Verdict.STALE) {
            return "stale for " + Units.age(overdue) + ": " + result.explanation();
        }
        return overdue.isNegative() ? "fresh for another " + Units.age(overdue.negated()) : "already stale";
    }
}
