package dev.gangway.simulation.page;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.Reply;
import dev.gangway.simulation.Simulation;
import java.util.List;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Where the message of a fronted run that refuses its form is shown. */
class RefusedFormTest {
    @RegisterExtension
    final Simulation site = new Simulation()
            .file(
                    "portholes/layout.html",
                    """
                    <pgi-include pgi-name=news /> <pgi-include pgi-name=r-main /> \
                    <pgi-include pgi-name=form /> <pgi-include pgi-name=form pgi-id=last />""")
            .file("portholes/hint.html", "hint")
            .start(
                    """
                    route = [{ path = "/", page = "layout", names.r-main = "news", front = ["form"] }]
                    porthole.news.scripted = true
                    porthole.form = { scripted = true, errors = "fallback" }
                    """);

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            textBlock =
                    """
                    news                                 | 403 | wrong                         | news wrong form form
                    form                                 | 422 | wrong                         | news news wrong form
                    form&_pgi_at=p-3                     | 422 | wrong                         | news news wrong form
                    form&_pgi_at=p-last                  | 422 | wrong                         | news news form wrong
                    form&_pgi_at=p-last&_pgi_only=p-last | 422 | wrong                         | wrong
                    form                                 | 422 | <pgi-include pgi-name=hint /> | news news hint form
                    form                                 | 422 | ''                            | news news form form
                    form                                 | 200 | saved                         | news news form form
                    """)
    void aMessageWithA4xxStatusTakesThePlaceOfOneInclude(String front, int status, String written, String page) {
        for (String key : List.of("news", "form")) {
            site.porthole(key).does(run -> {
                if (run.method().equals("POST")) {
                    run.answer(status, written);
                } else {
                    run.answer(key);
                }
            });
        }
        Reply reply = site.visitor().post("/?_pgi_front=" + front, "a=1");
        assertThat(reply.status()).isEqualTo(status);
        assertThat(reply.text()).isEqualTo(page);
    }
}
