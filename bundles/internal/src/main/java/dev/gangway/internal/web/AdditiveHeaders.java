package dev.gangway.internal.web;

import dev.gangway.api.web.Header;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Knows the headers that are lists or policies to which each sender adds, so that one sender's must not replace another's. */
public final class AdditiveHeaders {
    private static final Set<String> NAMES = Set.of(
            "accept-ch",
            "clear-site-data",
            "content-security-policy",
            "content-security-policy-report-only",
            "link",
            "permissions-policy",
            "report-to",
            "reporting-endpoints",
            "server-timing",
            "set-cookie",
            "vary",
            "www-authenticate",
            "x-robots-tag");

    private AdditiveHeaders() {}

    public static boolean addsUp(Header header) {
        return NAMES.contains(header.name().toLowerCase(Locale.ROOT));
    }

    /** Appends to {@code headers} those of {@code more} whose names it lacks, and those that add up and that it does not have already. */
    public static void merge(List<Header> headers, List<Header> more) {
        int earlier = headers.size();
        for (Header header : more) {
            if (isNew(header, headers.subList(0, earlier))) {
                headers.add(header);
            }
        }
    }

    private static boolean isNew(Header header, List<Header> given) {
        for (Header other : given) {
            if (other.is(header.name()) && (other.value().equals(header.value()) || !addsUp(header))) {
                return false;
            }
        }
        return true;
    }
}
