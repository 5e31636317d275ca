package dev.gangway.gopher.classic;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Body;
import dev.gangway.api.text.Octets;
import dev.gangway.gopher.model.Attributes;
import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.model.View;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The attributes of items, as Gopher+ writes them. They are rendered as they are sent, so a slow client holds little. */
final class AttributeBlocks implements Body {
    private static final int PIECE = 16 * 1024;
    private static final DateTimeFormatter FOR_PROGRAMS = DateTimeFormatter.ofPattern("uuuuMMddHHmmss", Locale.ROOT);

    private final Iterator<Attributes> items;
    private final Predicate<String> wanted;
    private final ClassicMenuFormat format;
    private final String admin;
    private final Map<String, String> aboutRoot;
    private boolean ended;

    /** If {@code filter} names blocks, as in {@code +VIEWS+ASK}, each item has +INFO and only those. */
    AttributeBlocks(
            List<Attributes> items,
            String filter,
            ClassicMenuFormat format,
            String admin,
            Map<String, String> aboutRoot) {
        List<String> names =
                Stream.of(filter.split("\\+", -1)).map(String::strip).toList();
        this.items = items.iterator();
        this.wanted = name -> filter.isEmpty() || names.contains(name);
        this.format = format;
        this.admin = admin;
        this.aboutRoot = aboutRoot;
    }

    @Override
    public long length() {
        return UNKNOWN;
    }

    @Override
    public CompletableFuture<ByteBuffer> read() {
        StringBuilder out = new StringBuilder();
        while (items.hasNext() && out.length() < PIECE) {
            render(items.next(), out);
        }
        if (!items.hasNext() && !ended) {
            ended = true;
            out.append(".\r\n");
        }
        return completedFuture(ByteBuffer.wrap(Octets.bytes(out.toString())));
    }

    @Override
    public void close() {}

    private void render(Attributes attributes, StringBuilder out) {
        out.append("+INFO: ")
                .append(format.descriptor(visible(attributes.item())))
                .append("\r\n");
        blocks(attributes).forEach((name, block) -> {
            if (!block.isEmpty() && wanted.test(name)) {
                // No space after the colon but for a reference: the UMN client would take it for one, and lose the
                // lines.
                out.append('+').append(name).append(':');
                block.reference().ifPresent(item -> out.append(' ').append(format.descriptor(visible(item))));
                out.append("\r\n");
                block.lines().forEach(line -> out.append(' ').append(line).append("\r\n"));
            }
        });
    }

    /** The UMN client drops the items of types that came after its time. */
    private static Item visible(Item item) {
        return switch (item.type()) {
            case 'c', '6' -> item.withType(ItemType.TEXT);
            case 'd' -> item.withType(ItemType.BINARY);
            default -> item;
        };
    }

    private Map<String, Attributes.Block> blocks(Attributes attributes) {
        List<String> adminLines = new ArrayList<>(List.of("Admin: " + admin));
        attributes.modified().ifPresent(time -> adminLines.add("Mod-Date: " + date(time)));
        if (attributes.item().isLocal() && attributes.item().selector().equals("/")) {
            aboutRoot.forEach((name, value) -> adminLines.add(name + ": " + Octets.of(value)));
        }
        Map<String, Attributes.Block> blocks = new LinkedHashMap<>();
        blocks.put("ADMIN", Attributes.Block.of(adminLines));
        blocks.put(
                "VIEWS",
                Attributes.Block.of(
                        attributes.views().stream().map(AttributeBlocks::line).toList()));
        blocks.putAll(attributes.blocks());
        return blocks;
    }

    private static String date(Instant instant) {
        ZonedDateTime time = instant.atZone(ZoneOffset.UTC);
        return DateTimeFormatter.RFC_1123_DATE_TIME.format(time) + " <" + FOR_PROGRAMS.format(time) + ">";
    }

    /** The UMN client ignores a view that has no size, so one that is not known is given as 0. */
    private static String line(View view) {
        long kibibytes = (Math.max(0, view.size()) + 1023) / 1024;
        return view.mediaType() + (view.language().isEmpty() ? "" : " " + view.language()) + ": <" + kibibytes + "k>";
    }
}
