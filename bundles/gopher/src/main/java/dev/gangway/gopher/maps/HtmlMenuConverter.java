package dev.gangway.gopher.maps;

import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.model.Menu;
import dev.gangway.gopher.model.Selectors;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Element;
import org.jsoup.nodes.Node;
import org.jsoup.nodes.TextNode;
import org.jsoup.select.NodeFilter;
import org.jsoup.select.NodeTraversor;

/** A page as a menu: each paragraph is wrapped into info lines, and its links follow it as items. */
public final class HtmlMenuConverter implements NodeFilter {
    private static final Set<String> UNSEEN =
            Set.of("script", "style", "template", "svg", "select", "textarea", "button", "iframe");
    private static final Set<String> SPACED =
            Set.of("p", "h1", "h2", "h3", "h4", "h5", "h6", "ul", "ol", "dl", "table", "pre", "blockquote", "hr");
    private static final Set<String> BROKEN = Set.of(
            "br",
            "li",
            "dt",
            "dd",
            "tr",
            "div",
            "section",
            "article",
            "aside",
            "header",
            "footer",
            "nav",
            "main",
            "figure",
            "figcaption",
            "caption",
            "form",
            "fieldset",
            "address",
            "details",
            "summary",
            "body");
    private static final Pattern BLANKS = Pattern.compile("[\\s\\p{Cc}\\u00a0]+");
    private static final Pattern WORDY = Pattern.compile("[\\p{L}\\p{N}]");

    private final Links links;
    private final List<Item> items = new ArrayList<>();
    private final List<Item> pending = new ArrayList<>();
    private final StringBuilder paragraph = new StringBuilder();
    private String bullet = "";

    /** How deep the walk is within links. */
    private int linked;

    /** Whether the paragraph has words outside its links. If it has none, the items say it all. */
    private boolean prose;

    /** Decides where a page's links lead. */
    public interface Links {
        /** The item for a link, both in {@link Octets}; empty if a Gopher client could not follow it. */
        Optional<Item> item(String label, String reference);
    }

    private HtmlMenuConverter(Links links) {
        this.links = links;
    }

    /** Without a {@code charset}, the page's own declaration counts, and then UTF-8. */
    public static Menu of(byte[] page, Optional<Charset> charset, Links links) throws IOException {
        var document = Jsoup.parse(
                new ByteArrayInputStream(page), charset.map(Charset::name).orElse(null), "");
        HtmlMenuConverter menu = new HtmlMenuConverter(links);
        if (!document.title().isBlank()) {
            menu.items.add(Item.title(Octets.of(tidy(document.title()))));
            menu.space();
        }
        NodeTraversor.filter(menu, document.body());
        if (menu.endsInSpace() && !menu.items.isEmpty()) {
            menu.items.remove(menu.items.size() - 1);
        }
        return new Menu(menu.items);
    }

    @Override
    public FilterResult head(Node node, int depth) {
        if (node instanceof TextNode text) {
            paragraph.append(text.getWholeText());
            prose |= linked == 0 && WORDY.matcher(text.getWholeText()).find();
        } else if (node instanceof Element element) {
            if (UNSEEN.contains(element.normalName()) || element.hasAttr("hidden")) {
                return FilterResult.SKIP_ENTIRELY;
            }
            separate(element);
            return open(element);
        }
        return items.size() > Menu.MOST_ITEMS ? FilterResult.STOP : FilterResult.CONTINUE;
    }

    @Override
    public FilterResult tail(Node node, int depth) {
        if (node instanceof Element element) {
            linked -= isLink(element) ? 1 : 0;
            link(element).ifPresent(pending::add);
            separate(element);
        }
        return FilterResult.CONTINUE;
    }

    private FilterResult open(Element element) {
        switch (element.normalName()) {
            case "a" -> linked += isLink(element) ? 1 : 0;
            case "li" -> bullet = bullet(element);
            case "td", "th" -> paragraph.append(element.elementSiblingIndex() == 0 ? "" : " | ");
            case "hr" -> show("-".repeat(LineWrapper.COLUMNS));
            case "img" -> picture(element).ifPresent(pending::add);
            case "form" -> search(element).ifPresent(pending::add);
            case "pre" -> {
                element.wholeText().replace("\t", "    ").lines().forEach(this::show);
                element.select("a[href]").forEach(anchor -> link(anchor).ifPresent(items::add));
                space();
                return FilterResult.SKIP_ENTIRELY;
            }
            default -> {}
        }
        return FilterResult.CONTINUE;
    }

    private static String bullet(Element entry) {
        Element list = entry.parent();
        return list != null && list.nameIs("ol") ? (entry.elementSiblingIndex() + 1) + ". " : "* ";
    }

    private static boolean isLink(Element element) {
        return element.nameIs("a") && element.hasAttr("href");
    }

    private Optional<Item> link(Element element) {
        if (!isLink(element)) {
            return Optional.empty();
        }
        return Stream.of(element.text(), element.select("img").attr("alt"), element.attr("href"))
                .filter(label -> !label.isBlank())
                .findFirst()
                .flatMap(label -> item(label, element.attr("href")));
    }

    private Optional<Item> picture(Element image) {
        return image.attr("alt").isBlank() || linked > 0
                ? Optional.empty()
                : item(image.attr("alt"), image.attr("src"));
    }

    /** A form that sends one line of text by GET is a search. The words go after the selector's last equals sign. */
    private Optional<Item> search(Element form) {
        List<Element> inputs = form.select("input[name]:not([type=submit]), select[name], textarea[name]");
        if (form.attr("method").equalsIgnoreCase("post")
                || inputs.size() != 1
                || !inputs.get(0).is("input:not([type]), input[type=text], input[type=search]")) {
            return Optional.empty();
        }
        String label = form.select("label, button").stream()
                .map(Element::text)
                .findFirst()
                .orElse("Search");
        String query = "?" + Percent.encode(Octets.of(inputs.get(0).attr("name"))) + "=";
        return item(label, Selectors.path(form.attr("action")) + query)
                .filter(Item::isLocal)
                .map(item -> item.withType(ItemType.SEARCH));
    }

    private Optional<Item> item(String label, String reference) {
        return links.item(Octets.of(tidy(label)), Octets.of(reference.strip()));
    }

    private void separate(Element element) {
        boolean spaced = SPACED.contains(element.normalName());
        if (spaced || BROKEN.contains(element.normalName())) {
            endParagraph();
        }
        if (spaced) {
            space();
        }
    }

    private void endParagraph() {
        String text = tidy(paragraph.toString());
        if (prose || pending.isEmpty()) {
            LineWrapper.wrap(bullet, text).forEach(this::show);
        }
        bullet = text.isEmpty() ? bullet : "";
        items.addAll(pending);
        pending.clear();
        paragraph.setLength(0);
        prose = false;
    }

    private void space() {
        if (!endsInSpace()) {
            show("");
        }
    }

    private boolean endsInSpace() {
        return items.isEmpty() || items.get(items.size() - 1).label().isEmpty();
    }

    private void show(String line) {
        items.add(Item.info(Octets.of(line)));
    }

    private static String tidy(String text) {
        return BLANKS.matcher(text).replaceAll(" ").strip();
    }
}
