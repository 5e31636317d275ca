package dev.gangway.backend.pool;

import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class NameLookupTest {
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final InetAddress HOST = InetAddress.getLoopbackAddress();

    @Test
    void aResolverThatHangsIsAskedOnceAndHoldsUpNoOtherName() {
        CountDownLatch answer = new CountDownLatch(1);
        AtomicInteger asked = new AtomicInteger();
        NameLookup hanging = new NameLookup(() -> {
            asked.incrementAndGet();
            answer.await();
            return new InetAddress[] {HOST};
        });
        NameLookup other = new NameLookup(() -> new InetAddress[] {HOST});
        var waiting = Stream.generate(hanging::addresses).limit(1_000).toList();
        assertThat(other.addresses()).succeedsWithin(PATIENCE).isEqualTo(List.of(HOST));
        assertThat(waiting).noneMatch(CompletableFuture::isDone);

        answer.countDown();
        assertThat(waiting).allSatisfy(lookup -> assertThat(lookup).succeedsWithin(PATIENCE));
        assertThat(asked).hasValue(1);
        hanging.retire();
        other.retire();
    }

    @Test
    void aFailureIsNotRememberedAndARetiredLookupStillWorks() {
        AtomicInteger asked = new AtomicInteger();
        NameLookup lookup = new NameLookup(() -> {
            if (asked.incrementAndGet() == 1) {
                throw new UnknownHostException("shop");
            }
            return new InetAddress[] {HOST};
        });
        assertThat(lookup.addresses())
                .failsWithin(PATIENCE)
                .withThrowableThat()
                .withCauseInstanceOf(UnknownHostException.class);
        lookup.retire();
        assertThat(lookup.addresses()).succeedsWithin(PATIENCE).isEqualTo(List.of(HOST));
    }
}
