package dev.gangway.launcher.warm;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The memory and the descriptors of a trial, through /proc. Use it only while one of the trial's system calls is held. */
final class TrialProcess implements AutoCloseable {
    private static final int PATH_MAX = 4096;
    private static final Pattern MAPPING = Pattern.compile("(\\p{XDigit}+)-(\\p{XDigit}+) ");

    private final Path folder;
    private final FileChannel memory;

    private record Range(long start, long end) {}

    TrialProcess(int pid) throws IOException {
        this.folder = Path.of("/proc/" + pid);
        this.memory = FileChannel.open(folder.resolve("mem"), READ, WRITE);
    }

    /** Octets of its memory: fewer, if the mapping ends first. */
    String read(long address, long length) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate((int) Math.max(0, Math.min(length, PATH_MAX)));
        memory.read(bytes, address);
        return new String(bytes.array(), 0, bytes.position(), ISO_8859_1);
    }

    /** The C string at an address. */
    String string(long address) throws IOException {
        return read(address, PATH_MAX).split("\0", 2)[0];
    }

    /** What a descriptor stands for: a path, or a name such as {@code pipe:[7]}. */
    Path opened(int fd) throws IOException {
        return Files.readSymbolicLink(folder.resolve("fd/" + fd));
    }

    /** Something that it has open and that a fork could not open again for itself, as it can a file or a folder. */
    Optional<Path> unreopenable() throws IOException {
        try (Stream<Path> open = Files.list(folder.resolve("fd"))) {
            for (Path link : open.toList()) {
                int fd = Integer.parseInt(String.valueOf(link.getFileName()));
                if (fd > 2
                        && (!(Files.isRegularFile(link) || Files.isDirectory(link))
                                || opened(fd).startsWith("/proc"))) {
                    return Optional.of(opened(fd));
                }
            }
        }
        return Optional.empty();
    }

    /** Whether an address lies in the state of the vDSO's random generator, which Linux has from 6.11 and glibc uses from 2.41. */
    boolean isInRandomState(long address) throws IOException {
        return randomState().stream().anyMatch(range -> address >= range.start() && address < range.end());
    }

    /** Has that generator ask the kernel for a new key before its next draw. The kernel itself may zero the state at any time. */
    void wipeRandomState() throws IOException {
        for (Range range : randomState()) {
            for (long at = range.start(); at < range.end(); at += PATH_MAX) {
                memory.write(ByteBuffer.allocate(PATH_MAX), at);
            }
        }
    }

    /** The mappings that were made with MAP_DROPPABLE, which exists for that generator. */
    private List<Range> randomState() throws IOException {
        List<Range> found = new ArrayList<>();
        Range current = new Range(0, 0);
        for (String line : Files.readAllLines(folder.resolve("smaps"), ISO_8859_1)) {
            Matcher mapping = MAPPING.matcher(line);
            if (mapping.lookingAt()) {
                current = new Range(
                        Long.parseUnsignedLong(mapping.group(1), 16), Long.parseUnsignedLong(mapping.group(2), 16));
            } else if (line.startsWith("VmFlags:") && line.contains(" dp")) {
                found.add(current);
            }
        }
        return found;
    }

    @Override
    public void close() throws IOException {
        memory.close();
    }
}
