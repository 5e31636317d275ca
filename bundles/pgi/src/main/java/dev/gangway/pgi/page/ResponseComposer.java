package dev.gangway.pgi.page;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.web.EntityTags;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.api.web.Validators;
import dev.gangway.internal.web.BusyResponse;
import dev.gangway.internal.web.Piece;
import dev.gangway.internal.web.SharedCaching;
import dev.gangway.pgi.markup.Omission;
import dev.gangway.pgi.markup.TextSlice;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.OutputHead;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Makes the response from a tree of fragments: a page, a redirect, a burst or an error. */
final class ResponseComposer {
    static final Header HTML = new Header("Content-Type", OutputHead.HTML);

    private static final Pattern PROTECTIONS = Pattern.compile(
            "(?i)content-security-policy.*|cross-origin-.*|(permissions|referrer)-policy|x-(frame|content-type)-options|x-robots-tag");

    private static final Set<Integer> ABOUT_OWN_BYTES = Set.of(204, 205, 206, 304);

    private final Request request;
    private final List<Header> contentType;
    private final Fragment top;

    /** This differs from {@link #top} only when one fragment is asked for. That is then sent with the headers that protect its page. */
    private final Fragment root;

    private final @Nullable Fragment fronted;
    private final PageHeaders headers = new PageHeaders();
    private final PageCacheControl caching;
    private final List<Fragment> bursts = new ArrayList<>();
    private final List<Fragment> withHeaders = new ArrayList<>();
    private @Nullable Fragment main;

    /**
     * Gathers what the fragments have to say about the response.
     *
     *  @param contentType the page's Content-Type header, if it is to have one
     * @param top the fragment whose output is the response: the root, a fronted porthole that has answered by itself, or the one that {@code _pgi_only} names
     */
    ResponseComposer(
            Request request,
            PageCacheControl caching,
            List<Header> contentType,
            Fragment top,
            @Nullable Fragment fronted,
            List<String> cookies) {
        this.request = request;
        this.top = top;
        this.fronted = fronted;
        this.contentType = contentType;
        this.caching = caching;
        cookies.forEach(cookie -> headers.add(new Header("Set-Cookie", cookie)));
        if (!cookies.isEmpty() || fronted != null) {
            caching.forbidReuse();
        }
        if (fronted != null && fronted != top) {
            caching.add(fronted);
            withHeaders.add(fronted);
        }
        Fragment outermost = top;
        for (Fragment ancestor = top.parent(); ancestor != null; ancestor = ancestor.parent()) {
            caching.add(ancestor);
            outermost = ancestor;
        }
        this.root = outermost;
        top.walk(this::note);
    }

    private void note(Fragment fragment) {
        caching.add(fragment);
        if (main == null && fragment.position().isMain()) {
            main = fragment;
        }
        Output output = fragment.output();
        if (output != null && output.bursts()) {
            bursts.add(fragment);
        } else if (output != null
                && fragment.esi() == null
                && !output.head().forPage().isEmpty()) {
            withHeaders.add(fragment);
        }
    }

    /** Returns the response of a finished tree. */
    Response response() {
        Fragment primary = requireNonNullElse(main, top);
        boolean redirects = headOf(primary).isRedirect();
        Fragment burst = winner(primary, redirects);
        for (Fragment loser : bursts) {
            if (burst == null || loser.output() != burst.output()) {
                requireNonNull(loser.output()).discard();
                String winner = burst == null
                        ? "the primary's redirect"
                        : "that of " + burst.position().key();
                loser.omit(new Omission("its burst gives way to " + winner, true));
            }
        }
        if (burst != null) {
            return caching.audience(burst).restrict(burst(burst, requireNonNull(burst.output())));
        } else if (top.output() == null) {
            Response error = wasNotAdmitted(top) ? BusyResponse.to(request) : Response.error(top.failureStatus());
            error.headers().forEach(headers::add);
            return error.withHeaders(headers.build());
        }
        return page(primary, redirects);
    }

    /** Returns the response of a streamed page, whose primary has made HTML and whose other parts may be yet to come. */
    Response streamed(BiFunction<PageRenderer, PageHeaders, Body> body) {
        Fragment primary = requireNonNullElse(main, top);
        OutputHead decisive = takeHeaders(primary);
        // A part that is yet to come may say no-store, and it would then be too late to pass that on.
        headers.add(PageCacheControl.NO_STORE);
        headers.add(HTML);
        // Otherwise nginx holds the page back until it has a buffer full, or with gzip to its end.
        headers.add(new Header("X-Accel-Buffering", "no"));
        return respond(decisive, body.apply(new PageRenderer(top, primary), headers));
    }

    /**
     * Chooses the burst that is to be the response: the fronted porthole's, else the primary's, else the first. None is chosen if
     * the primary redirects.
     */
    private @Nullable Fragment winner(Fragment primary, boolean redirects) {
        if (bursts.isEmpty()) {
            return null;
        } else if (bursts.contains(top) && top.position().isFront()) {
            return top;
        }
        return bursts.contains(primary) ? primary : redirects ? null : bursts.get(0);
    }

    private Response page(Fragment primary, boolean redirects) {
        OutputHead decisive = takeHeaders(primary);
        addCaching();
        if (redirects) {
            return respond(decisive, Bytes.empty());
        }
        contentType.forEach(headers::add);
        // A fragment alone has no more say in the title than it has on its page.
        PageRenderer rendering = new PageRenderer(top, requireNonNullElse(main, root));
        if (primary.output() != null) {
            return validated(decisive, rendering.body(), rendering.digest());
        }
        int status = primary.failureStatus();
        if (wasNotAdmitted(primary)) {
            headers.merge(BusyResponse.to(request).headers().list());
        } else if (requireNonNull(primary.failure()).isRefusal()) {
            headers.merge(List.of(new Header("Retry-After", "1")));
        }
        return new Response(status, headers.build(), rendering.body());
    }

    /**
     * Merges the headers of the primary, the fronted porthole and the root, and returns the head whose status the page gets. That
     * head's headers win.
     */
    private OutputHead takeHeaders(Fragment primary) {
        OutputHead ofPrimary = headOf(primary);
        OutputHead ofRoot = headOf(top);
        OutputHead ofFronted = headOf(fronted);
        OutputHead decisive = ofPrimary;
        if (!ofPrimary.isRedirect() && primary.output() != null) {
            decisive = overrules(ofFronted.status(), ofPrimary.status())
                    ? ofFronted
                    : ofRoot.status() >= 500 ? ofRoot : ofPrimary;
        }
        headers.merge(decisive.forPage());
        if (!withHeaders.isEmpty()) {
            for (OutputHead head : List.of(ofPrimary, ofFronted, ofRoot)) {
                if (head != decisive) {
                    headers.merge(head.forPage());
                }
            }
            withHeaders.forEach(headers::reportLost);
        }
        if (root != top) {
            headers.merge(headOf(root).forPage().stream()
                    .filter(ResponseComposer::protects)
                    .toList());
        }
        reportStatus(top, decisive);
        if (fronted != null && fronted != top) {
            reportStatus(fronted, decisive);
        }
        return decisive;
    }

    /**
     * Tells whether the fronted run's status replaces the primary's. It was the run that was given the request, but a status that
     * describes its own bytes, such as 206, would be untrue of the page.
     */
    private static boolean overrules(int fronted, int primary) {
        return fronted >= 400 || (primary == 200 && fronted != 200 && !ABOUT_OWN_BYTES.contains(fronted));
    }

    private static boolean wasNotAdmitted(Fragment failed) {
        return requireNonNull(failed.failure()).kind() == Failure.Kind.NOT_ADMITTED;
    }

    private static boolean protects(Header header) {
        return PROTECTIONS.matcher(header.name()).matches();
    }

    private static void reportStatus(Fragment fragment, OutputHead decisive) {
        OutputHead own = headOf(fragment);
        if (own.status() != 200 && own.status() != decisive.status()) {
            fragment.omit(new Omission("its status " + own.status() + " gives way to the primary's", true));
        }
    }

    private void addCaching() {
        headers.add(caching.cacheControl());
        caching.vary().ifPresent(headers::add);
    }

    private Response burst(Fragment fragment, Output output) {
        OutputHead head = output.head();
        // What a burst says of its own bytes is untrue once it includes others, or carries a visitor's cookie.
        boolean composite = output instanceof Output.Html html && html.markup().includes() > 0;
        boolean overruled = composite || !headers.isEmpty() || head.changesVisitor();
        if (overruled) {
            addCaching();
        }
        if (output instanceof Output.Html) {
            headers.add(
                    head.isHttp() && head.asksToBurst() && !head.isHtml()
                            ? new Header("Content-Type", head.contentType())
                            : HTML);
        }
        List<Header> own = composite ? head.forPage() : head.forBurst();
        headers.merge(
                overruled
                        ? own.stream()
                                .filter(header -> !SharedCaching.isInstruction(header))
                                .toList()
                        : own);
        if (fronted != null && fronted != fragment) {
            headers.merge(headOf(fronted).forPage());
            reportStatus(fronted, head);
        }
        headers.merge(List.of(caching.cacheControl()));
        withHeaders.forEach(headers::reportLost);
        if (output instanceof Output.Html) {
            PageRenderer rendering = new PageRenderer(fragment, fragment);
            return validated(head, rendering.body(), rendering.digest());
        }
        if (output instanceof Output.Whole whole) {
            TextSlice bytes = whole.bytes();
            return validated(head, Piece.join(List.of(fragment.origin().pieceOf(bytes))), bytes.digest());
        }
        return respond(head, ((Output.Streamed) output).body());
    }

    /** Returns the response with an entity tag, or a 304 if the visitor has these bytes already. */
    private Response validated(OutputHead head, Bytes body, long digest) {
        boolean unchanged = false;
        if (head.allowsConditions() && request.isGetOrHead() && !headers.has("ETag")) {
            String tag = "\"" + HexFormat.of().toHexDigits(digest) + "\"";
            headers.add(new Header("ETag", tag));
            unchanged = EntityTags.matches(request.variable("HTTP_IF_NONE_MATCH"), tag);
        } else if (head.allowsConditions() && head.isHttp() && Validators.isConditional(request)) {
            // The response may be from the cache, in which case its back end has not seen the condition.
            unchanged = Validators.of(headers.build()).isUnchanged(request);
        }
        return unchanged ? Response.notModified(headers.build()) : respond(head, body);
    }

    private Response respond(OutputHead head, Body body) {
        return new Response(head.status(), head.reason(), headers.build(), body);
    }

    /** Returns the head of a fragment's output, or a head that says nothing if there is no such output. */
    private static OutputHead headOf(@Nullable Fragment fragment) {
        Output output = fragment == null ? null : fragment.output();
        return output == null ? OutputHead.PLAIN : output.head();
    }
}
