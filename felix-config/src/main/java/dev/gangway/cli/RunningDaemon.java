package dev.gangway.cli;

import dev.gangway.api.site.DaemonSettings;
import dev.gangway.api.site.Settings;
import dev.gangway.api.text.Times;
import dev.gangway.boot.CommandFailure;
import dev.gangway.boot.EarlySettings;
import dev.gangway.internal.io.Threads;
import dev.gangway.internal.site.Control;
import dev.gangway.internal.site.SettingsText;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** The daemon that serves a site, as another process sees it. */
final class RunningDaemon implements Closeable {
    private static final Duration PATIENCE = Duration.ofMinutes(2);

    private final Control control;

    RunningDaemon(Path site) {
        this.control = connect(site);
    }

    /** Most sites keep their state in the usual place, and then their settings need not be parsed. */
    private static Control connect(Path site) {
        Path home = site.toAbsolutePath().normalize();
        try {
            return Control.connect(DaemonSettings.usualState(home));
        } catch (IOException notThere) {
            return connect(
                    site,
                    EarlySettings.of(SettingsText.read(home), home).daemon().state());
        }
    }

    private static Control connect(Path site, Path state) {
        if (Files.isDirectory(state) && !Files.isExecutable(state)) {
            throw new CommandFailure(state + " belongs to another user; run this as the user that the daemon runs as");
        }
        try {
            return Control.connect(state);
        } catch (IOException e) {
            throw new CommandFailure(
                    Files.exists(site.resolve(Settings.FILE))
                            ? site + " is not being served; start it with gangway serve"
                                    + (Files.isSymbolicLink(site)
                                            ? ", or if this link was swapped, name the folder that it led to before"
                                            : "")
                            : site + " has no gangway.toml; name a site's folder");
        }
    }

    /** Makes one request and prints the answer. Returns the exit status. */
    static int askOnce(Path site, String... words) throws IOException {
        try (RunningDaemon daemon = new RunningDaemon(site)) {
            return daemon.ask(words);
        }
    }

    int ask(String... words) {
        FutureTask<Control.Answer> asking = new FutureTask<>(() -> control.ask(List.of(words)));
        Threads.named("control").newThread(asking).start();
        try {
            Control.Answer answer = asking.get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
            if (!answer.succeeded()) {
                System.err.println("gangway: " + answer.text().stripTrailing());
            } else if (!answer.text().isBlank()) {
                System.out.println(answer.text().stripTrailing());
            }
            return answer.succeeded() ? 0 : 1;
        } catch (ExecutionException e) {
            throw new CommandFailure("the daemon hung up; its log says why");
        } catch (TimeoutException | InterruptedException e) {
            throw new CommandFailure(
                    "the daemon did not answer within " + Times.format(PATIENCE) + "; look at its log");
        }
    }

    @Override
    public void close() throws IOException {
        control.close();
    }
}
