package dev.gangway.pgi.markup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.internal.memory.MemoryBudget;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ImplicitPipeTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            <html><head><meta charset=x><TITLE>T</TITLE><link a><base b></head><BODY c=">">B</BODY></html> | B | <TITLE>T</TITLE> | <link a><base b>
            <head><style>a<body></style><script src=s></script></head><body>B<script>t</script></body>      | B<script>t</script> | '' | <style>a<body></style><script src=s></script>
            <!doctype html><title>T</title> <link a><h1>B</h1><link b></html>                               | <h1>B</h1><link b> | <title>T</title> | <link a>
            <!-- <body> --><body>B<!-- </body> -->                                                          | B<!-- </body> --> | '' | ''
            <style>s</style><p>B</p>                                                                        | <style>s</style><p>B</p> | '' | ''
            B<title>T</title>                                                                               | B<title>T</title> | '' | ''
            <noscript><style>s</style></noscript><body>B                                                    | B | '' | <noscript><style>s</style></noscript>
            <html><title>T<link                                                                             | <title>T<link | '' | ''
            <head><meta name=robots><meta http-equiv=Content-Type></head><body>B</body> <script>s</script></html> | 'B <script>s</script>' | '' | <meta name=robots>
            <head><script><!-- w('<script src=a></script>') //--></script></head>B                          | B | '' | <script><!-- w('<script src=a></script>') //--></script>
            <b>Warning</b><!doctype html><head><title>T</title><script>s</script></head><body>B             | <b>Warning</b><script>s</script>B | <title>T</title> | ''
            <title>The <body> tag</title><svg><title>S</title><style/></svg>B                               | <svg><title>S</title><style/></svg>B | <title>The <body> tag</title> | ''
            <head><noscript><link a></noscript></head>B                                                     | B | '' | <noscript><link a></noscript>
            <!DOCTYPE html [ <!ENTITY a "b"> <!-- > --> <!ENTITY c "d"> ] ><head><script>s</script></head>B  | B | '' | <script>s</script>
            <!doctype html [ <!ENTITY a "<b>]></b>"> %a; ]>B                                                | B | '' | ''
            <!doctype html []>]>B                                                                           | ]>B | '' | ''
            <!doctype html>]>B                                                                              | ]>B | '' | ''
            <!doctype html [ <!ENTITY a "b"><p>B]>                                                          | <p>B]> | '' | ''
            """)
    void keepsTheBodyAndLiftsTheHead(String document, String body, String title, String others) {
        ImplicitPipe.Stripped stripped = ImplicitPipe.strip(document.getBytes(UTF_8), MemoryBudget.HEAP.openUncut());
        assertThat(stripped.body()).asString(UTF_8).isEqualTo(body);
        assertThat(items(stripped, true)).isEqualTo(title);
        assertThat(items(stripped, false)).isEqualTo(others);
    }

    @Test
    void warnsOfFrames() {
        byte[] frames = "<html><head></head><frameset><frame src=a></frameset></html>".getBytes(UTF_8);
        assertThat(ImplicitPipe.strip(frames, MemoryBudget.HEAP.openUncut())
                        .head()
                        .omissions())
                .singleElement()
                .matches(omission -> omission.harmful() && omission.text().contains("<frameset>"));
    }

    private static String items(ImplicitPipe.Stripped stripped, boolean titles) {
        return stripped.head().items().stream()
                .filter(item -> titles == (item.kind() == HeadItems.Kind.DOCUMENT_TITLE))
                .map(item -> item.text().toString())
                .collect(joining());
    }
}
