package dev.gangway.pgi.sales;

import dev.gangway.api.text.Key;
import dev.gangway.pgi.cache.Lifetime;
import dev.gangway.pgi.wire.Cursor;
import dev.gangway.pgi.wire.SyntaxError;

/**
 * A caching rule by which a porthole offers one product, such as {@code g-view; when=!kp(edit); vary=pi;
 * last-checked=5m}.
 */
public record SalesLine(Key product, When when, Vary vary, Lifetime lifetime, boolean anywhere) {
    public static SalesLine parse(String text) throws SyntaxError {
        return new SalesLineParser(new Cursor(text)).parse();
    }

    boolean offersTheSameAs(SalesLine other) {
        return product.equals(other.product)
                && when.equals(other.when)
                && vary.equals(other.vary)
                && anywhere == other.anywhere;
    }
}
