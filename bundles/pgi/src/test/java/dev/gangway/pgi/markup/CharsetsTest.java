package dev.gangway.pgi.markup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.charset.Charset;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CharsetsTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            UTF-8        | text/html                       | ''
            windows-1252 | text/html; Charset="ISO-8859-1" | ''
            windows-1252 | text/html                       | <meta charset=latin1>
            ISO-8859-15  | text/html                       | <META HTTP-EQUIV=Content-Type CONTENT="text/html; charset=iso-8859-15">
            UTF-8        | text/html; charset=utf-8        | <meta charset=latin1>
            UTF-8        | text/html                       | <meta charset=utf-16>
            windows-1252 | application/xhtml+xml           | <?xml version="1.0" encoding="iso-8859-1"?>
            UTF-8        | text/html                       | <?xml version="1.0" encoding="iso-8859-1"?><meta charset=utf-8>
            UTF-8        | text/html                       | <?xml version="1.0"?><p encoding="iso-8859-1">
            UTF-16       | text/html; charset=utf-8        | ''
            """)
    void convertsFromWhatIsDeclared(Charset savedAs, String contentType, String prefix) {
        String text = prefix + "café €";
        assertThat(Charsets.toUtf8(text.getBytes(savedAs), contentType))
                .asString(UTF_8)
                .isEqualTo(text);
    }

    @ParameterizedTest
    @CsvSource({
        "Shift_JIS, 8740878afbfc, ①㈱髙",
        "x-sjis, 81223c, \ufffd\"<",
        "euc-jp, ada1a1c1, ①～",
        "gb2312, e94680, 镕€",
        "ks_c_5601-1987, 8c63, 똠",
        "big5, 88628e69, Ê\u0304箸",
        "cp437, 9b, ¢"
    })
    void aLabelMeansWhatItDoesToABrowser(String label, String bytes, String text) {
        assertThat(Charsets.toUtf8(HexFormat.of().parseHex(bytes), "text/html; charset=" + label))
                .asString(UTF_8)
                .isEqualTo(text);
    }

    @Test
    void findsAMetaLateInALongHead() {
        String text = "<head><style>" + " ".repeat(2_000) + "</style><meta charset=latin1>é";

        assertThat(Charsets.toUtf8(text.getBytes(ISO_8859_1), "text/html"))
                .asString(UTF_8)
                .isEqualTo(text);
    }

    @Test
    void dropsAByteOrderMark() {
        assertThat(Charsets.toUtf8("\uFEFFé".getBytes(UTF_8), "text/html; charset=latin1"))
                .asString(UTF_8)
                .isEqualTo("é");
    }

    @Test
    void namesACharsetThatItDoesNotKnow() {
        assertThatThrownBy(() -> Charsets.toUtf8(new byte[1], "text/html; charset=runes"))
                .hasMessageContaining("unknown charset \"runes\"");
    }
}
