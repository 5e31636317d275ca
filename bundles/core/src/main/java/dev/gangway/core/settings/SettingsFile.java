package dev.gangway.core.settings;

import dev.gangway.api.io.FileStamp;
import dev.gangway.api.site.Place;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Settings;
import dev.gangway.api.text.SavedText;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.tomlj.Toml;
import org.tomlj.TomlParseResult;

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

    public synchronized ParsedSettings read() {
        read = FileStamp.of(file);
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(LARGEST + 1);
            return bytes.length > LARGEST
                    ? refuse(0, "the file is over 1 MiB", "check that it is the settings file")
                    : parse(bytes, home);
        } catch (NoSuchFileException e) {
            return refuse(0, "there is no such file in " + home, "name a site's folder, or make one with gangway init");
        } catch (IOException e) {
            return refuse(0, "cannot be read (" + e + ")", "make it a file that Gangway's user may read");
        }
    }

    static ParsedSettings parse(byte[] bytes, Path home) {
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
        List<Problem> problems = new ArrayList<>();
        Settings settings = SettingsTable.read(toml, home, problems, SiteTables::read);
        problems.sort(Comparator.comparingInt(problem -> problem.place().line()));
        boolean usable = problems.stream().noneMatch(Problem::isError);
        return new ParsedSettings(usable ? Optional.of(settings) : Optional.empty(), problems);
    }

    private static ParsedSettings refuse(int line, String cause, String remedy) {
        return new ParsedSettings(
                Optional.empty(), List.of(Problem.error(new Place(Settings.FILE, line), cause, remedy)));
    }
}
