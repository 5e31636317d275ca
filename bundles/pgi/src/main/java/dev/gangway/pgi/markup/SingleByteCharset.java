package dev.gangway.pgi.markup;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CharsetEncoder;
import java.nio.charset.CoderResult;

/** A single-byte encoding as browsers decode it: Java's table, with the Encoding Standard's differences. It cannot encode. */
final class SingleByteCharset extends Charset {
    private static final String ISO_8859_10 =
            "ĄĒĢĪĨĶ§ĻĐŠŦŽ\u00adŪŊ°ąēģīĩķ·ļđšŧž―ūŋĀÁÂÃÄÅÆĮČÉĘËĖÍÎÏÐŅŌÓÔÕÖŨØŲÚÛÜÝÞßāáâãäåæįčéęëėíîïðņōóôõöũøųúûüýþĸ";
    private static final String ISO_8859_14 =
            "Ḃḃ£ĊċḊ§Ẁ©ẂḋỲ\u00ad®ŸḞḟĠġṀṁ¶ṖẁṗẃṠỳẄẅṡÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏŴÑÒÓÔÕÖṪØÙÚÛÜÝŶßàáâãäåæçèéêëìíîïŵñòóôõöṫøùúûüýŷÿ";

    private final char[] table;

    /** Makes the charset that the WHATWG Encoding Standard calls {@code name}. */
    SingleByteCharset(String name) {
        super(name, null);
        table = switch (name) {
            case "iso-8859-10" -> with(javas("ISO-8859-1"), 0xa1, ISO_8859_10);
            case "iso-8859-14" -> with(javas("ISO-8859-1"), 0xa1, ISO_8859_14);
            case "koi8-u" -> with(with(javas(name), 0xae, "ў"), 0xbe, "Ў");
            case "macintosh" -> with(javas("x-MacRoman"), 0xbd, "\u03a9");
            case "x-mac-cyrillic" -> with(javas("x-MacUkraine"), 0xff, "€");
            case "windows-874" -> javas("x-windows-874");
            case "windows-1255" -> with(javas(name), 0xca, "\u05ba");
            case "x-user-defined" -> userDefined();
            default -> javas(name);
        };
    }

    @Override
    public CharsetDecoder newDecoder() {
        return new CharsetDecoder(this, 1, 1) {
            @Override
            protected CoderResult decodeLoop(ByteBuffer in, CharBuffer out) {
                while (in.hasRemaining() && out.hasRemaining()) {
                    out.put(table[in.get() & 0xff]);
                }
                return in.hasRemaining() ? CoderResult.OVERFLOW : CoderResult.UNDERFLOW;
            }
        };
    }

    @Override
    public boolean canEncode() {
        return false;
    }

    @Override
    public CharsetEncoder newEncoder() {
        throw new UnsupportedOperationException("this charset can only decode, since pages are always sent as UTF-8");
    }

    @Override
    public boolean contains(Charset other) {
        return equals(other);
    }

    /**
     * Returns Java's table for a charset. As in browsers, an undefined byte from 0x80 to 0x9f becomes the control
     * character of that number.
     */
    private static char[] javas(String name) {
        Charset charset = Charset.forName(name);
        char[] table = new char[256];
        for (int b = 0; b < table.length; b++) {
            char c = new String(new byte[] {(byte) b}, charset).charAt(0);
            table[b] = b < 0x80 || (b < 0xa0 && c == '\ufffd') ? (char) b : c;
        }
        return table;
    }

    private static char[] userDefined() {
        char[] table = new char[256];
        for (int b = 0; b < table.length; b++) {
            table[b] = (char) (b < 0x80 ? b : 0xf700 + b);
        }
        return table;
    }

    private static char[] with(char[] table, int from, String characters) {
        characters.getChars(0, characters.length(), table, from);
        return table;
    }
}
