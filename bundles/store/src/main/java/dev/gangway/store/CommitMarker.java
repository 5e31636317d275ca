package dev.gangway.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.text.Octets;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The number of the last commit that was acknowledged, in a file of its own, the <em>seal</em>. MVStore opens a file that has lost its end
 * at the newest commit that is still whole, and says nothing. That is right after a crash, when the lost commit was never
 * acknowledged, and wrong after damage. The seal tells the two apart.
 *
 * <p>It is written after the data is on disk, so it need not be synced: a power cut can only leave it behind.
 */
final class CommitMarker implements Closeable {
    private static final Pattern FORMAT = Pattern.compile("gangway-store (\\d{1,9}) ");
    private static final Pattern COMMIT = Pattern.compile("(\\d{18})\n");
    private static final int LONGEST = 64;

    private final FileChannel file;

    /** Opens the seal for writing, and makes it if there is none. */
    CommitMarker(Path path, long commit) throws IOException {
        if (!Files.exists(path)) {
            Path draft = Files.write(AtomicFiles.draftOf(path), line(commit));
            AtomicFiles.publish(draft, path);
        }
        file = FileChannel.open(path, StandardOpenOption.WRITE);
    }

    /** The commit that the seal names, if there is a seal. */
    static OptionalLong read(Path path) throws IOException {
        if (!Files.exists(path)) {
            return OptionalLong.empty();
        }
        try (InputStream in = Files.newInputStream(path)) {
            String line = new String(in.readNBytes(LONGEST), ISO_8859_1);
            Matcher format = FORMAT.matcher(line);
            if (format.lookingAt()) {
                if (Long.parseLong(format.group(1)) > ChecksummedMap.FORMAT) {
                    throw UnusableStore.newer(path, Long.parseLong(format.group(1)));
                }
                Matcher commit = COMMIT.matcher(line.substring(format.end()));
                if (commit.matches()) {
                    return OptionalLong.of(Long.parseLong(commit.group(1)));
                }
            }
            throw UnusableStore.damaged(path, "the seal cannot be read");
        }
    }

    /** Overwrites in place, which needs no room on the disk. */
    void write(long commit) throws IOException {
        ByteBuffer line = ByteBuffer.wrap(line(commit));
        while (line.hasRemaining()) {
            file.write(line, line.position());
        }
    }

    @Override
    public void close() throws IOException {
        file.close();
    }

    private static byte[] line(long commit) {
        return Octets.bytes(String.format(Locale.ROOT, "gangway-store %d %018d\n", ChecksummedMap.FORMAT, commit));
    }
}
