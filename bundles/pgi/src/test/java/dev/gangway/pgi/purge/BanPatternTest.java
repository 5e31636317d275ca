package dev.gangway.pgi.purge;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.api.web.Failure;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class BanPatternTest {
    private static final List<String> PIECES =
            List.of("a", "c", "(", ")", "|", "|", "(?:", "?", "\\|", "\\?", "*", "[", "\\");

    /** Java's own regular expressions are the reference for which texts an expression stands for. */
    @Test
    void anExpressionIsRefusedOrGivesExactlyTheTextsThatItMatches() {
        Random random = new Random(26);
        int read = 0;
        for (int i = 0; i < 20_000; i++) {
            String expression = randomText(random, PIECES, 9);
            List<String> alternatives;
            try {
                alternatives = BanPattern.alternatives(expression);
            } catch (Failure refusal) {
                assertThat(refusal.status()).isEqualTo(400);
                continue;
            }
            read++;
            Pattern reference = Pattern.compile(expression);
            assertThat(alternatives).as(expression).allMatch(reference.asMatchPredicate());
            for (int j = 0; j < 20; j++) {
                String text = randomText(random, List.of("a", "c", "|", "?"), 4);
                assertThat(alternatives.contains(text))
                        .as("%s on %s", expression, text)
                        .isEqualTo(reference.matcher(text).matches());
            }
        }
        assertThat(read).isGreaterThan(2000);
    }

    @Test
    void anExpressionThatMultipliesOrNestsWithoutEndIsRefused() {
        assertThatThrownBy(() -> BanPattern.alternatives("(a|b)".repeat(64)))
                .hasMessageContaining("too many alternatives");
        assertThatThrownBy(() -> BanPattern.alternatives("(".repeat(60_000))).hasMessageContaining("16 deep");
    }

    @Test
    void theLongestPatternThatFitsInARequestIsRead() {
        String pattern = "((^|,)cat_p_12345(,|$))|".repeat(2400) + "a";
        assertThat(BanPattern.alternatives(pattern)).hasSize(4 * 2400 + 1);
    }

    private static String randomText(Random random, List<String> pieces, int most) {
        return random.ints(random.nextInt(most), 0, pieces.size())
                .mapToObj(pieces::get)
                .collect(Collectors.joining());
    }
}
