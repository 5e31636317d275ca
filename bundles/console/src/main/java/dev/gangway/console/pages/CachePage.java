package dev.gangway.console.pages;

import dev.gangway.console.status.DaemonStatus;
import dev.gangway.console.status.OperatorActions;
import dev.gangway.console.status.StatusTables;
import dev.gangway.internal.status.CacheStatus;
import java.util.List;

/** What is cached, and the ways to purge it. */
record CachePage(DaemonStatus daemon, OperatorActions actions) implements ConsolePage {
    private static final int PRODUCTS = 500;

    @Override
    public String label() {
        return "gangway-cache";
    }

    @Override
    public String title() {
        return "Cache";
    }

    @Override
    public SafeHtml show() {
        CacheStatus cache = daemon.cache(PRODUCTS);
        SafeHtml summary = SafeHtml.of(
                """
                {}<meter value='{}' max='{}' aria-label='How full the cache is'></meter>
                <div class='controls'><form method='post'><input name='tag' placeholder='tag' aria-label='Tag' required>
                <button>Purge by tag</button></form>{}</div>
                """,
                Widgets.note(StatusTables.summary(cache)),
                cache.bytes(),
                cache.limit(),
                Widgets.button("Purge all", "all", "1"));
        SafeHtml products = Widgets.table(
                new StatusTables(daemon).products(cache),
                row -> Widgets.button("Purge porthole", "porthole", row.get(0)));
        int shown = cache.products().size();
        return SafeHtml.of(
                "{}{}",
                Widgets.card(title(), summary),
                Widgets.card(shown < PRODUCTS ? "Products" : shown + " of the products", products));
    }

    @Override
    public SafeHtml act(Form form) {
        if (!form.get("all").isEmpty()) {
            return showAfter(actions.purge(List.of("--all")));
        }
        String field = form.get("porthole").isEmpty() ? "tag" : "porthole";
        return showAfter(actions.purge(List.of("--" + field, form.get(field))));
    }
}
