package dev.gangway.packages;

import dev.gangway.testing.Folder;
import dev.gangway.testing.Run;
import java.util.List;
import java.util.stream.Stream;

/**
 * Someone who has only installed Gangway: not root, with no Maven on the PATH, in a network namespace that has nothing
 * but loopback.
 */
final class Stranger implements AutoCloseable {
    private static final boolean ROOT = System.getProperty("user.name").equals("root");

    private final Folder home = new Folder();

    Stranger() {
        Run.of(
                        "sh",
                        "-ec",
                        "cd $0; mkdir bin; ln -s /usr/bin/* bin; rm -f bin/mvn*",
                        home.path().toString())
                .succeeds();
    }

    /** Runs a shell script, with these as its arguments. */
    Run run(String script, Object... arguments) {
        ProcessBuilder command = new ProcessBuilder("unshare", "--net", "--pid", "--fork", "--kill-child");
        List<String> words = command.command();
        words.addAll(ROOT ? List.of("--mount-proc") : List.of("--mount-proc", "--map-current-user", "--keep-caps"));
        words.addAll(List.of("sh", "-ec", "/bin/ip link set lo up; exec \"$@\"", "sh", "setpriv"));
        words.addAll(
                ROOT
                        ? List.of("--reuid=65534", "--regid=65534", "--clear-groups")
                        : List.of("--inh-caps=-all", "--ambient-caps=-all"));
        words.addAll(List.of("sh", "-ec", script, "sh"));
        Stream.of(arguments).forEach(argument -> words.add(argument.toString()));
        command.environment().clear();
        command.environment().put("PATH", home.resolve("bin").toString());
        command.environment().put("JAVA_HOME", System.getProperty("java.home"));
        command.environment().put("GANGWAY_JAVA_OPTS", "-XX:TieredStopAtLevel=1");
        return Run.of(command.directory(home.path().toFile()));
    }

    @Override
    public void close() {
        home.close();
    }
}
