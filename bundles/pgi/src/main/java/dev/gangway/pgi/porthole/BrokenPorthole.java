package dev.gangway.pgi.porthole;

import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.gangway.api.site.Problem;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Response;
import dev.gangway.pgi.run.Producer;
import dev.gangway.pgi.run.Run;
import java.util.concurrent.CompletableFuture;

/** Stands in for a porthole that cannot be run, so that each include of it fails with the reason. */
record BrokenPorthole(Problem problem) implements Producer {
    @Override
    public CompletableFuture<Response> run(Run run) {
        return failedFuture(new Failure(502, problem.place() + ": " + problem.cause() + "; " + problem.remedy()));
    }

    @Override
    public String kind() {
        return "broken";
    }
}
