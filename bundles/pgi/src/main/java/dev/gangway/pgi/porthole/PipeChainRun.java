package dev.gangway.pgi.porthole;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.store.Purge;
import dev.gangway.api.text.Html;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.api.text.SavedText;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Response;
import dev.gangway.pgi.load.LoadShedder;
import dev.gangway.pgi.markup.Charsets;
import dev.gangway.pgi.markup.HeadItems;
import dev.gangway.pgi.markup.ImplicitPipe;
import dev.gangway.pgi.markup.IncludeScanner;
import dev.gangway.pgi.markup.Markup;
import dev.gangway.pgi.markup.TextSlice;
import dev.gangway.pgi.run.FragmentReader;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.PortholeLog;
import dev.gangway.pgi.run.Producer;
import dev.gangway.pgi.run.Run;
import dev.gangway.pgi.wire.Cursor;
import dev.gangway.pgi.wire.Position;
import dev.gangway.pgi.wire.SyntaxError;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Takes one run through a chain's links, and makes an {@link Output} of what the last one answers. */
final class PipeChainRun {
    private final List<Porthole> links;
    private final Run run;
    private final RunServices services;
    private final boolean keepable;
    private final int limit;
    private HeadItems lifted = HeadItems.NONE;
    /** That of the link at work. */
    private LoadShedder.Ticket ticket;

    PipeChainRun(List<Porthole> links, Run run, RunServices services, boolean keepable) {
        this.links = links;
        this.run = run;
        this.services = services;
        this.keepable = keepable;
        this.ticket = run.ticket();
        this.limit = services.limits().get().fragment();
    }

    CompletableFuture<Output> start(Runnable onAnswer) {
        return links.get(0).producer().run(run).thenCompose(response -> {
            onAnswer.run();
            return follow(0, head(0, response), response.body());
        });
    }

    private OutputHead head(int link, Response response) {
        OutputHead head = new OutputHead(response.status(), response.reason(), response.headers());
        run.memory().charge(head.size());
        if (head.objection().isPresent()) {
            head.headers()
                    .all("x-purge")
                    .forEach(tags -> purge(tags, links.get(link).log()));
        }
        if (head.status() >= 500 && !head.asksToBurst()) {
            throw new Failure(502, "it answered with status " + head.status());
        }
        return head;
    }

    /** Purges now, and again at the end: a program may well print its headers before it makes its change. */
    private void purge(String tags, PortholeLog log) {
        Cursor cursor = new Cursor(tags);
        try {
            while (!cursor.atEnd()) {
                Purge purge = new Purge.Tag(cursor.key("a tag"));
                services.purges().accept(purge);
                run.over().thenRun(() -> services.purges().accept(purge));
                cursor.take(',');
            }
        } catch (SyntaxError e) {
            log.complain("bad X-Purge at " + e.getMessage());
        }
    }

    /** Passes the output of one link to the next, if there is one and the output is meant for the page. */
    private CompletableFuture<Output> follow(int link, OutputHead head, Body body) {
        if (link == links.size() - 1 || head.asksToBurst() || head.isRedirect() || head.status() == 304) {
            return finish(links.get(link), head, body);
        }
        Porthole pipe = links.get(link + 1);
        return gather(body).thenCompose(input -> (isStripped(links.get(link), head)
                        ? pipe(pipe, OutputHead.HTML, Bytes.of(strip(toUtf8(input.toArray(), head))))
                        : pipe(pipe, head.contentType(), input))
                .thenCompose(response -> follow(link + 1, head.through(head(link + 1, response)), response.body()))
                .exceptionallyCompose(thrown -> {
                    Failure failure = Failure.from(thrown, 502);
                    return failedFuture(
                            new Failure(failure.status(), "its pipe " + pipe.key() + ": " + failure.getMessage()));
                }));
    }

    private CompletableFuture<Response> pipe(Porthole pipe, String contentType, Bytes input) {
        Producer producer = pipe.producer();
        long start = System.nanoTime();
        LoadShedder.Ticket own = pipe.shedder().open(run.timer());
        run.over().thenRun(() -> own.close(false));
        own.begin();
        ticket = own;
        return run.loop()
                .resume(producer.learnMode(run.loop()))
                .thenCompose(known -> producer.runsOnceAPage() || producer instanceof Template
                        ? failedFuture(new Failure(
                                502,
                                "a " + producer.kind()
                                        + " porthole cannot be a pipe; use nonpersist, normal or wide mode"))
                        : producer.run(run.forPipe(run.environment().forPipe(pipe.key(), contentType), input, own)))
                .whenComplete((response, failure) -> pipe.log().ran(System.nanoTime() - start));
    }

    private CompletableFuture<Output> finish(Porthole last, OutputHead head, Body body) {
        Position position = run.environment().position();
        if (!head.isHtml() && (head.asksToBurst() || position.isRoot() || position.isMain())) {
            return (keepable ? FragmentReader.gather(run, body, limit) : completedFuture(body))
                    .whenComplete((burst, failure) -> ticket.close(failure == null))
                    .thenApply(burst -> burst instanceof Bytes whole && whole.length() <= limit
                            ? new Output.Whole(head, TextSlice.of(whole.toArray()), true)
                            : new Output.Streamed(
                                    head,
                                    new BurstBody(burst, run, last.settings().timeout())));
        }
        return gather(body).thenApply(whole -> fragment(last, head, whole.toArray()));
    }

    private Output fragment(Porthole last, OutputHead head, byte[] bytes) {
        if (!head.isHtml() && !head.isText()) {
            return new Output.Whole(head, TextSlice.of(bytes), false);
        }
        byte[] utf8 = toUtf8(bytes, head);
        List<TextSlice> extras = new ArrayList<>(0);
        head.headers().all("x-head").forEach(value -> extras.add(TextSlice.of(Octets.bytes(Percent.decode(value)))));
        if (!head.isHtml()) {
            utf8 = escape(utf8);
        } else if (isStripped(last, head)) {
            utf8 = strip(utf8);
        }
        Markup markup = last.producer().runsOnceAPage() ? Markup.plain(utf8) : IncludeScanner.scan(utf8, run.memory());
        return new Output.Html(head, markup, lifted.plus(extras));
    }

    /** At the worst, decoding takes two bytes for one, and encoding three and then a copy. UTF-8 may lose its mark. */
    private byte[] toUtf8(byte[] bytes, OutputHead head) {
        boolean recoded =
                !Charsets.declared(bytes, head.contentType()).orElse(UTF_8).equals(UTF_8);
        boolean marked = SavedText.markedCharset(bytes).isPresent();
        return recoded || marked
                ? convert(recoded ? 8L * bytes.length : bytes.length, () -> Charsets.toUtf8(bytes, head.contentType()))
                : bytes;
    }

    private byte[] escape(byte[] text) {
        long escaped = text.length;
        for (byte b : text) {
            escaped += b == '&' || b == '<' || b == '>' || b == '"' || b == '\'' ? "&quot;".length() - 1 : 0;
        }
        return convert(text.length + 2 * escaped, () -> Octets.bytes(Html.escape(new String(text, ISO_8859_1))));
    }

    /** Charges the most that a conversion holds at once, and afterwards only its result. */
    private byte[] convert(long peak, Supplier<byte[]> conversion) {
        run.memory().charge(peak);
        byte[] result = conversion.get();
        run.memory().release(peak - result.length);
        return result;
    }

    private boolean isStripped(Porthole porthole, OutputHead head) {
        return porthole.producer() instanceof CgiProgram
                && porthole.settings().strip()
                && head.isHtml()
                && !head.asksToBurst()
                && !run.environment().position().isRoot();
    }

    private byte[] strip(byte[] document) {
        ImplicitPipe.Stripped stripped = ImplicitPipe.strip(document, run.memory());
        lifted = stripped.head();
        return stripped.body();
    }

    private CompletableFuture<Bytes> gather(Body body) {
        return FragmentReader.gather(run, body, limit).thenApply(gathered -> {
            if (gathered instanceof Bytes whole && whole.length() <= limit) {
                ticket.close(true);
                return whole;
            }
            throw new Failure(502, "its output is over " + limit + " bytes; raise limits.fragment, or send Burst: 1");
        });
    }
}
