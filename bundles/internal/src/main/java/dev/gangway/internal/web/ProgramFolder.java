package dev.gangway.internal.web;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.site.SettingsTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.FileServer;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A folder in which programs lie among other files, with its settings {@code linked-folders} and {@code deny}. A {@code cgi} route has
 * one, and so has a FastCGI back end with a {@code root}. The methods that look at files block.
 *
 * @param linked other folders that links may lead into
 * @param denied files and folders that are neither run nor served
 */
public record ProgramFolder(Path path, List<Path> linked, List<Path> denied) {
    private static final ValueType<String> INSIDE = ValueType.matching(
            "(?!/|(.*/)?\\.\\.(/|$))[^\\x00*?]+",
            "a path within the folder",
            "it like \"data\" or \"lib/setup.php\", with no wildcard");

    private static final Pattern DENIAL = Pattern.compile("(?im)^\\s*(Require\\s+all\\s+denied|Deny\\s+from\\s+all)");

    public static ProgramFolder read(SettingsTable table, Path path) {
        return new ProgramFolder(
                path,
                table.list("linked-folders", table.path().map(other -> table.expectToExist("linked-folders", other))),
                table.list("deny", INSIDE.map(name -> path.resolve(name).normalize())));
    }

    /** Returns the folders that a path may lead through. */
    public List<Path> roots() {
        return Stream.concat(Stream.of(path), linked.stream()).toList();
    }

    /** Whether {@code deny} covers a file, by its own name or through a link. */
    public boolean denies(Path file) {
        try {
            for (Path barred : denied) {
                if (file.startsWith(barred)
                        || (Files.exists(barred)
                                && Files.exists(file)
                                && file.toRealPath().startsWith(barred.toRealPath()))) {
                    return true;
                }
            }
            return false;
        } catch (IOException cannotTell) {
            return true;
        }
    }

    /** Throws a {@link Failure} with 404 if {@code deny} covers a file. {@code display} spells a path for the message. */
    public void checkAllowed(Path file, Function<Path, String> display) {
        if (denies(file)) {
            throw new Failure(404, display.apply(file) + ": deny covers it");
        }
    }

    /** Returns the files that may be served from this folder. {@code interpreted} are the extensions of its programs. */
    public FileServer.Tree staticFiles(StaticRules rules, Set<String> interpreted, Function<Path, String> display) {
        return new FileServer.Tree(path, linked, (file, real) -> {
            checkAllowed(file, display);
            rules.objection(file, real, interpreted).ifPresent(why -> {
                throw new Failure(403, display.apply(file) + ": " + why);
            });
        });
    }

    /** Whether a folder has an {@code .htaccess} that would keep Apache from serving it. */
    public static boolean isClosedByHtaccess(Path folder) {
        try (InputStream in = Files.newInputStream(folder.resolve(".htaccess"))) {
            return DENIAL.matcher(new String(in.readNBytes(1 << 16), ISO_8859_1))
                    .find();
        } catch (IOException none) {
            return false;
        }
    }
}
