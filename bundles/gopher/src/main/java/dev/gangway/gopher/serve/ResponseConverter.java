package dev.gangway.gopher.serve;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.io.Bodies;
import dev.gangway.api.io.Body;
import dev.gangway.api.web.MediaTypes;
import dev.gangway.api.web.Response;
import dev.gangway.gopher.maps.ClassicMenuParser;
import dev.gangway.gopher.maps.NewMenuParser;
import dev.gangway.gopher.model.Content;
import dev.gangway.gopher.model.ControlCharacters;
import dev.gangway.gopher.model.GopherError;
import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.model.Menu;
import dev.gangway.gopher.model.RefusedRequest;
import dev.gangway.gopher.model.Selectors;
import dev.gangway.gopher.settings.GopherSettings;
import dev.gangway.gopher.text.LegacyTextTransform;
import dev.gangway.gopher.text.Utf8;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;

/** Reads the response of a program or a route as Gopher content. */
final class ResponseConverter {
    private static final Pattern ABSOLUTE = Pattern.compile("[A-Za-z][A-Za-z0-9+.-]*:");

    private ResponseConverter() {}

    static Content content(Response response, GopherRequest request) {
        if (response.status() / 100 == 2) {
            String type = response.headers().first("Content-Type").orElse("");
            return new Content.Document(ItemType.expand(Item.field(type).strip()), response.body());
        }
        response.body().close();
        Optional<String> location = response.headers().first("Location");
        if (response.status() / 100 == 3 && location.isPresent()) {
            String to = withScheme(location.get());
            String label = ControlCharacters.mask(to);
            return new Content.Moved(
                    isAbsolute(to) ? Item.url(label, to) : Item.local(guessType(to), label, selector(request, to)));
        }
        throw new RefusedRequest(GopherError.of(response.status()), "it answered " + response.status());
    }

    /** The menu that a program has printed, in either dialect's form. {@code output} is all of the document's body. */
    static Menu menu(GopherRequest request, Content.Document printed, byte[] output) {
        byte[] bytes = GopherSettings.of(request.settings())
                .charset()
                .filter(any -> !Utf8.isValid(new String(output, ISO_8859_1)))
                .map(legacy -> LegacyTextTransform.convert(output, legacy))
                .orElse(output);
        String start = new String(bytes, 0, Math.min(bytes.length, 8192), ISO_8859_1);
        boolean isNew =
                printed.is(ItemType.NEW_MENU) || (!ClassicMenuParser.opens(start) && NewMenuParser.opens(start));
        List<Item> items = isNew ? NewMenuParser.parse(bytes) : ClassicMenuParser.parse(bytes);
        return new Menu(items.stream().map(item -> localize(request, item)).toList());
    }

    /** A raw program has to name this server in full, as its variables tell it to. */
    private static Item localize(GopherRequest request, Item item) {
        boolean ours = item.host().equalsIgnoreCase(request.host()) && item.port() == request.port();
        return ours && !item.isText() ? item.withServer("", 0) : item;
    }

    /** A reference such as {@code //example.org/} names a web server, and is no path of this one. */
    static String withScheme(String reference) {
        return reference.startsWith("//") ? "https:" + reference : reference;
    }

    static boolean isAbsolute(String reference) {
        return ABSOLUTE.matcher(reference).lookingAt();
    }

    /** The selector for a relative URL in the answer to a request. */
    static String selector(GopherRequest request, String reference) {
        String base = Selectors.path(request.selector());
        String link = reference.split("#", 2)[0];
        String folder = base.substring(0, base.lastIndexOf('/') + 1);
        String whole = link.startsWith("/") ? link : (Selectors.path(link).isEmpty() ? base : folder) + link;
        return Selectors.resolve("", whole);
    }

    /** By its extension. A page will be a menu. */
    static char guessType(String reference) {
        char type =
                MediaTypes.ofName(Selectors.path(reference)).map(ItemType::of).orElse(ItemType.MENU);
        return type == ItemType.HTML ? ItemType.MENU : type;
    }

    /** All of a body that a menu is to be made from. The menu is charged for in advance. */
    static CompletableFuture<byte[]> collect(GopherRequest request, Body body) {
        return Bodies.collect(
                        request.loop(),
                        request.memory(),
                        body,
                        Menu.MOST_BYTES,
                        () -> new RefusedRequest(
                                GopherError.PROGRAM_FAILED,
                                "its output is over " + (Menu.MOST_BYTES >> 20)
                                        + " MiB, too much for a menu; print less"))
                .thenApply(text -> {
                    request.memory().charge(parsedBytes(text));
                    return text;
                });
    }

    /** The text as lines, as items and spelled out again, and a few objects for each line or tag. */
    private static long parsedBytes(byte[] text) {
        long items = 0;
        for (byte b : text) {
            items += b == '\n' || b == '<' ? 1 : 0;
        }
        return 3L * text.length + Menu.ITEM_BYTES * items;
    }
}
