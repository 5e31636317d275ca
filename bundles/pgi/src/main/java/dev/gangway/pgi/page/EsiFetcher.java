package dev.gangway.pgi.page;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.web.Failure;
import dev.gangway.pgi.cache.CacheResult;
import dev.gangway.pgi.http.UpstreamState;
import dev.gangway.pgi.http.UrlFetcher;
import dev.gangway.pgi.http.UrlRequest;
import dev.gangway.pgi.markup.EsiTag;
import dev.gangway.pgi.markup.HeadItems;
import dev.gangway.pgi.markup.Omission;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.OutputHead;
import java.util.concurrent.CompletableFuture;

/** Gets the fragments that one page's ESI tags ask for. */
record EsiFetcher(UrlFetcher urls, VisitorChanges changes) {
    CompletableFuture<FetchedOutput> fetch(Fragment fragment, EsiTag tag) {
        if (tag.content() instanceof EsiTag.Attempt attempt) {
            return completedFuture(
                    FetchedOutput.template(new Output.Html(OutputHead.PLAIN, attempt.markup(), HeadItems.NONE)));
        }
        EsiTag.Url included = (EsiTag.Url) tag.content();
        if (included.written().isForeignTo(urls.request().host())) {
            fragment.blameOwner(new Omission(included.written().foreignHostWarning(), true));
        }
        UrlRequest url = urls.include(included);
        UpstreamState state = url.state();
        fragment.madeBy(state);
        return url.fetch().thenCompose(response -> take(response, fragment, state));
    }

    /** Sets the cookies of an included response, and then fails unless that response can be part of a page. */
    private CompletableFuture<FetchedOutput> take(CacheResult<Output> result, Fragment fragment, UpstreamState state) {
        OutputHead head = result.value().head();
        CompletableFuture<FetchedOutput> applied =
                changes.apply(FetchedOutput.byHttpRules(result), fragment, state.log());
        if (head.status() < 300 && !head.isEncoded()) {
            return applied;
        }
        String why = head.status() < 300
                ? " has encoded its body; have it send plain text, and set compress = true on the page's route"
                : " answered with status " + head.status();
        return applied.thenCompose(fetched -> failedFuture(new Failure(502, state.name() + why)));
    }
}
