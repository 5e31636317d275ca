package dev.gangway.pgi.page;

import dev.gangway.api.status.Trace;
import dev.gangway.pgi.cache.CacheResult;
import dev.gangway.pgi.policy.HttpPolicy;
import dev.gangway.pgi.policy.SalesPolicy;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.sales.ProductRequest;
import org.jspecify.annotations.Nullable;

/**
 * The output of one fragment, and how the page came by it.
 *
 * @param result what the cache made of the request, or null for markup that is the same for every request
 * @param sales the policy that chose a sales line for it, if it was looked up by sales lines
 * @param shared whether every visitor who asks for the page's URL gets this same output
 */
record FetchedOutput(Output output, @Nullable CacheResult<Output> result, @Nullable SalesPolicy sales, boolean shared) {
    static FetchedOutput template(Output output) {
        return new FetchedOutput(output, null, null, true);
    }

    static FetchedOutput byHttpRules(CacheResult<Output> result) {
        return new FetchedOutput(result.value(), result, null, HttpPolicy.isSameForAll(result));
    }

    /** Whether later requests may get this very output. */
    boolean isCached() {
        return result == null || result.uncached() == null;
    }

    Trace.Verdict verdict() {
        return result == null ? Trace.Verdict.TEMPLATE : result.verdict();
    }

    /** Returns the request that the output was made from, if it was made as a product of a sales line. */
    @Nullable
    ProductRequest request() {
        return sales == null ? null : sales.product();
    }

    /** Returns the reason for the verdict, for a trace. */
    String detail() {
        if (result == null) {
            return "";
        } else if (sales != null && sales.product() != null && verdict() != Trace.Verdict.UNCACHED) {
            return CacheTerms.ofProduct(sales.line(), sales.lineText(), result);
        }
        return result.isHit() ? CacheTerms.ofResponse(result) : result.explanation();
    }
}
