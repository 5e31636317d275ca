package dev.gangway.fuzz;

import static dev.gangway.fuzz.Target.check;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.text.Octets;
import dev.gangway.gopher.classic.ClassicMenuFormat;
import dev.gangway.gopher.classic.ClassicRequest;
import dev.gangway.gopher.maps.ClassicMenuParser;
import dev.gangway.gopher.maps.LinkRecord;
import dev.gangway.gopher.maps.MapLine;
import dev.gangway.gopher.maps.MapSyntax;
import dev.gangway.gopher.maps.NewMenuParser;
import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.Selectors;
import dev.gangway.gopher.newgopher.NewMenuFormat;
import dev.gangway.gopher.newgopher.Range;
import dev.gangway.gopher.text.Utf8;
import dev.gangway.gopher.wire.DotTerminatedReader;
import dev.gangway.gopher.wire.LineReader;
import dev.gangway.gopher.wire.RequestLine;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

final class GopherTargets {
    private GopherTargets() {}

    static void request(byte[] input) {
        Target.checkSplits(input, pieces -> {
            LineReader reader = new LineReader(64);
            DotTerminatedReader block = new DotTerminatedReader();
            StringBuilder data = new StringBuilder();
            for (ByteBuffer piece : pieces) {
                if (!reader.wantsMoreAfter(piece)) {
                    data.append(ISO_8859_1.decode(block.take(piece)));
                }
            }
            RequestLine line = reader.line();
            ClassicRequest request = ClassicRequest.parse(line);
            check(request.selector().length() <= 64, "a selector is bounded");
            String resolved = Selectors.resolve("/folder", Selectors.decode(request.selector()));
            check(!Selectors.isRelative(Selectors.path(resolved)), "no link climbs");
            return List.of(line, request, Range.parse(line.field(2)), data).toString();
        });
    }

    static void map(byte[] input) {
        List<Item> items = new ArrayList<>(ClassicMenuParser.parse(input));
        items.addAll(NewMenuParser.parse(input));
        LinkRecord.parse(input, Utf8.DEFAULT_LEGACY).stream()
                .filter(LinkRecord::isComplete)
                .map(LinkRecord::item)
                .forEach(items::add);
        for (MapSyntax syntax : MapSyntax.values()) {
            for (MapLine line : syntax.parse(input, Utf8.DEFAULT_LEGACY)) {
                if (line instanceof MapLine.Show shown) {
                    items.add(shown.item());
                }
            }
        }
        for (Item item : items) {
            String classic = new ClassicMenuFormat("h", 70).render(List.of(item));
            check(
                    classic.matches("[^\t\r\n]+(\t[^\t\r\n]*){2}\t\\d+(\t[+?])?\r\n\\.\r\n"),
                    "an item is one line: " + classic);
            String modern = new NewMenuFormat("host").render(List.of(item));
            check(modern.matches("[^\t\r\n]+(\t[^\t\r\n]*){1,2}\r\n"), "an item is one line: " + modern);
            check(Octets.of(Octets.text(modern)).equals(modern), "a New Gopher menu is UTF-8: " + modern);
        }
    }
}
