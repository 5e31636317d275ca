package dev.gangway.console.pages;

import static java.util.Comparator.comparing;

import dev.gangway.api.text.Units;
import dev.gangway.internal.status.CacheStatus.Product;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.PriorityQueue;
import java.util.function.Function;
import java.util.stream.Stream;

/** A search of the whole cache, which keeps no more products in memory than a page shows. */
record ProductSearch(String filter, Order order) {
    /** The orders that the Cache page offers. */
    enum Order {
        PORTHOLE("Porthole", comparing(Product::porthole).thenComparing(Product::name)),
        PLACE("Place", comparing(Product::path)),
        TAGS(
                "Tags",
                comparing((Product product) -> product.tags().isEmpty())
                        .thenComparing(product -> Units.list(product.tags()))),
        LARGEST("Largest first", comparing(Product::bytes).reversed()),
        SMALLEST("Smallest first", comparing(Product::bytes)),
        NEWEST("Newest first", comparing(Product::age)),
        OLDEST("Oldest first", comparing(Product::age).reversed());

        final String title;

        @SuppressWarnings("ImmutableEnumChecker") // These comparators have no state.
        private final Comparator<Product> comparator;

        Order(String title, Comparator<Product> comparator) {
            this.title = title;
            this.comparator = comparator;
        }

        /** Returns the order's name in a URL. */
        String word() {
            return name().toLowerCase(Locale.ROOT);
        }

        /** Returns the order with this name in a URL, or the first if there is none. */
        static Order of(String word) {
            return Stream.of(values())
                    .filter(order -> order.word().equals(word))
                    .findFirst()
                    .orElse(PORTHOLE);
        }
    }

    /** The first of the products that match, in order, and how many match in all. */
    record Found(List<Product> first, long count) {}

    /**
     * Finds the products whose row has every word of the filter, in any case. The words are looked for in the row as it is shown,
     * so a filter cannot be used to guess a value that the row hides.
     */
    Found in(Stream<Product> products, Function<Product, List<String>> rows, int most) {
        List<String> words = List.of(filter.strip().toLowerCase(Locale.ROOT).split("\\s+", -1));
        PriorityQueue<Product> kept = new PriorityQueue<>(order.comparator.reversed());
        long count = 0;
        for (Iterator<Product> each = products.iterator(); each.hasNext(); ) {
            Product product = each.next();
            if (filter.isBlank() || hasAll(rows.apply(product), words)) {
                count++;
                kept.add(product);
                if (kept.size() > most) {
                    kept.remove();
                }
            }
        }
        return new Found(kept.stream().sorted(order.comparator).toList(), count);
    }

    private static boolean hasAll(List<String> row, List<String> words) {
        return words.stream().allMatch(String.join(" ", row).toLowerCase(Locale.ROOT)::contains);
    }
}
