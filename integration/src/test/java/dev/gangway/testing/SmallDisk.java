package dev.gangway.testing;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A small tmpfs over one of a daemon's folders. It is mounted in the daemon's own namespace, and goes when that does. */
public record SmallDisk(Gangway gangway, String folder) {
    /** The command that serves the site with it. {@code wrapper} goes before {@code gangway serve}. */
    public ProcessBuilder serve(String... wrapper) {
        List<String> words = new ArrayList<>(List.of("unshare", "--mount"));
        if (!System.getProperty("user.name").equals("root")) {
            words.add("--map-root-user");
        }
        words.addAll(List.of("sh", "-ec", "mkdir -p \"$0\"; mount -t tmpfs -o size=16m tmpfs \"$0\"; exec \"$@\""));
        words.add(gangway.site().resolve(folder).toString());
        words.addAll(List.of(wrapper));
        ProcessBuilder command = Server.gangwayCommand("serve", gangway.site().path());
        words.addAll(command.command());
        return command.command(words);
    }

    /** The folder as the daemon sees it. */
    public Path path() {
        return Path.of("/proc/" + gangway.server().process().pid() + "/root"
                + gangway.site().resolve(folder));
    }

    /** Takes all the room that is left. */
    public void fill() {
        assertThatThrownBy(() -> Files.write(path().resolve("filler"), new byte[17 << 20]))
                .hasMessageContaining("No space left");
    }

    public void free() {
        Folder.io(() -> Files.deleteIfExists(path().resolve("filler")));
    }
}
