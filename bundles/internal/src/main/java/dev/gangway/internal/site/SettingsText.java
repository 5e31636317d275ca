package dev.gangway.internal.site;

import dev.gangway.api.site.Place;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.RawTable;
import dev.gangway.api.site.Settings;
import dev.gangway.internal.io.FileStamp;
import dev.gangway.internal.text.SavedText;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;

/**
 * What {@code gangway.toml} holds, before any key has a meaning.
 *
 * @param top as much of it as could be read
 * @param error why that is not all of it
 * @param stamp the file's, from before it was read, so that no edit is missed
 */
public record SettingsText(RawTable top, Optional<Problem> error, FileStamp stamp) {
    private static final int LARGEST = 1 << 20;

    /** Settings that stand in no file. */
    public static SettingsText of(RawTable top) {
        return new SettingsText(top, Optional.empty(), FileStamp.MISSING);
    }

    /** Reads the file of the site in {@code home}. It blocks. */
    public static SettingsText read(Path home) {
        Path file = home.resolve(Settings.FILE);
        FileStamp stamp = FileStamp.of(file);
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(LARGEST + 1);
            return bytes.length > LARGEST
                    ? refuse(stamp, 0, "the file is over 1 MiB", "check that it is the settings file")
                    : parse(bytes, stamp);
        } catch (NoSuchFileException e) {
            return refuse(
                    stamp,
                    0,
                    "there is no such file in " + home,
                    "name a site's folder, or make one with gangway init");
        } catch (IOException e) {
            return refuse(stamp, 0, "cannot be read (" + e + ")", "make it a file that Gangway's user may read");
        }
    }

    public static SettingsText parse(byte[] bytes, FileStamp stamp) {
        Optional<String> text = SavedText.decode(bytes);
        if (text.isEmpty()) {
            return refuse(stamp, SavedText.firstBadLine(bytes), "the text is not UTF-8", "save the file as UTF-8");
        }
        TomlParseResult toml = Toml.parse(text.get().replace("\r\n", "\n").replace('\r', '\n'));
        return new SettingsText(
                raw(toml, 0),
                toml.errors().stream()
                        .findFirst()
                        .map(error -> Problem.error(
                                new Place(Settings.FILE, error.position().line()),
                                "bad TOML at column " + error.position().column() + ": " + error.getMessage(),
                                "write one key = value a line, with text in straight \"quotes\"")),
                stamp);
    }

    private static RawTable raw(TomlTable toml, int line) {
        Map<String, Object> values = new LinkedHashMap<>();
        Map<String, Integer> lines = new HashMap<>();
        toml.entrySet().forEach(entry -> {
            TomlPosition position = toml.inputPositionOf(List.of(entry.getKey()));
            int at = position == null ? line : position.line();
            lines.put(entry.getKey(), at);
            values.put(entry.getKey(), plain(entry.getValue(), at));
        });
        return new RawTable(values, lines, line);
    }

    private static Object plain(Object value, int line) {
        if (value instanceof TomlArray array) {
            return IntStream.range(0, array.size())
                    .mapToObj(i -> plain(array.get(i), array.inputPositionOf(i).line()))
                    .toList();
        }
        return value instanceof TomlTable table ? raw(table, line) : value;
    }

    private static SettingsText refuse(FileStamp stamp, int line, String cause, String remedy) {
        return new SettingsText(
                RawTable.of(Map.of()),
                Optional.of(Problem.error(new Place(Settings.FILE, line), cause, remedy)),
                stamp);
    }
}
