package dev.gangway.pgi.page;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.status.Trace;
import dev.gangway.api.text.Key;
import dev.gangway.pgi.porthole.PipeChain;
import dev.gangway.pgi.sales.PageContext;
import dev.gangway.pgi.sales.ProductRequest;
import dev.gangway.pgi.wire.Position;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Tells what each fragment of a finished page did. Times count from {@code origin}. */
record TraceBuilder(Map<Key, PipeChain> chains, PageContext context, long origin) {
    Trace of(Fragment fragment) {
        Position position = fragment.position();
        FetchedOutput delivery = fragment.delivery();
        ProductRequest order = delivery == null ? null : delivery.order();
        return new Trace(
                position.path(),
                position.key().text(),
                Optional.ofNullable(chains.get(position.key()))
                        .map(chain -> chain.producer().kind())
                        .orElse("missing"),
                Duration.ofNanos(fragment.begun - origin),
                Duration.ofNanos(fragment.ended - fragment.begun),
                delivery == null ? Trace.Verdict.FAILED : delivery.verdict(),
                delivery == null ? requireNonNull(fragment.failure()).getMessage() : detail(delivery),
                order == null ? List.of() : order.withheldFrom(context),
                fragment.includes().stream().map(this::of).toList());
    }

    private static String detail(FetchedOutput delivery) {
        ProductRequest order = delivery.order();
        return order != null && delivery.detail().isEmpty() ? "product " + order.product() : delivery.detail();
    }
}
