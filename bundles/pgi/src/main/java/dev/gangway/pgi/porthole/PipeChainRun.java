package dev.gangway.pgi.porthole;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.store.Purge;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.MediaTypes;
import dev.gangway.api.web.Response;
import dev.gangway.pgi.load.RunMeter;
import dev.gangway.pgi.markup.TextSlice;
import dev.gangway.pgi.run.FragmentReader;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.Producer;
import dev.gangway.pgi.run.Run;
import dev.gangway.pgi.settings.Errors;
import dev.gangway.pgi.wire.HttpHead;
import dev.gangway.pgi.wire.Position;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * One run of a porthole and its pipes, which are the links of a {@link PipeChain}. The last link's response becomes the
 * {@link Output}.
 */
final class PipeChainRun {
    private final List<Porthole> links;
    private final Run run;
    private final RunServices services;
    private final Predicate<OutputHead> keepable;
    private final int limit;
    private final OutputMaker maker;
    /** The ticket of the link that is now running. */
    private RunMeter.Ticket ticket;

    /** The URL that was fetched by the link that answered last. It is empty if that link does not fetch URLs. */
    private Optional<String> target = Optional.empty();

    PipeChainRun(List<Porthole> links, Run run, RunServices services, Predicate<OutputHead> keepable) {
        this.links = links;
        this.run = run;
        this.services = services;
        this.keepable = keepable;
        this.maker = new OutputMaker(run.memory());
        this.ticket = run.ticket();
        this.limit = services.limits().get().fragment();
    }

    CompletableFuture<Output> start(Consumer<OutputHead> onAnswer) {
        return links.get(0).producer().run(run).thenCompose(response -> {
            OutputHead head = head(0, response);
            onAnswer.accept(head);
            return follow(0, head, response.body());
        });
    }

    private OutputHead head(int link, Response response) {
        target = links.get(link).producer().url().map(run.environment()::target);
        OutputHead head = target.isPresent()
                ? OutputHead.ofHttp(
                        response.status(),
                        response.reason(),
                        response.headers(),
                        true,
                        run.loop().nanoTime())
                : new OutputHead(
                        response.status(),
                        response.reason(),
                        response.headers(),
                        run.loop().nanoTime());
        if (target.isPresent() && link == 0) {
            Map<String, String> request = run.environment().request();
            head.http()
                    .outdated(
                            request.getOrDefault("REQUEST_METHOD", "GET"),
                            request.getOrDefault("HTTP_HOST", ""),
                            target.get())
                    .forEach(services.purges());
        }
        run.memory().charge(head.size());
        if (head.objection().isPresent()) {
            head.headers().all("x-purge").forEach(this::purge);
        }
        head.headers().all("x-watch").forEach(links.get(link).modules()::report);
        if (head.status() >= 500 && !head.asksToBurst() && !(link == 0 && mayShowError(head))) {
            throw new Failure(502, "it answered with status " + head.status());
        }
        return head;
    }

    /**
     * Tells whether a 5xx response may be shown. An HTML 500 is often a stack trace, so it is hidden by default. A 503,
     * or an error that is not HTML, is meant for the client if this porthole answers for the whole page.
     */
    private boolean mayShowError(OutputHead head) {
        Position position = run.environment().position();
        boolean answersRequest = position.isRoot() || position.isMain() || position.isFront();
        return links.get(0).settings().errors() == Errors.SHOW
                || (answersRequest && (head.status() == 503 || !head.isHtml()));
    }

    /**
     * Purges the tags now and again when the run ends, because a program may print its headers before it changes its
     * data.
     */
    private void purge(String tags) {
        for (String tag : HttpHead.tagsIn(Stream.of(tags))) {
            Purge purge = new Purge.Tag(tag, false);
            services.purges().accept(purge);
            run.over().thenRun(() -> services.purges().accept(purge));
        }
    }

    /**
     * Passes the output of one link to the next pipe. The pipes are skipped for a response that is no part of a page,
     * such as a redirect.
     */
    private CompletableFuture<Output> follow(int link, OutputHead head, Body body) {
        boolean skipsPipes = head.asksToBurst()
                || head.isRedirect()
                || head.status() == 304
                || (head.status() >= 500 && !head.isHtml());
        if (link == links.size() - 1 || skipsPipes) {
            return finish(links.get(link), head, body);
        }
        Porthole pipe = links.get(link + 1);
        return gather(body).thenCompose(output -> pipe(pipe, input(links.get(link), head, output))
                .thenCompose(response -> follow(link + 1, head.through(head(link + 1, response)), response.body()))
                .exceptionallyCompose(
                        thrown -> failedFuture(Failure.from(thrown, 502).about("its pipe " + pipe.key()))));
    }

    private record Input(String contentType, Bytes bytes) {}

    private Input input(Porthole from, OutputHead head, Bytes output) {
        boolean stripped = isStripped(from, head);
        if (!stripped && from.producer().mayInclude()) {
            return new Input(head.contentType(), output);
        }
        boolean text = head.isHtml() || head.isText();
        byte[] bytes = text ? maker.toUtf8(output.toArray(), head) : output.toArray();
        bytes = stripped ? maker.strip(bytes, from.settings()) : bytes;
        // If there is no PGI tag to disarm, the pipe gets the original bytes. So both the original and its conversion
        // to UTF-8 are searched for tags.
        if (!InertTags.occurIn(bytes) && (stripped || !text || !InertTags.occurIn(output.toArray()))) {
            return stripped ? new Input(OutputHead.HTML, Bytes.of(bytes)) : new Input(head.contentType(), output);
        }
        return new Input(
                text ? MediaTypes.essence(head.contentType()) + "; charset=utf-8" : head.contentType(),
                Bytes.of(maker.mask(bytes)));
    }

    private CompletableFuture<Response> pipe(Porthole pipe, Input input) {
        Producer producer = pipe.producer();
        long start = run.loop().nanoTime();
        RunMeter.Ticket own = pipe.meter().open(run.timer());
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
                        : producer.run(run.forPipe(
                                run.environment().forPipe(pipe.key(), input.contentType()), input.bytes(), own)))
                .whenComplete((response, failure) -> pipe.log().ran(run.loop().nanoTime() - start, failure == null));
    }

    private CompletableFuture<Output> finish(Porthole last, OutputHead head, Body body) {
        Position position = run.environment().position();
        boolean bursts = head.asksToBurst()
                || position.isRoot()
                || position.isMain()
                || (position.isFront() && head.status() >= 500);

        if (!head.isHtml()
                && bursts
                && target.isPresent()
                && head.isHttp()
                && head.http().asksForEsi()
                && head.status() == 200
                && !head.isEncoded()) {
            return gather(body).thenApply(whole -> maker.burstWithEsi(head, whole.toArray(), target.get()));
        } else if (!head.isHtml() && bursts && maker.hasMasked()) {
            return gather(body).thenApply(whole -> maker.whole(head, whole.toArray(), true));
        } else if (!head.isHtml() && bursts) {
            Duration timeout = last.settings().timeout();
            return (keepable.test(head)
                            ? FragmentReader.gatherIfRoom(run, body, limit, timeout)
                            : completedFuture(body))
                    .whenComplete((burst, failure) -> ticket.close(failure == null))
                    .thenApply(burst -> burst instanceof Bytes whole && whole.length() <= limit
                            ? new Output.Whole(head, TextSlice.of(whole.toArray()), true)
                            : new Output.Streamed(head, new BurstBody(burst, run, timeout)));
        }
        return gather(body)
                .thenApply(whole -> maker.fragment(head, whole.toArray(), last, isStripped(last, head), target));
    }

    private boolean isStripped(Porthole porthole, OutputHead head) {
        return porthole.producer().makesDocuments()
                && porthole.settings().strip()
                && head.isHtml()
                && !head.asksToBurst()
                && !run.environment().position().isRoot();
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
