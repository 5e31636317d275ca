package dev.gangway.packages;

import dev.gangway.testing.Folder;
import dev.gangway.testing.Run;
import dev.gangway.testing.Server;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * This machine's own files booted under systemd-nspawn, with a network of their own. Whatever is written goes to memory
 * and is lost. It takes root, so anyone else needs sudo without a password.
 */
final class SystemdMachine implements AutoCloseable {
    private static final List<String> AS_ROOT =
            System.getProperty("user.name").equals("root") ? List.of() : List.of("sudo", "-n");
    private static final String BOOT =
            """
            cd "$1"
            mkdir layers root
            mount -t tmpfs tmpfs layers
            mkdir layers/upper layers/work
            mount -t overlay overlay -o lowerdir=/,upperdir=layers/upper,workdir=layers/work root
            rm -f root/usr/sbin/policy-rc.d root/etc/fstab
            cp "$2" root/gangway.deb
            mount -t tmpfs tmpfs /run
            exec systemd-nspawn --quiet --directory=root --boot --private-network --register=no --keep-unit \\
                --system-call-filter='landlock_create_ruleset landlock_add_rule landlock_restrict_self' \\
                --link-journal=no --console=pipe systemd.unit=basic.target
            """;

    private final Folder folder = new Folder();
    private final Server nspawn;

    /** The package is at {@code /gangway.deb} in it. */
    SystemdMachine(Path deb) {
        nspawn = new Server(command(
                "unshare", "--mount", "sh", "-ec", BOOT, "sh", folder.path().toString(), deb.toString()));
        nspawn.awaitReady(() ->
                init().isPresent() && run("systemctl is-active basic.target").status() == 0);
    }

    /** Runs a shell script in it as root. */
    Run run(String script) {
        return Run.of(command(
                "nsenter",
                "--all",
                "--target",
                init().orElseThrow(),
                "env",
                "-i",
                "PATH=/usr/sbin:/usr/bin:/sbin:/bin",
                "sh",
                "-ec",
                script));
    }

    private Optional<String> init() {
        return nspawn.process()
                .descendants()
                .map(process -> Long.toString(process.pid()))
                .filter(pid -> Run.of("grep", "-qP", "^NSpid:.*\\d\\t1$", "/proc/" + pid + "/status")
                                .status()
                        == 0)
                .findFirst();
    }

    private static ProcessBuilder command(String... words) {
        return new ProcessBuilder(
                Stream.concat(AS_ROOT.stream(), Stream.of(words)).toList());
    }

    @Override
    public void close() {
        try (folder) {
            nspawn.close();
        }
    }
}
