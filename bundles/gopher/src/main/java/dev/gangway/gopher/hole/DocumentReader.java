package dev.gangway.gopher.hole;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gangway.gopher.files.Node;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.text.LegacyTextTransform;
import dev.gangway.internal.text.SavedText;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.channels.FileChannel;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.util.Optional;

/** Makes the target for a document: a small one is read at once, and text is converted if {@code gopher.charset} asks. */
final class DocumentReader {
    private static final int SMALL_BYTES = 64 * 1024;

    /** A longer text is judged by its start, so that a lookup stays short. */
    private static final int MOST_EXAMINED = 16 << 20;

    private DocumentReader() {}

    static Target read(Node file, String mediaType, Optional<Charset> charset) throws IOException {
        boolean convertible =
                charset.isPresent() && mediaType.startsWith("text/") && ItemType.of(mediaType) != ItemType.HTML;
        Optional<Charset> legacy = convertible && isLegacy(file) ? charset : Optional.empty();
        if (file.attributes().size() > SMALL_BYTES) {
            return new Target.LargeFile(mediaType, file, legacy);
        }
        byte[] bytes = file.start(SMALL_BYTES);
        return new Target.SmallFile(
                mediaType,
                ByteBuffer.wrap(legacy.isPresent() ? LegacyTextTransform.convert(bytes, legacy.get()) : bytes));
    }

    private static boolean isLegacy(Node file) throws IOException {
        if (SavedText.markedCharset(file.start(4))
                .filter(marked -> !marked.equals(UTF_8))
                .isPresent()) {
            return false;
        }
        CharsetDecoder strict = UTF_8.newDecoder();
        ByteBuffer bytes = ByteBuffer.allocate(8192);
        CharBuffer text = CharBuffer.allocate(8192);
        try (FileChannel channel = file.open()) {
            for (boolean last = false; !last && channel.position() < MOST_EXAMINED; bytes.compact()) {
                last = channel.read(bytes) < 0;
                if (strict.decode(bytes.flip(), text.clear(), last).isError()) {
                    return true;
                }
            }
        }
        return false;
    }
}
