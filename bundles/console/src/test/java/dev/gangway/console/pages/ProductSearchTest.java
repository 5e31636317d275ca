package dev.gangway.console.pages;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.text.Key;
import dev.gangway.internal.status.CacheStatus.Product;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ProductSearchTest {
    @Test
    void theFirstAreChosenFromAllThatMatch() {
        Stream<Product> products = IntStream.range(0, 1000)
                .mapToObj(i -> new Product(
                        new Key(i % 2 == 0 ? "even" : "odd"),
                        new Key("g-view"),
                        "",
                        List.of(),
                        i,
                        Duration.ZERO,
                        Set.of()));

        ProductSearch.Found found = new ProductSearch(" VIEW  even", ProductSearch.Order.of("largest"))
                .in(
                        products,
                        product -> List.of(
                                product.porthole().text(), product.name().text()),
                        3);

        assertThat(found.count()).isEqualTo(500);
        assertThat(found.first()).extracting(Product::bytes).containsExactly(998L, 996L, 994L);
    }
}
