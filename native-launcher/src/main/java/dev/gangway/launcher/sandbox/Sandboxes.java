package dev.gangway.launcher.sandbox;

import dev.gangway.api.process.Command;
import dev.gangway.api.process.Sandbox;
import dev.gangway.api.site.Listener;
import dev.gangway.api.site.Settings;
import dev.gangway.internal.site.Sockets;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.Libc;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes each launch's sandbox ready. It blocks, and any thread may use it. */
public final class Sandboxes implements AutoCloseable {
    /** Not /proc as a whole: it tells of other processes. resolv.conf and localtime are often links out of /etc. */
    private static final List<Path> SYSTEM =
            paths("/usr /bin /sbin /lib /lib64 /etc /etc/resolv.conf /etc/localtime /dev/random /dev/urandom "
                    + "/proc/cpuinfo /proc/loadavg /proc/meminfo /proc/uptime /sys/devices/system/cpu");

    private static final List<Path> SINKS = paths("/dev/null /dev/zero /dev/full");
    private static final int LAST_PORT = 65_535;

    private final SitePaths site;
    private final Supplier<Set<Integer>> privatePorts;
    private final TemporaryFolders temporary;
    private @Nullable Ruleset network;
    private Set<Integer> networkLacks = Set.of();

    public Sandboxes(SitePaths site, Supplier<Set<Integer>> privatePorts) {
        this.site = site;
        this.privatePorts = privatePorts;
        this.temporary = new TemporaryFolders(site.state().resolve("program-tmp"));
    }

    /** Why this machine cannot enforce a sandbox, as "cause; remedy", if it cannot. */
    static Optional<String> obstacle() {
        try {
            int abi = Ruleset.abi();
            if (abi < Ruleset.LEAST_ABI) {
                return Optional.of("the kernel has version " + abi
                        + " of Landlock, which cannot keep signals in; use Linux 6.12 or later");
            }
        } catch (Errno e) {
            return Optional.of(
                    "Landlock is not available (" + e.getMessage() + "); use Linux 6.12 or later with landlock"
                            + " in its lsm= list, and let any filter on system calls pass the three landlock_ calls");
        }
        // A kernel that has filters gets as far as reading this one.
        Libc.prctl(Libc.PR_SET_SECCOMP, Libc.SECCOMP_MODE_FILTER, 0, 0, 0);
        return Libc.errno() == Libc.EFAULT
                ? Optional.empty()
                : Optional.of("seccomp filters are not available; use a kernel with CONFIG_SECCOMP_FILTER");
    }

    /** The TCP ports on which the daemon believes what it is told, or takes orders. */
    public static Set<Integer> privatePorts(Settings settings, Optional<Sockets> sockets) {
        return Stream.of(Listener.FASTCGI, Listener.AJP, Listener.ADMIN)
                .flatMap(listener -> Stream.concat(
                        settings.addresses(listener).stream(),
                        sockets.stream().flatMap(bound -> bound.addresses(listener).stream())))
                .flatMap(
                        address -> address instanceof InetSocketAddress tcp ? Stream.of(tcp.getPort()) : Stream.empty())
                .collect(Collectors.toSet());
    }

    /** Does nothing for a command that has no sandbox. Its TMPDIR is made within {@code outer}, another TMPDIR, if given. */
    public void prepare(Confinement confinement, Optional<Path> outer) throws IOException {
        Command command = confinement.command();
        Sandbox sandbox = command.limits().sandbox().orElse(null);
        if (sandbox == null) {
            return;
        }
        Path scratch = temporary.create(outer);
        confinement.useTemporary(scratch, () -> temporary.remove(scratch));
        FileRules files = new FileRules(
                confinement.add(new Ruleset(Ruleset.ALL_FILES, 0)),
                site.withheld(),
                sandbox.exact(),
                confinement::noteGrant);
        files.allowOwn(scratch);
        List<Path> own =
                List.of(command.program(), command.script(), command.script().resolveSibling(""), site.kits());
        for (Path path : Stream.of(SYSTEM, own).flatMap(List::stream).toList()) {
            files.allow(path, FileRules.READ);
        }
        for (Path path : SINKS) {
            files.allow(path, Ruleset.READ_FILE | Ruleset.WRITE_FILE | Ruleset.TRUNCATE);
        }
        allowListed(files, sandbox.read(), FileRules.READ, sandbox);
        allowListed(files, sandbox.write(), FileRules.WRITE, sandbox);
        if (sandbox.network()) {
            confinement.add(network());
        }
    }

    /** A path within a folder that it may write needs no rule, and the program could have made it a link to anywhere. */
    private static void allowListed(FileRules files, List<Path> paths, long access, Sandbox sandbox)
            throws IOException {
        for (Path path : paths) {
            if (sandbox.write().stream().noneMatch(folder -> path.startsWith(folder) && !path.equals(folder))) {
                files.allow(path, access);
            }
        }
    }

    /** To deny a few ports takes a rule for each of the others, so this ruleset is made once. */
    private synchronized Ruleset network() throws IOException {
        Set<Integer> denied = privatePorts.get();
        if (network == null || !denied.equals(networkLacks)) {
            try (Ruleset made =
                    new Ruleset(Ruleset.REFER, Ruleset.BIND_TCP | (denied.isEmpty() ? 0 : Ruleset.CONNECT_TCP))) {
                // Some kernels let no layer move files between folders unless it says so.
                new FileRules(made, Set.of(), Set.of(), opened -> {}).allow(Path.of("/"), Ruleset.REFER);
                made.allowPort(0, Ruleset.BIND_TCP);
                for (int port = 1; port <= LAST_PORT && !denied.isEmpty(); port++) {
                    if (!denied.contains(port)) {
                        made.allowPort(port, Ruleset.CONNECT_TCP);
                    }
                }
                Ruleset kept = made.share();
                Optional.ofNullable(network).ifPresent(Ruleset::close);
                network = kept;
                networkLacks = denied;
            }
        }
        return network.share();
    }

    @Override
    public synchronized void close() {
        Optional.ofNullable(network).ifPresent(Ruleset::close);
        temporary.close();
    }

    private static List<Path> paths(String words) {
        return Stream.of(words.split(" ", -1)).map(Path::of).toList();
    }
}
