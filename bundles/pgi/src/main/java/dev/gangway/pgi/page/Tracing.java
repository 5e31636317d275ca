package dev.gangway.pgi.page;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.status.Trace;
import dev.gangway.api.text.Key;
import dev.gangway.pgi.porthole.Chain;
import dev.gangway.pgi.sales.Order;
import dev.gangway.pgi.sales.Shopper;
import dev.gangway.pgi.wire.Position;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Tells what each fragment of a finished page did. Times count from {@code origin}. */
record Tracing(Map<Key, Chain> chains, Shopper shopper, long origin) {
    Trace of(Fragment fragment) {
        Position position = fragment.position();
        Delivery delivery = fragment.delivery();
        Order order = delivery == null ? null : delivery.order();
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
                order == null ? List.of() : order.withheldFrom(shopper),
                fragment.includes().stream().map(this::of).toList());
    }

    private static String detail(Delivery delivery) {
        Order order = delivery.order();
        return order != null && delivery.detail().isEmpty() ? "product " + order.product() : delivery.detail();
    }
}
