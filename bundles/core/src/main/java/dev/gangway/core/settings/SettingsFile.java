package dev.gangway.core.settings;

import dev.gangway.api.io.FileStamp;
import dev.gangway.api.site.Place;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.RawTable;
import dev.gangway.api.site.Settings;
import dev.gangway.api.text.SavedText;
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

/** A site's {@code gangway.toml}: from bytes to {@link Settings}, and knowing when to read it again. */
public final class SettingsFile {

    private static final int LARGEST = 1 << 20;

    private final Path home;
    private final Path file;
    private FileStamp read = new FileStamp("");
    private FileStamp seen = read;

    public SettingsFile(Path home) {
        this.home = home;
        this.file = home.resolve(Settings.FILE);
    }

    /** Whether the file differs from what was read, and is as it was on the last call: an editor may be half done. */
    public synchronized boolean hasSettledOnAnEdit() {
        FileStamp before = seen;
        seen = FileStamp.of(file);
        return seen.equals(before) && !seen.equals(read);
    }

    public synchronized ParsedSettings read(SettingsOwners owners) {
        read = FileStamp.of(file);
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(LARGEST + 1);
            return bytes.length > LARGEST
                    ? refuse(0, "the file is over 1 MiB", "check that it is the settings file")
                    : parse(bytes, home, owners);
        } catch (NoSuchFileException e) {
            return refuse(0, "there is no such file in " + home, "name a site's folder, or make one with gangway init");
        } catch (IOException e) {
            return refuse(0, "cannot be read (" + e + ")", "make it a file that Gangway's user may read");
        }
    }

    static ParsedSettings parse(byte[] bytes, Path home, SettingsOwners owners) {
        Optional<String> text = SavedText.decode(bytes);
        if (text.isEmpty()) {
            return refuse(SavedText.firstBadLine(bytes), "the text is not UTF-8", "save the file as UTF-8");
        }
        TomlParseResult toml = Toml.parse(text.get().replace("\r\n", "\n").replace('\r', '\n'));
        if (toml.hasErrors()) {
            var error = toml.errors().get(0);
            return refuse(
                    error.position().line(),
                    "bad TOML at column " + error.position().column() + ": " + error.getMessage(),
                    "write one key = value a line, with text in straight \"quotes\"");
        }
        return ParsedSettings.of(raw(toml, 0), home, owners, false);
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

    private static ParsedSettings refuse(int line, String cause, String remedy) {
        return new ParsedSettings(
                Optional.empty(), List.of(Problem.error(new Place(Settings.FILE, line), cause, remedy)));
    }
}
