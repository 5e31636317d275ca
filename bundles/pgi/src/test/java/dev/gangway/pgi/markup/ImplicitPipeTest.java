package dev.gangway.pgi.markup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.memory.MemoryBudget;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ImplicitPipeTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
            <html><head><meta charset=x><TITLE>T</TITLE><link a><base b></head><BODY c=">">B</BODY></html> | B | <TITLE>T</TITLE> | <link a>
            <head><style>a<body></style><script src=s></script></head><body>B<script>t</script></body>      | B<script>t</script> | '' | <style>a<body></style><script src=s></script>
            <!doctype html><title>T</title> <link a><h1>B</h1><link b></html>                               | <h1>B</h1><link b> | <title>T</title> | <link a>
            <!-- <body> --><body>B<!-- </body> -->                                                          | B<!-- </body> --> | '' | ''
            <style>s</style><p>B</p>                                                                        | <style>s</style><p>B</p> | '' | ''
            B<title>T</title>                                                                               | B<title>T</title> | '' | ''
            <noscript><style>s</style></noscript><body>B                                                    | B | '' | <noscript><style>s</style></noscript>
            <html><title>T<link                                                                             | <title>T<link | '' | ''
            """)
    void keepsTheBodyAndLiftsTheHead(String document, String body, String title, String others) {
        ImplicitPipe.Stripped stripped = ImplicitPipe.strip(document.getBytes(UTF_8), MemoryBudget.HEAP.openUncut());
        assertThat(stripped.body()).asString(UTF_8).isEqualTo(body);
        assertThat(stripped.head().title().map(TextSlice::toString).orElse("")).isEqualTo(title);
        assertThat(stripped.head().others().stream().map(TextSlice::toString).collect(joining()))
                .isEqualTo(others);
    }
}
