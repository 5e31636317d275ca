package dev.gangway.packages;

import dev.gangway.testing.Folder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the links between pages of Markdown as GitHub does. */
final class Pages {
    private static final Pattern CODE_BLOCK = Pattern.compile("(?ms)^ *```.*?^ *```");
    private static final Pattern CODE = Pattern.compile("`[^`\n]*`");
    private static final Pattern HEADING = Pattern.compile("(?m)^#+ (.*)");
    private static final Pattern LOCAL_LINK = Pattern.compile("]\\((?!https?:)([^)#]*)#?([^)]*)\\)");

    /** A link from a page to a file, and to a heading in it unless the anchor is empty. */
    record Link(Path page, Path target, String anchor) {
        boolean works() {
            return Files.exists(target) && (anchor.isEmpty() || anchors(target).contains(anchor));
        }
    }

    private Pages() {}

    /** Lists the pages and pictures at any depth. */
    static List<Path> under(Path folder) {
        return Folder.io(() -> {
            try (Stream<Path> files = Files.walk(folder)) {
                return files.filter(file -> file.toString().matches(".*\\.(md|png|svg)"))
                        .toList();
            }
        });
    }

    static List<Link> links(List<Path> files) {
        return files.stream()
                .filter(file -> file.toString().endsWith(".md"))
                .flatMap(page -> LOCAL_LINK
                        .matcher(CODE.matcher(prose(page)).replaceAll(""))
                        .results()
                        .map(link -> new Link(
                                page,
                                link.group(1).isEmpty()
                                        ? page
                                        : page.resolveSibling(link.group(1)).normalize(),
                                link.group(2))))
                .toList();
    }

    private static List<String> anchors(Path page) {
        return HEADING.matcher(prose(page))
                .results()
                .map(heading -> heading.group(1)
                        .toLowerCase(Locale.ROOT)
                        .replaceAll("[^\\p{L}\\p{N} _-]", "")
                        .replace(' ', '-'))
                .toList();
    }

    private static String prose(Path page) {
        return CODE_BLOCK.matcher(Folder.io(() -> Files.readString(page))).replaceAll("");
    }
}
