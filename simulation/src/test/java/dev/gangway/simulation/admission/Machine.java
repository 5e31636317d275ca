package dev.gangway.simulation.admission;

import dev.gangway.api.io.Subscription;
import dev.gangway.internal.web.Admission;
import dev.gangway.simulation.Simulation;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** A model of processors that are shared evenly among the programs which run on them, and of the clients who ask for those programs. */
final class Machine {
    private static final double STEP = 0.01;
    private static final double PATIENCE = 10;

    /** The machine stops after this many seconds, so that the simulation can come to rest. */
    private static final double END = 100;

    /** One request. Its program first computes and then waits, for so many seconds each. */
    static final class Job {
        final CompletableFuture<Void> over = new CompletableFuture<>();
        double asked;
        double took = Double.NaN;
        boolean served;
        boolean refused;

        @Override
        public String toString() {
            return "asked at %.2f, took %.2f, %s"
                    .formatted(asked, took, served ? "served" : refused ? "refused" : "unanswered");
        }

        private double computing;
        private double waiting;
        private Subscription permit;
    }

    final List<Job> jobs = new ArrayList<>();
    private final List<Job> running = new ArrayList<>();
    private final Simulation site;
    private final Admission.Source source;
    private final int processors;
    private double used;
    private int steps;

    Machine(Simulation site, boolean local, int processors) {
        this.site = site;
        this.source = new Admission.Source("route /", local, Duration.ofMinutes(1));
        this.processors = processors;
        site.after(Duration.ZERO, this::step);
    }

    double now() {
        return site.scheduler().elapsed().toNanos() / 1e9;
    }

    void after(double seconds, Runnable action) {
        site.after(Duration.ofNanos((long) (seconds * 1e9)), action);
    }

    /** Sends a request. Its client waits for 10 s longer than the program would take alone. */
    Job ask(String address, double computing, double waiting) {
        Job job = new Job();
        job.asked = now();
        job.computing = computing;
        job.waiting = waiting;
        jobs.add(job);
        site.admit(source, address, job.over).whenComplete((permit, failure) -> {
            job.permit = permit;
            if (failure != null) {
                job.refused = !job.over.isDone();
                end(job);
            } else if (job.over.isDone()) {
                permit.close();
            } else {
                running.add(job);
            }
        });
        after(PATIENCE + computing + waiting, () -> end(job));
        return job;
    }

    /** Sends one request after another until the test ends, and returns the list to which they are added. */
    List<Job> browse(String address, double computing, double pause) {
        List<Job> own = new ArrayList<>();
        after(0, () -> browse(address, computing, pause, own));
        return own;
    }

    private void browse(String address, double computing, double pause, List<Job> own) {
        Job job = ask(address, computing, 0);
        own.add(job);
        if (now() < END) {
            job.over.thenRun(() -> after(pause, () -> browse(address, computing, pause, own)));
        }
    }

    private void end(Job job) {
        if (!job.over.isDone()) {
            job.took = now() - job.asked;
            if (running.remove(job)) {
                job.permit.close();
            }
            job.over.complete(null);
        }
    }

    private void step() {
        // An application computes with a pool of threads, for which the other requests queue. Programs all compute at
        // once.
        List<Job> active = running.stream()
                .filter(job -> job.computing > 0)
                .limit(source.local() ? Long.MAX_VALUE : 4L * processors)
                .toList();
        int computing = active.size();
        active.forEach(job -> job.computing -= STEP * Math.min(1, (double) processors / computing));
        for (Job job : List.copyOf(running)) {
            if (job.computing <= 0) {
                job.waiting -= STEP;
            }
            if (job.computing <= 0 && job.waiting <= 0) {
                job.served = true;
                end(job);
            }
        }
        used += Math.min(1, (double) computing / processors);
        if (++steps % 20 == 0) {
            site.processorLoad(used / 20);
            used = 0;
        }
        if (now() < END) {
            after(STEP, this::step);
        }
    }
}
