package dev.gangway.cli;

import dev.gangway.api.text.Html;
import dev.gangway.boot.Folders;
import dev.gangway.boot.Installation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Stream;

/** The Maven project that {@code gangway init --portlet} writes. */
final class PortletProject {
    private PortletProject() {}

    /** Returns the name of its artifact and its porthole. That is the folder's, so that two projects' jars can coexist. */
    static String write(Path folder) throws IOException {
        String words = String.valueOf(folder.toAbsolutePath().normalize().getFileName())
                .toLowerCase(Locale.ROOT)
                .replaceAll("[^a-z0-9]+", "-")
                .replaceAll("^-|-$", "");
        String name = words.isEmpty() ? "greeting" : words;
        Folders.copy(Installation.share().resolve("portlet"), Files.createDirectories(folder));
        try (Stream<Path> tree = Files.walk(folder.toRealPath())) {
            for (Path file : tree.filter(Files::isRegularFile).toList()) {
                Files.writeString(
                        file,
                        Files.readString(file)
                                .replace("@name@", name)
                                .replace("@version@", Installation.version())
                                .replace(
                                        "@home@",
                                        Html.escape(String.valueOf(
                                                Installation.share().getParent()))));
            }
        }
        return name;
    }
}
