package dev.gangway.internal.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.api.io.ChargedBuffer;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.memory.MemoryShortage;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class MemoryBudgetTest {
    private static final int KIB = 1024;
    private static final int MIB = 1024 * KIB;

    private final AtomicLong clock = new AtomicLong();
    private final MemoryBudget budget = new MemoryBudget(32 * MIB, clock::get);
    private final List<String> cut = new ArrayList<>();
    private final Deque<Runnable> loop = new ArrayDeque<>();

    private MemoryAccount open(String name, long bytes) {
        MemoryAccount account = budget.open(MemoryUse.REPLY, loop::add, () -> cut.add(name));
        account.charge(bytes);
        return account;
    }

    private void pass(int seconds) {
        clock.addAndGet(Duration.ofSeconds(seconds).toNanos());
        while (!loop.isEmpty()) {
            loop.poll().run();
        }
    }

    @Test
    void theMostBytesTimesSecondsGoFirstAndTheNewcomerIsServed() {
        open("idle connection", 8 * KIB);
        pass(3_600);
        open("small and old", MIB);
        pass(10);
        MemoryAccount victim = open("large and old", 10 * MIB);
        pass(5);
        open("largest and new", 18 * MIB);
        pass(1);
        open("newcomer", 5 * MIB);
        pass(0);
        assertThat(cut).containsExactly("large and old");
        assertThat(victim.tryCharge(1)).isFalse();
        assertThat(budget.used()).isEqualTo(24 * MIB + 8 * KIB);
        assertThat(budget.cuts().count(MemoryUse.REPLY)).isOne();
    }

    @Test
    void theWorstHolderIsRefusedAndCostsOthersNothing() {
        MemoryAccount hog = open("hog", 20 * MIB);
        pass(5);
        open("other", 10 * MIB);
        assertThat(hog.tryCharge(4 * MIB)).isFalse();
        assertThatThrownBy(() -> open("never fits", 40 * MIB)).isInstanceOf(MemoryShortage.class);
        pass(0);
        assertThat(cut).isEmpty();
        assertThat(budget.used()).isEqualTo(30 * MIB);
    }

    @Test
    void oneThatFinishesBeforeItsCutIsLeftAlone() {
        MemoryAccount finishing = open("finishing", 20 * MIB);
        pass(5);
        open("newcomer", 13 * MIB);
        finishing.close();
        pass(0);
        assertThat(cut).isEmpty();
        assertThat(budget.used()).isEqualTo(13 * MIB);
    }

    @Test
    void aFloodThatOutrunsTheCutsIsRefusedButAnOrdinaryRequestOrABundlesOwnShareIsNot() {
        open("old", 28 * MIB);
        pass(5);
        open("first", 10 * MIB);
        assertThatThrownBy(() -> open("second", 10 * MIB)).isInstanceOf(MemoryShortage.class);
        open("ordinary", 8 * KIB);
        budget.openUncut().charge(MIB);
        pass(0);
        open("third", 10 * MIB);
        assertThat(cut).containsExactly("old");
    }

    @Test
    void aSliceCostsItsWholeArrayOnceUntilItsLastHolderCloses() {
        byte[] array = new byte[MIB];
        List<MemoryAccount> readers =
                Stream.generate(() -> open("reader", 0)).limit(100).toList();
        readers.forEach(reader ->
                assertThat(reader.tryPin(List.of(ByteBuffer.wrap(array, 5, 1)))).isTrue());
        assertThat(budget.used()).isBetween((long) MIB, MIB + 10L * KIB);
        readers.stream().skip(1).forEach(MemoryAccount::close);
        assertThat(budget.used()).isGreaterThanOrEqualTo(MIB);
        readers.get(0).close();
        assertThat(budget.used()).isZero();
    }

    @Test
    void theCacheShrinksToAnEighthBeforeAnyoneIsCut() {
        Deque<MemoryAccount> entries = new ArrayDeque<>();
        budget.addCache(new Evictable() {
            @Override
            public long bytes() {
                return (long) entries.size() * MIB;
            }

            @Override
            public long evictions() {
                return 0;
            }

            @Override
            public void evict(long bytes) {
                entries.remove().close();
            }
        });
        for (int i = 0; i < 30; i++) {
            entries.add(budget.openUncut());
            entries.getLast().charge(MIB);
        }
        open("slow", 26 * MIB);
        pass(5);
        assertThat(entries).hasSize(5);
        assertThat(cut).isEmpty();
        open("newcomer", 4 * MIB);
        pass(0);
        assertThat(entries).hasSize(4);
        assertThat(cut).containsExactly("slow");
    }

    @Test
    void threadsThatChargePinAndCloseWhileBeingCutLeaveNothingBehind() {
        MemoryBudget small = new MemoryBudget(MIB, System::nanoTime);
        List<byte[]> arrays = Stream.generate(() -> new byte[64 * KIB]).limit(8).toList();
        IntStream.range(0, 8).parallel().forEach(seed -> {
            Random random = new Random(seed);
            Deque<MemoryAccount> mine = new ArrayDeque<>();
            for (int i = 0; i < 5_000; i++) {
                mine.add(small.open(MemoryUse.REPLY, Runnable::run, () -> {}));
                mine.getLast().tryCharge(random.nextInt(200 * KIB));
                mine.getFirst().tryPin(List.of(ByteBuffer.wrap(arrays.get(random.nextInt(8)))));
                mine.getFirst().release(random.nextInt(KIB));
                if (mine.size() > 10) {
                    mine.remove().close();
                }
            }
            mine.forEach(MemoryAccount::close);
        });
        assertThat(small.cuts().total()).isPositive();
        assertThat(small.used()).isZero();
        assertThat(small.accounts).isEmpty();
    }

    @Property(seed = "1", tries = 100)
    void aBufferKeepsItsBytesAndIsChargedForThem(@ForAll List<byte[]> pieces) {
        MemoryBudget own = new MemoryBudget(32 * MIB, clock::get);
        ChargedBuffer buffer = new ChargedBuffer(own.openUncut());
        ByteArrayOutputStream expected = new ByteArrayOutputStream();
        for (byte[] piece : pieces) {
            buffer.append(ByteBuffer.wrap(piece));
            expected.writeBytes(piece);
            assertThat(own.used()).isGreaterThanOrEqualTo(expected.size());
        }
        assertThat(buffer.join()).isEqualTo(expected.toByteArray());
        buffer.clear();
        assertThat(own.used()).isZero();
    }
}
