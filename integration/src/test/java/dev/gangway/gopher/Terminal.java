package dev.gangway.gopher;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Folder;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Run;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A program in a tmux session of its own, to type at and to read the screen of. */
final class Terminal implements AutoCloseable {
    private final Folder home = new Folder();

    Terminal(String command) {
        tmux("new-session", "-d", "-x", "100", "-y", "50", "env HOME=" + home.path() + " TERM=xterm " + command);
    }

    /** Types text, or keys by tmux's names for them. */
    Terminal type(String... keys) {
        tmux(Stream.concat(Stream.of("send-keys"), Stream.of(keys)).toArray(String[]::new));
        return this;
    }

    /** Waits until the screen has this text. */
    Terminal see(String text) {
        Patience.eventually(() -> assertThat(screen()).contains(text));
        return this;
    }

    /** Picks the entry with this label from a numbered list. */
    Terminal choose(String label) {
        Matcher entry = Pattern.compile("(\\d+)[].] +" + Pattern.quote(label))
                .matcher(see(label).screen());
        assertThat(entry.find()).as("an entry for %s", label).isTrue();
        return type(entry.group(1), "Enter");
    }

    private String screen() {
        return tmux("capture-pane", "-p");
    }

    private String tmux(String... arguments) {
        Stream<String> start = Stream.of(
                "tmux", "-u", "-f", "/dev/null", "-S", home.resolve("socket").toString());
        return Run.of(Stream.concat(start, Stream.of(arguments)).toArray(String[]::new))
                .succeeds()
                .out();
    }

    @Override
    public void close() {
        try (home) {
            tmux("kill-session");
        }
    }
}
