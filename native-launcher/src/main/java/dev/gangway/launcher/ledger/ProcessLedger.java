package dev.gangway.launcher.ledger;

import static dev.gangway.launcher.linux.Libc.CLOCK_BOOTTIME;
import static dev.gangway.launcher.linux.Libc.clock_gettime;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.text.Octets;
import dev.gangway.launcher.linux.NativeBuffer;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.LongBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The process groups of this run, in a mapped file: keeping it costs no system call, and it survives kill -9. It need
 * not survive a power cut, because the processes do not.
 *
 * <pre>
 * "gangway groups 2 " and a {@link LedgerWriter}, padded with NULs to 256 bytes
 * entries of 64 bits, big-endian:  | seen (40) | group (24) |     0 is a free entry
 * </pre>
 *
 * {@code seen} is when the group was last known to be ours, in the clock ticks since boot that /proc gives start times in.
 * Version 1 is read too. Its header has 64 bytes, and only the boot's id after the version.
 */
public final class ProcessLedger {
    private static final Logger LOG = LoggerFactory.getLogger(ProcessLedger.class);
    private static final String VERSION = "gangway groups 2 ";
    private static final int HEADER_SIZE = 256;
    private static final String VERSION_1 = "gangway groups 1 ";
    private static final int HEADER_SIZE_1 = 64;
    private static final int ENTRIES = 32_768;
    private static final int SIZE = HEADER_SIZE + ENTRIES * Long.BYTES;
    private static final int GROUP_BITS = 24;
    private static final int TICKS_A_SECOND = 100;

    private final LongBuffer entries;
    private final BitSet used = new BitSet();

    /**
     * What an earlier run of this boot left.
     *
     * @param writer empty in version 1
     * @param seen when each group was last seen
     */
    public record Contents(Optional<LedgerWriter> writer, Map<Integer, Long> seen) {}

    private ProcessLedger(LongBuffer entries) {
        this.entries = entries;
    }

    /** An empty ledger. If the file cannot be written, the daemon does without. */
    static ProcessLedger create(Path file) {
        try {
            // Every block is written now, since a store to a hole in a mapped file faults on a full disk.
            Files.deleteIfExists(file);
            Files.write(
                    file,
                    Arrays.copyOf(Octets.bytes(VERSION + LedgerWriter.current().text()), SIZE));
            try (FileChannel channel = FileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
                return new ProcessLedger(channel.map(FileChannel.MapMode.READ_WRITE, HEADER_SIZE, SIZE - HEADER_SIZE)
                        .asLongBuffer());
            }
        } catch (IOException e) {
            LOG.warn("{} cannot be written ({}), so children would outlast a kill -9; make room", file, e.toString());
            return new ProcessLedger(LongBuffer.allocate(ENTRIES));
        }
    }

    /** Empty for a file of an earlier boot, or one that cannot be understood. */
    public static Optional<Contents> read(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            ByteBuffer bytes = ByteBuffer.wrap(in.readNBytes(SIZE));
            String header =
                    new String(bytes.array(), 0, Math.min(bytes.limit(), HEADER_SIZE), ISO_8859_1).split("\0", 2)[0];
            if (header.startsWith(VERSION_1)) {
                return header.equals(VERSION_1 + LedgerWriter.currentBoot())
                        ? Optional.of(new Contents(Optional.empty(), entries(bytes, HEADER_SIZE_1)))
                        : Optional.empty();
            }
            LedgerWriter writer = Optional.of(header)
                    .filter(text -> text.startsWith(VERSION))
                    .flatMap(text -> LedgerWriter.parse(text.substring(VERSION.length())))
                    .orElseThrow(() -> new IOException("it is damaged, or of a later version"));
            return writer.boot().equals(LedgerWriter.currentBoot())
                    ? Optional.of(new Contents(Optional.of(writer), entries(bytes, HEADER_SIZE)))
                    : Optional.empty();
        } catch (NoSuchFileException firstRun) {
            return Optional.empty();
        } catch (IOException e) {
            LOG.warn("{} cannot be read ({}); look for processes that the last run left", file, e.getMessage());
            return Optional.empty();
        }
    }

    private static Map<Integer, Long> entries(ByteBuffer file, int start) {
        Map<Integer, Long> seen = new HashMap<>();
        LongBuffer entries = file.position(Math.min(start, file.limit())).asLongBuffer();
        while (entries.hasRemaining()) {
            long entry = entries.get();
            seen.put((int) (entry & ((1 << GROUP_BITS) - 1)), entry >>> GROUP_BITS);
        }
        // To kill(2), 0 and 1 would mean our own group and every process.
        seen.keySet().removeIf(group -> group <= 1);
        return seen;
    }

    /** Enters a group, and returns its entry. Past the file's last entry, groups go unrecorded. */
    synchronized int add(int group) {
        int entry = used.nextClearBit(0);
        used.set(entry);
        renew(entry, group);
        return entry;
    }

    /** Notes that the group is still ours. */
    synchronized void renew(int entry, int group) {
        put(entry, (ticksSinceBoot() << GROUP_BITS) | group);
    }

    synchronized void remove(int entry) {
        put(entry, 0);
        used.clear(entry);
    }

    private void put(int entry, long value) {
        if (entry < ENTRIES) {
            entries.put(entry, value);
        }
    }

    private static long ticksSinceBoot() {
        NativeBuffer timespec = NativeBuffer.own();
        clock_gettime(CLOCK_BOOTTIME, timespec.address());
        return timespec.bytes().getLong(0) * TICKS_A_SECOND
                + timespec.bytes().getLong(Long.BYTES) / (1_000_000_000 / TICKS_A_SECOND);
    }
}
