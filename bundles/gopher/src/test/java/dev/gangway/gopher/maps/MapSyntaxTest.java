package dev.gangway.gopher.maps;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.text.Octets;
import dev.gangway.gopher.classic.ClassicMenuFormat;
import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.newgopher.NewMenuFormat;
import dev.gangway.gopher.text.Utf8;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class MapSyntaxTest {
    private static final String MAP = "!Café\n\nGrüße, señor\n0Smörgås\t/smörgås.txt\n1Far\t/\tfar.example\t70\n*\n";
    private static final List<MapLine> CLEAN = List.of(
            new MapLine.Show(Item.title(Octets.of("Café"))),
            new MapLine.Show(Item.info("")),
            new MapLine.Show(Item.info(Octets.of("Grüße, señor"))),
            new MapLine.Show(Item.local('0', Octets.of("Smörgås"), Octets.of("/smörgås.txt"))),
            new MapLine.Show(Item.at('1', "Far", "/", "far.example", 70)),
            MapLine.Word.LISTING);

    static Stream<Arguments> savings() {
        return Stream.of(
                        "UTF-8",
                        "UTF-8 marked",
                        "UTF-16LE",
                        "UTF-16LE marked",
                        "UTF-16BE",
                        "UTF-16BE marked",
                        "UTF-32LE marked",
                        "ISO-8859-1")
                .flatMap(saving -> Stream.of("\n", "\r\n", "\r", "\r\r\n").map(end -> Arguments.of(saving, end)));
    }

    @ParameterizedTest
    @MethodSource("savings")
    void readsAMapHoweverItWasSaved(String saving, String lineEnd) {
        String text = (saving.endsWith("marked") ? "\uFEFF" : "") + MAP.replace("\n", lineEnd);
        assertThat(MapSyntax.GOPHERMAP.parse(
                        text.getBytes(Charset.forName(saving.split(" ", 2)[0])), Utf8.DEFAULT_LEGACY))
                .isEqualTo(CLEAN);
    }

    @Test
    void aLatin1LineDoesNotSpoilTheOthers() {
        assertThat(TextLines.of(Octets.bytes("caf\303\251\ncaf\351 \223x\224"), Utf8.DEFAULT_LEGACY))
                .containsExactly(Octets.of("café"), Octets.of("café “x”"));
    }

    static Stream<Arguments> gophermapLines() {
        return Stream.of(
                Arguments.of("#0a\tb", MapLine.Word.NOTHING),
                Arguments.of("%", MapLine.Word.NOTHING),
                Arguments.of("...and so", MapLine.Word.STOP),
                Arguments.of("-a b ", new MapLine.Hide("a b")),
                Arguments.of(":DAT=I", new MapLine.Retype("dat", 'I')),
                Arguments.of("=a\tb", new MapLine.Include("a\tb")),
                Arguments.of("it is text", new MapLine.Show(Item.info("it is text"))),
                Arguments.of("iText\t", new MapLine.Show(Item.info("Text"))),
                Arguments.of("\tindented", new MapLine.Show(Item.info(" indented"))),
                Arguments.of("0name\t", new MapLine.Show(Item.local('0', "name", "name"))),
                Arguments.of(
                        "1Top\t\thost\t 70 \t+",
                        new MapLine.Show(Item.at('1', "Top", "", "host", 70).withMark("+"))));
    }

    @ParameterizedTest
    @MethodSource("gophermapLines")
    void theFirstCharacterDecides(String line, MapLine meaning) {
        assertThat(MapSyntax.GOPHERMAP.parse(line)).isEqualTo(meaning);
    }

    @Provide
    Arbitrary<byte[]> maps() {
        return Arbitraries.of(
                        "\t", "\r", "\n", "\0", "|", "[", "]", "1", "i", "=", ":", "\\", "\377", "\376", "/", "..",
                        "Name=", "Type=", "Path=")
                .list()
                .ofMaxSize(40)
                .map(parts -> Octets.bytes(String.join("", parts)));
    }

    @Property(seed = "1436")
    void noMapCanBreakAMenusLines(@ForAll("maps") byte[] map) {
        List<Item> items = new ArrayList<>(ClassicMenuParser.parse(map));
        items.addAll(NewMenuParser.parse(map));
        LinkRecord.parse(map, Utf8.DEFAULT_LEGACY).forEach(link -> items.add(link.item()));
        Stream.of(MapSyntax.values())
                .flatMap(syntax -> syntax.parse(map, Utf8.DEFAULT_LEGACY).stream())
                .filter(MapLine.Show.class::isInstance)
                .forEach(show -> items.add(((MapLine.Show) show).item().under("/folder")));

        List<String> classic =
                new ClassicMenuFormat("host", 70).render(items).lines().toList();
        assertThat(classic).hasSize(items.size() + 1);
        assertThat(classic.subList(0, items.size())).allMatch(line -> line.matches("(?s)([^\t\0]*\t){3}\\d+(\t[+?])?"));
        String modern = new NewMenuFormat("host").render(items);
        assertThat(modern.lines()).hasSize(items.size());
        assertThat(Utf8.isValid(modern)).isTrue();
    }
}
