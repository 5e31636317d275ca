package dev.gangway.store.redis;

import dev.gangway.api.status.Metric;
import dev.gangway.api.web.Failure;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Finds the primary through Redis Sentinel. It asks every sentinel, and believes the one that has seen the latest
 * failover: one that is cut off with the old primary goes on naming that. While none answers, the last answer stands.
 */
final class Sentinels implements Locator {
    private final Endpoint login;
    private final String name;
    private final List<Sentinel> sentinels;
    private Sentinel.@Nullable Answer believed;

    /**
     * Returns once each has answered or failed, or has had its time.
     *
     * @param login all that it takes to use the primary, but for its host and port
     */
    Sentinels(List<Endpoint> addresses, String name, Endpoint login) {
        this.login = login;
        this.name = name;
        sentinels =
                addresses.stream().map(address -> new Sentinel(address, name)).toList();
        CompletableFuture.allOf(sentinels.stream().map(Sentinel::tried).toArray(CompletableFuture<?>[]::new))
                .completeOnTimeout(null, Endpoint.PATIENCE.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }

    @Override
    public synchronized Endpoint primary() {
        List<Sentinel.Answer> answers = answers();
        Sentinel.Answer answer = answers.stream()
                .max(Comparator.comparingLong(Sentinel.Answer::epoch).thenComparing(each -> each.equals(believed)))
                .orElse(believed);
        if (answer == null) {
            throw new Failure(
                    503,
                    "no sentinel names the primary " + name
                            + ", and the log says why for each; check store.sentinels and store.primary");
        }
        believed = answer;
        return new Endpoint(login.url().at(answer.host(), answer.port()), login.authority());
    }

    @Override
    public int database() {
        return login.database();
    }

    @Override
    public String remark() {
        return "; " + answers().size() + " of " + sentinels.size() + " sentinels answer";
    }

    @Override
    public List<Metric> metrics() {
        return List.of(Metric.gauge(
                "store.sentinels.up", "Sentinels that name a primary", answers().size()));
    }

    @Override
    public void close() {
        sentinels.forEach(Sentinel::close);
    }

    private List<Sentinel.Answer> answers() {
        return sentinels.stream()
                .flatMap(sentinel -> sentinel.answer().stream())
                .toList();
    }
}
