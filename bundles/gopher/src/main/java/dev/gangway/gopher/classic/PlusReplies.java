package dev.gangway.gopher.classic;

import dev.gangway.api.io.Body;
import dev.gangway.api.site.Settings;
import dev.gangway.api.text.Octets;
import dev.gangway.gopher.model.Attributes;
import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.model.Menu;
import dev.gangway.gopher.model.Refusal;
import dev.gangway.gopher.model.View;
import dev.gangway.gopher.serve.Inquiry;
import dev.gangway.gopher.wire.DataBlock;
import dev.gangway.gopher.wire.Replies;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The replies of Gopher+. Each opens with a line that says how it went, and how it ends:
 *
 * <pre>
 * +5340   that many bytes follow
 * +-1     text follows, up to a period on a line of its own
 * +-2     bytes follow, until the connection closes
 * --1     an error follows, as text: 1 not available, 2 try again later, 3 moved
 * </pre>
 */
final class PlusReplies {
    private static final DateTimeFormatter FOR_PROGRAMS = DateTimeFormatter.ofPattern("uuuuMMddHHmmss", Locale.ROOT);

    private final Settings.Gopher settings;
    private final ClassicSpelling spelling;

    PlusReplies(Inquiry inquiry) {
        this.settings = inquiry.settings().gopher();
        this.spelling = ClassicSpelling.of(inquiry);
    }

    /** The UMN client takes {@code +0} for an error. */
    Body document(Body body) {
        return Replies.after("+" + (body.length() > 0 ? body.length() : DataBlock.UNTIL_CLOSE), body);
    }

    Body menu(Menu menu) {
        return Replies.after("+-1", menu.in(spelling));
    }

    Body error(Refusal refusal) {
        return error((refusal == Refusal.BUSY ? "2 " : "1 ") + admin(), refusal.lines());
    }

    Body moved(Item to) {
        return error("3 " + spelling.descriptor(to), List.of("This item has moved."));
    }

    private static Body error(String first, List<String> message) {
        return Replies.of("--1\r\n" + first + "\r\n" + String.join("\r\n", message) + "\r\n.\r\n");
    }

    /** The blocks of each item; if {@code filter} names some, as in {@code +VIEWS+ASK}, then +INFO and only those. */
    Body attributes(List<Attributes> items, String filter) {
        List<String> wanted =
                Stream.of(filter.split("\\+", -1)).map(String::strip).toList();
        StringBuilder out = new StringBuilder("+-1\r\n");
        for (Attributes each : items) {
            out.append("+INFO: ")
                    .append(spelling.descriptor(visible(each.item())))
                    .append("\r\n");
            blocks(each).forEach((name, lines) -> {
                if (!lines.isEmpty() && (filter.isEmpty() || wanted.contains(name))) {
                    // No space after the colon: the UMN client would take it for a reference, and lose the lines.
                    out.append('+').append(name).append(":\r\n");
                    lines.forEach(line -> out.append(' ').append(line).append("\r\n"));
                }
            });
        }
        return Replies.of(out.append(".\r\n").toString());
    }

    /** The UMN client, which alone asks for attributes, drops the items of types that came after its time. */
    private static Item visible(Item item) {
        return switch (item.type()) {
            case 'c', '6' -> item.withType(ItemType.TEXT);
            case 'd' -> item.withType(ItemType.BINARY);
            default -> item;
        };
    }

    private Map<String, List<String>> blocks(Attributes attributes) {
        List<String> admin = new ArrayList<>(List.of("Admin: " + admin(), "Mod-Date: " + date(attributes.modified())));
        if (attributes.item().isLocal() && attributes.item().selector().equals("/")) {
            settings.about().forEach((name, value) -> admin.add(name + ": " + Octets.of(value)));
        }
        Map<String, List<String>> blocks = new LinkedHashMap<>();
        blocks.put("ADMIN", admin);
        blocks.put("VIEWS", attributes.views().stream().map(PlusReplies::line).toList());
        blocks.putAll(attributes.blocks());
        return blocks;
    }

    private static String date(Instant instant) {
        ZonedDateTime time = instant.atZone(ZoneOffset.UTC);
        return DateTimeFormatter.RFC_1123_DATE_TIME.format(time) + " <" + FOR_PROGRAMS.format(time) + ">";
    }

    private static String line(View view) {
        return view.mediaType()
                + (view.language().isEmpty() ? "" : " " + view.language())
                + (view.size() == Body.UNKNOWN ? ":" : ": <" + (view.size() + 1023) / 1024 + "k>");
    }

    /** The address has to stand in angle brackets. */
    private String admin() {
        String admin = Octets.of(settings.admin().orElse("root@" + spelling.host()));
        if (admin.contains("<")) {
            return admin;
        }
        return admin.contains("@")
                ? admin.replaceFirst("\\S+@\\S+", "<$0>")
                : admin + " <root@" + spelling.host() + ">";
    }
}
