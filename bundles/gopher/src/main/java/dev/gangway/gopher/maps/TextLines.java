package dev.gangway.gopher.maps;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gangway.api.text.Octets;
import dev.gangway.gopher.model.Menu;
import dev.gangway.gopher.text.LegacyDecoder;
import dev.gangway.gopher.text.Utf8;
import dev.gangway.internal.text.SavedText;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;

/** The lines of a map or a sidecar, however it was saved. */
public final class TextLines {

    private static final Map<String, String> UTF_32_MARKS =
            Map.of("\377\376\0\0", "UTF-32LE", "\0\0\376\377", "UTF-32BE");

    private TextLines() {}

    /**
     * The lines as UTF-8 {@link Octets}. They may end in LF, CRLF or CR. What is not UTF-8 is read as {@code legacy}.
     */
    public static List<String> of(byte[] bytes, Charset legacy) {
        Charset charset = charset(bytes);
        String octets = charset.equals(UTF_8) ? new String(bytes, ISO_8859_1) : Octets.of(new String(bytes, charset));
        LegacyDecoder decoder = new LegacyDecoder(legacy, !Utf8.isValid(octets));
        // DOS ended its files with Control-Z, and a file that was converted twice has two CRs to a line.
        return (octets.endsWith("\032") ? octets.substring(0, octets.length() - 1) : octets)
                .replace("\r\r\n", "\n")
                .lines()
                .limit(Menu.MOST_ITEMS + 1)
                .map(line ->
                        line.startsWith(Utf8.BYTE_ORDER_MARK) ? line.substring(Utf8.BYTE_ORDER_MARK.length()) : line)
                .map(decoder::toUtf8)
                .toList();
    }

    private static Charset charset(byte[] bytes) {
        String wide = UTF_32_MARKS.get(new String(bytes, 0, Math.min(4, bytes.length), ISO_8859_1));
        return wide != null
                ? Charset.forName(wide)
                : SavedText.markedCharset(bytes).orElse(UTF_8);
    }
}
