package dev.gangway.console.pages;

import dev.gangway.api.text.Units;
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
    public SafeHtml show(Form form) {
        CacheStatus cache = daemon.cache(0);
        SafeHtml summary = SafeHtml.of(
                """
                {}<meter value='{}' max='{}' aria-label='How full the cache is'></meter>
                <div class='controls'><form method='post'><label>Tag <input name='tag' value='{}' required></label>
                <button>Purge by tag</button></form>{}</div>
                """,
                Widgets.note(StatusTables.summary(cache)),
                cache.bytes(),
                cache.limit(),
                form.get("tag"),
                Widgets.button("Purge all", "all", "1"));
        ProductSearch search = new ProductSearch(form.get("filter"), ProductSearch.Order.of(form.get("sort")));
        return SafeHtml.of(
                "{}{}",
                Widgets.card(title(), summary),
                Widgets.card("Products", SafeHtml.of("{}{}", searchForm(search), results(search))));
    }

    private static SafeHtml searchForm(ProductSearch search) {
        return SafeHtml.of(
                """
                <form class='controls' role='search'><label class='grow'>Filter
                <input type='search' name='filter' value='{}' placeholder='a porthole, a tag or part of a URL'></label>
                <label>Sort by <select name='sort'>{}</select></label><button>Show</button></form>
                """,
                search.filter(),
                SafeHtml.each(
                        List.of(ProductSearch.Order.values()),
                        order -> SafeHtml.of(
                                "<option value='{}' {}>{}</option>",
                                order.word(),
                                order == search.order() ? "selected" : "",
                                order.title)));
    }

    private SafeHtml results(ProductSearch search) {
        StatusTables tables = new StatusTables(daemon);
        ProductSearch.Found found = search.in(daemon.products(), tables.productRows(), PRODUCTS);
        if (found.count() == 0 && !search.filter().isBlank()) {
            return Widgets.note("No product matches this filter.");
        }
        return SafeHtml.of(
                "{}{}",
                found.count() > PRODUCTS
                        ? Widgets.note("These are the first " + PRODUCTS + " of " + Units.count(found.count()) + ".")
                        : SafeHtml.NONE,
                Widgets.table(
                        tables.products(found.first()),
                        row -> Widgets.rowButton("Purge porthole", "porthole", row.get(0))));
    }

    @Override
    public SafeHtml act(Form form) {
        if (!form.get("all").isEmpty()) {
            return showAfter(actions.purge(List.of("--all")), form);
        }
        String field = form.get("porthole").isEmpty() ? "tag" : "porthole";
        return showAfter(actions.purge(List.of("--" + field, form.get(field))), form);
    }
}
