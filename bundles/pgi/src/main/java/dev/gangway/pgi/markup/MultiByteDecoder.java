package dev.gangway.pgi.markup;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/**
 * Decodes the East Asian encodings as browsers do. Java's own decoders lack a few characters, and after a bad first
 * byte they may drop the quote or the {@code <} that follows.
 */
final class MultiByteDecoder {
    static final Charset SHIFT_JIS = Charset.forName("windows-31j");
    static final Charset EUC_JP = Charset.forName("EUC-JP");
    static final Charset EUC_KR = Charset.forName("x-windows-949");
    static final Charset GB18030 = Charset.forName("GB18030");
    static final Charset BIG5 = Charset.forName("x-MS950-HKSCS");

    /**
     * The Hong Kong characters that Java decodes into the private use area. Each entry is a Big5 code in hex, followed
     * by the right text.
     */
    private static final String HKSCS =
            """
            8862Ê\u0304 8864Ê\u030c 88a3ê\u0304 88a5ê\u030c 8e69箸 8e6f簆 8e7e糎 8eab緒 8eb4縝 8ecd者 8ed0耨 8f57菁 8f69蒨 8f6e萏
            8fcb覦 8fcc覩 8ffe起 906d都 907a銹 90dc靜 90f1響 91bf鼖 9244蔃 92af兙 92b0兛 92b1兝 92b2兞 92c8鍮
            92d1瑹 9447浧 94ca禛 95d9邗 9644靝 96ed瀞 96fc嬨 9b76爁 9b78矗 9b7b纇 9bc6駖 9bde釔 9bec惞 9bf6澶
            9c42輶 9c53侻 9c62營 9c68鄄 9c6b鷰 9c77菏 9cbc尐 9cbd秣 9cd0婧 9d57輋 9d5a筑 9dc4拐 9ea9恢 9eef痹
            9efd汊 9f60鬮 9f66鼗 9fcb僭 9fd8弌 a063蠏 a077拎 a0d5瑨 a0df煢 a0e4牐 c6cf廴 c6d3无 c6d5癶 c6d7隶
            c6de〃 c6df仝 fa5f倩 fa66偽 fabd包 fac5卄 fad5卿 fb48嘅 fbb8婷 fbf3幵 fbf9廐 fc4f彘 fc6c悤 fcb9撐
            fce2晴 fcf1杞 fdb7沜 fdb8渝 fdbb港 fdf1煮 fe52猪 fe6f瑜 feaa瓩 fedd砉""";

    /**
     * For each encoding, maps the characters that Java decodes differently to what browsers give. Browsers decode JIS
     * as Windows does.
     */
    private static final Map<Charset, Map<Character, String>> CORRECTIONS = Map.of(
            EUC_JP, corrections(EUC_JP, "a1bd\u2015 a1c1\uff5e a1c2\u2225 a1dd\uff0d a1f1\uffe0 a1f2\uffe1 a2cc\uffe2"),
            GB18030, corrections(GB18030, "a3a0\u3000"),
            BIG5, corrections(BIG5, HKSCS));

    private MultiByteDecoder() {}

    static boolean handles(Charset charset) {
        return List.of(SHIFT_JIS, EUC_JP, EUC_KR, GB18030, BIG5).contains(charset);
    }

    static String decode(byte[] bytes, Charset charset) {
        ByteBuffer in = ByteBuffer.wrap(bytes);
        CharBuffer out = CharBuffer.allocate(bytes.length);
        CharsetDecoder decoder = charset.newDecoder();
        while (decoder.decode(in, out, true).isError()) {
            out.put(recover(in, charset));
        }
        Map<Character, String> corrections = CORRECTIONS.get(charset);
        return corrections == null ? out.flip().toString() : corrected(out.flip(), corrections);
    }

    private static String corrected(CharBuffer text, Map<Character, String> corrections) {
        StringBuilder out = new StringBuilder(text.remaining());
        while (text.hasRemaining()) {
            char c = text.get();
            String better = c < 0x80 ? null : corrections.get(c);
            if (better == null) {
                out.append(c);
            } else {
                out.append(better);
            }
        }
        return out.toString();
    }

    private static Map<Character, String> corrections(Charset charset, String entries) {
        Map<Character, String> corrections = new HashMap<>();
        for (String entry : entries.split("[ \n]", -1)) {
            corrections.put(new String(HexFormat.of().parseHex(entry, 0, 4), charset).charAt(0), entry.substring(4));
        }
        return Map.copyOf(corrections);
    }

    /**
     * Consumes a sequence that Java could not decode, and returns a character for it. The sequence is one byte, or two
     * if the first is a lead byte and the second is not ASCII.
     */
    private static char recover(ByteBuffer in, Charset charset) {
        int lead = in.get() & 0xff;
        if (lead == 0x80) {
            return charset.equals(GB18030) ? '€' : charset.equals(SHIFT_JIS) ? '\u0080' : '\ufffd';
        }
        if (!isLead(lead, charset) || !in.hasRemaining() || in.get(in.position()) >= 0) {
            return '\ufffd';
        }
        int trail = in.get() & 0xff;
        if (charset.equals(BIG5) && lead == 0xa3 && trail >= 0xc0 && trail <= 0xe0) {
            // These codes are Unicode's Control Pictures, which Java's table lacks.
            return (char) (trail == 0xe0 ? 0x2421 : 0x2400 + trail - 0xc0);
        }
        boolean jis = charset.equals(EUC_JP) && lead >= 0xa1 && trail >= 0xa1 && trail < 0xff;
        return jis ? asShiftJis((lead - 0xa1) * 94 + trail - 0xa1) : '\ufffd';
    }

    private static boolean isLead(int b, Charset charset) {
        if (charset.equals(SHIFT_JIS)) {
            return b <= 0x9f || (b >= 0xe0 && b <= 0xfc);
        }
        return b < 0xff && (!charset.equals(EUC_JP) || b >= 0xa1 || b == 0x8e || b == 0x8f);
    }

    /**
     * Decodes an EUC-JP character through Shift_JIS. The two encodings share one table, but Java has its NEC and IBM
     * rows only for Shift_JIS.
     */
    private static char asShiftJis(int pointer) {
        int row = pointer / 188;
        int cell = pointer % 188;
        byte[] pair = {(byte) (row + (row < 0x1f ? 0x81 : 0xc1)), (byte) (cell + (cell < 0x3f ? 0x40 : 0x41))};
        return new String(pair, SHIFT_JIS).charAt(0);
    }
}
