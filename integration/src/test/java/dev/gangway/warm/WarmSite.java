package dev.gangway.warm;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Gangway;
import dev.gangway.testing.Operator;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Reply;
import java.util.function.Supplier;

/** Tells warm runs from cold ones by the daemon's own count. The site needs an admin listener, and one visitor at a time. */
record WarmSite(Gangway gangway) {
    long metric(String name) {
        return (long) new Operator(gangway).metric("gangway_processes_" + name);
    }

    private long forks() {
        return metric("warm_launches_total{start=\"warm\"}");
    }

    /** Asks until the answer comes from a fork. */
    void warmUp(String target) {
        Patience.eventually(() -> warm(() -> gangway.get(target)));
    }

    /** Waits for what the log says of a program that has not run yet. It is quicker than asking again and again. */
    String awaitWarm(String target, String program) {
        gangway.get(target);
        return gangway.awaitLog(program + ": it is warm");
    }

    /** A request that must be answered by a fork. */
    Reply warm(Supplier<Reply> request) {
        long before = forks();
        Reply reply = request.get();
        assertThat(forks())
                .as("warm starts, after%n%s%n%s", reply, gangway.log())
                .isGreaterThan(before);
        return reply;
    }

    Reply warm(String target, String... headers) {
        return warm(() -> gangway.get(target, headers));
    }

    /** What can be compared between the routes /warm and /cold. */
    static String comparable(Reply reply) {
        return (reply.statusLine() + "\n" + reply.header("Content-Type") + "\n" + reply.text())
                .replaceAll("(/|%2F|>)warm", "$1cold");
    }
}
