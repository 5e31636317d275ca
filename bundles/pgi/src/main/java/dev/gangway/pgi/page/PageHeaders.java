package dev.gangway.pgi.page;

import dev.gangway.api.web.Header;
import dev.gangway.api.web.Headers;
import dev.gangway.internal.web.AdditiveHeaders;
import dev.gangway.pgi.markup.Omission;
import dev.gangway.pgi.run.Output;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** The headers of one response, gathered from the fragments that have a say in them. */
final class PageHeaders {

    /** These headers only describe the software and its caches, so it is not reported when a page leaves them out. */
    private static final Set<String> IDLE = Set.of("server", "x-powered-by", "x-generator", "cache-status");

    private final List<Header> headers = new ArrayList<>();

    void add(Header header) {
        headers.add(header);
    }

    /** Adds the headers that no earlier fragment has given, and those that add up. */
    void merge(List<Header> more) {
        AdditiveHeaders.merge(headers, more);
    }

    boolean has(String name) {

        for (Header header : headers) {
            if (header.is(name)) {
                return true;
            }
        }
        return false;
    }

    boolean isEmpty() {
        return headers.isEmpty();
    }

    Headers build() {
        return new Headers(headers);
    }

    /**
     * Reports the headers of {@code fragment} that the page does not have. One that another fragment's has replaced is shown only in
     * the trace.
     */
    void reportLost(Fragment fragment) {
        Output output = fragment.output();
        for (Header header : output == null ? List.<Header>of() : output.head().forPage()) {
            if (!headers.contains(header) && !IDLE.contains(header.name().toLowerCase(Locale.ROOT))) {
                boolean overruled = has(header.name()) && !AdditiveHeaders.addsUp(header);
                String why = overruled
                        ? "the page has another"
                        : "only the primary, the root and a fronted run give the page headers, and the root gives none to a burst";
                fragment.omit(new Omission("its " + header.name() + " header is left out, since " + why, !overruled));
            }
        }
    }
}
