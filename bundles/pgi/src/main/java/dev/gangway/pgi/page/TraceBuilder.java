package dev.gangway.pgi.page;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.gangway.api.status.Trace;
import dev.gangway.api.text.Octets;
import dev.gangway.pgi.sales.PageContext;
import dev.gangway.pgi.sales.ProductRequest;
import dev.gangway.pgi.wire.Position;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Tells what each fragment of a finished page did. Times count from {@code origin}. */
record TraceBuilder(PageContext context, long origin) {
    Trace of(Fragment fragment) {
        Position position = fragment.position();
        FetchedOutput fetched = fragment.fetched();
        ProductRequest request = fetched == null ? null : fetched.request();
        return new Trace(
                position.path(),
                position.key().text(),
                Optional.ofNullable(fragment.chain())
                        .map(chain -> chain.producer().kind())
                        .orElse("missing"),
                Duration.ofNanos(fragment.begun - origin),
                Duration.ofNanos(fragment.ended - fragment.begun),
                fetched == null ? Trace.Verdict.FAILED : fetched.verdict(),
                Stream.concat(
                                Stream.of(
                                        fetched == null
                                                ? requireNonNull(fragment.failure())
                                                        .getMessage()
                                                : position.source()
                                                        .map(Octets::text)
                                                        .orElseGet(() -> detail(fetched))),
                                fragment.notes().stream())
                        .filter(text -> !text.isEmpty())
                        .collect(joining("; ")),
                request == null ? List.of() : request.withheldFrom(context),
                fragment.includes().stream().map(this::of).toList());
    }

    private static String detail(FetchedOutput fetched) {
        ProductRequest request = fetched.request();
        return request != null && fetched.detail().isEmpty() ? "product " + request.product() : fetched.detail();
    }
}
