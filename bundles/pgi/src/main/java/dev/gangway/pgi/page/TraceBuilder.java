package dev.gangway.pgi.page;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.gangway.api.status.Trace;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Units;
import dev.gangway.api.web.Header;
import dev.gangway.pgi.sales.PageContext;
import dev.gangway.pgi.sales.ProductRequest;
import dev.gangway.pgi.wire.Position;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Tells what each fragment of a finished page did. Times count from {@code origin}. A page without portholes has no {@code context}. */
record TraceBuilder(@Nullable PageContext context, long origin) {
    Trace of(Fragment fragment) {
        Position position = fragment.position();
        FetchedOutput fetched = fragment.fetched();
        ProductRequest request = fetched == null ? null : fetched.request();
        return new Trace(
                position.path(),
                position.key().text(),
                fragment.mode(),
                Duration.ofNanos(fragment.begun - origin),
                Duration.ofNanos(fragment.ended - fragment.begun),
                fetched == null ? Trace.Verdict.FAILED : fetched.verdict(),
                Stream.concat(remarks(fragment), fragment.notes().stream())
                        .filter(text -> !text.isEmpty())
                        .collect(joining("; ")),
                request == null || context == null ? List.of() : request.withheldFrom(context),
                fragment.includes().stream().map(this::of).toList());
    }

    private static Stream<String> remarks(Fragment fragment) {
        FetchedOutput fetched = fragment.fetched();
        Optional<String> url = fragment.position().source().map(Octets::text);
        if (fragment.esi() == null) {
            return fetched == null
                    ? Stream.of(requireNonNull(fragment.failure()).getMessage())
                    : Stream.of(url.orElse(""), fetched.detail());
        } else if (fetched == null) {
            return Stream.of(url.orElse(""), requireNonNull(fragment.failure()).getMessage());
        }
        // Every response of an application has headers that its page leaves out, so the trace lists them and the log
        // does not.
        List<String> lost = fetched.output().head().forPage().stream()
                .map(Header::name)
                .distinct()
                .toList();
        return Stream.of(
                url.orElse(""),
                fetched.detail(),
                lost.isEmpty() ? "" : "its own headers are left out: " + Units.list(lost));
    }
}
