package dev.gangway.pgi.page;

import dev.gangway.api.status.Trace;
import dev.gangway.pgi.http.HttpResult;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.sales.ProductRequest;
import dev.gangway.pgi.sales.SalesLines;
import org.jspecify.annotations.Nullable;

/**
 * An output, and how it was come by.
 *
 * @param detail the reason for the verdict
 * @param request what was asked for, if it was made as a product
 * @param shared whether every visitor who asks for this URL gets the same
 */
record FetchedOutput(
        Output output, Trace.Verdict verdict, String detail, @Nullable ProductRequest request, boolean shared) {
    static FetchedOutput uncached(Output output, String why, @Nullable ProductRequest request) {
        return new FetchedOutput(output, Trace.Verdict.UNCACHED, why, request, false);
    }

    static FetchedOutput of(HttpResult result) {
        return new FetchedOutput(result.output(), result.verdict(), result.detail(), null, result.isShared());
    }

    /** Markup that is the same for every request. */
    static FetchedOutput template(Output output) {
        return new FetchedOutput(output, Trace.Verdict.TEMPLATE, "", null, true);
    }

    static FetchedOutput product(Output output, Trace.Verdict verdict, ProductRequest request, SalesLines lines) {
        return new FetchedOutput(output, verdict, "", request, !lines.isPersonal());
    }
}
