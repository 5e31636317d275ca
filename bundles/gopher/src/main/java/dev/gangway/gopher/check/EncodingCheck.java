package dev.gangway.gopher.check;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.gopher.files.FileTree;
import dev.gangway.gopher.files.Node;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.model.MediaTypeSniffer;
import dev.gangway.gopher.text.Utf8;
import dev.gangway.internal.text.SavedText;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;

/** Finds maps and text that need {@code gopher.charset}. */
record EncodingCheck(FileTree tree) {
    private static final int EXAMINED_BYTES = 64 * 1024;

    /** Box drawings and other alphabets come in runs. Western text, which is read rightly as it is, hardly ever does. */
    private static final Pattern NOT_WESTERN = Pattern.compile("[\\x80-\\xff]{4}");

    void check(Node text, FileWarnings report) throws IOException {
        if (!tree.settings().legacyCharset().equals(Utf8.DEFAULT_LEGACY)) {
            return;
        }
        byte[] bytes = text.start(EXAMINED_BYTES);
        String start = new String(bytes, ISO_8859_1);
        if (SavedText.markedCharset(bytes).isPresent()
                || !MediaTypeSniffer.mediaType(start).equals(ItemType.PLAIN_TEXT)) {
            return;
        }
        List<String> lines = start.lines().toList();
        // The last line of a longer file may be cut within a character.
        int whole = lines.size() - (bytes.length == EXAMINED_BYTES ? 1 : 0);
        for (int i = 0; i < whole; i++) {
            if (!Utf8.isValid(lines.get(i)) && NOT_WESTERN.matcher(lines.get(i)).find()) {
                report.warn(
                        i + 1,
                        "this is neither UTF-8 nor Western text, so it will be garbled",
                        "save it as UTF-8, or set gopher.charset to its encoding, such as \"cp437\" or \"koi8-r\"");
                return;
            }
        }
    }
}
