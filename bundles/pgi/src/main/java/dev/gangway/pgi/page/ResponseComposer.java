package dev.gangway.pgi.page;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.web.EntityTags;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;
import dev.gangway.pgi.markup.Omission;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.OutputHead;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Makes the response from a finished tree of fragments: a page, a redirect, a burst or an error. */
final class ResponseComposer {
    private static final Header HTML = new Header("Content-Type", OutputHead.HTML);
    private static final Header SHARED = new Header("Cache-Control", "no-cache");
    private static final Header PRIVATE = new Header("Cache-Control", "private, no-cache");
    private static final Header NO_STORE = new Header("Cache-Control", "private, no-store");

    private final Request request;
    private final Fragment top;
    private final BiConsumer<Fragment, Omission> omitted;
    private final List<Header> headers = new ArrayList<>();
    private final List<Fragment> bursts = new ArrayList<>();
    private @Nullable Fragment main;
    private boolean shared;
    private boolean noStore;

    /** {@code top} is the root, or the fronted porthole if that has answered the request by itself. */
    ResponseComposer(
            Request request,
            Fragment top,
            @Nullable Fragment fronted,
            List<String> cookies,
            Optional<String> session,
            BiConsumer<Fragment, Omission> omitted) {
        this.omitted = omitted;
        this.request = request;
        this.top = top;
        cookies.forEach(cookie -> headers.add(new Header("Set-Cookie", cookie)));
        session.ifPresent(cookie -> headers.add(new Header("Set-Cookie", cookie)));
        shared = headers.isEmpty() && fronted == null;
        noStore = fronted != null
                && fronted.output() != null
                && fronted.output().head().saysNoStore();
        top.walk(this::note);
    }

    private void note(Fragment fragment) {
        FetchedOutput fetched = fragment.fetched();
        shared &= fetched != null && fetched.shared();
        if (main == null && fragment.position().isMain()) {
            main = fragment;
        }
        if (fetched != null) {
            noStore |= fetched.output().head().saysNoStore();
            if (fetched.output().bursts()) {
                bursts.add(fragment);
            }
        }
    }

    Response response() {
        Fragment primary = requireNonNullElse(main, top);
        Output said = primary.output();
        boolean redirects = said != null && said.head().isRedirect();
        Fragment burst = winner(primary, redirects);
        for (Fragment loser : bursts) {
            if (burst == null || loser.output() != burst.output()) {
                discard(requireNonNull(loser.output()));
            }
        }
        if (burst != null) {
            return burst(burst, requireNonNull(burst.output()));
        } else if (top.output() == null) {
            Response error = Response.error(failureStatus(top));
            error.headers().forEach(headers::add);
            return error.withHeaders(new Headers(headers));
        }
        return page(primary, redirects);
    }

    /** Among several bursts: the fronted one, the primary, the first. The primary's redirect beats another's burst. */
    private @Nullable Fragment winner(Fragment primary, boolean redirects) {
        if (bursts.isEmpty()) {
            return null;
        } else if (bursts.contains(top) && top.position().isFront()) {
            return top;
        }
        return bursts.contains(primary) ? primary : redirects ? null : bursts.get(0);
    }

    private Response page(Fragment primary, boolean redirects) {
        Output said = primary.output();
        if (said != null) {
            headers.addAll(said.head().forPage());
        }
        if (primary != top) {
            addMissing(requireNonNull(top.output()).head().forPage());
        }
        headers.add(cacheControl());
        if (said != null && redirects) {
            return new Response(said.head().status(), said.head().reason(), new Headers(headers), Bytes.empty());
        }
        headers.add(HTML);
        PageRenderer rendering = new PageRenderer(top, primary, omitted);
        if (said != null) {
            return validated(said.head(), rendering.body(), rendering.digest());
        }
        int status = failureStatus(primary);
        if (status == 503) {
            headers.add(new Header("Retry-After", "1"));
        }
        return new Response(status, new Headers(headers), rendering.body());
    }

    private Response burst(Fragment fragment, Output output) {
        OutputHead head = output.head();
        // What a burst says of its own bytes is untrue once it includes others, or carries a visitor's cookie.
        boolean composite = output instanceof Output.Html html && html.markup().includes() > 0;
        if (composite || !headers.isEmpty()) {
            headers.add(cacheControl());
        }
        if (output instanceof Output.Html) {
            headers.add(HTML);
        }
        addMissing(composite ? head.forPage() : head.forBurst());
        addMissing(List.of(cacheControl()));
        if (output instanceof Output.Html) {
            PageRenderer rendering = new PageRenderer(fragment, fragment, omitted);
            return validated(head, rendering.body(), rendering.digest());
        }
        return output instanceof Output.Whole whole
                ? validated(
                        head,
                        Bytes.of(List.of(whole.bytes().slice())),
                        whole.bytes().digest())
                : new Response(head.status(), head.reason(), new Headers(headers), ((Output.Streamed) output).body());
    }

    /** The response with an entity tag, or 304 if the visitor has these bytes already. */
    private Response validated(OutputHead head, Bytes body, long digest) {
        if (head.status() == 200 && request.isGetOrHead() && !has("ETag")) {
            String tag = "\"" + HexFormat.of().toHexDigits(digest) + "\"";
            headers.add(new Header("ETag", tag));
            if (EntityTags.matches(request.variable("HTTP_IF_NONE_MATCH"), tag)) {
                headers.remove(HTML);
                return new Response(304, new Headers(headers), Bytes.empty());
            }
        }
        return new Response(head.status(), head.reason(), new Headers(headers), body);
    }

    private void addMissing(List<Header> more) {
        if (!more.isEmpty()) {
            headers.addAll(more.stream().filter(header -> !has(header.name())).toList());
        }
    }

    private boolean has(String name) {
        for (Header header : headers) {
            if (header.is(name)) {
                return true;
            }
        }
        return false;
    }

    private Header cacheControl() {
        return noStore ? NO_STORE : shared ? SHARED : PRIVATE;
    }

    private static int failureStatus(Fragment fragment) {
        int status = requireNonNull(fragment.failure()).status();
        return status == 503 || status == 504 ? status : 502;
    }

    /** Lets go of an output that will not be sent. */
    static void discard(Output output) {
        if (output instanceof Output.Streamed streamed) {
            streamed.body().close();
        }
    }
}
