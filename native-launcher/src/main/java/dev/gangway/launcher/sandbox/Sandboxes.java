package dev.gangway.launcher.sandbox;

import dev.gangway.api.process.Command;
import dev.gangway.api.process.Sandbox;
import dev.gangway.api.web.Failure;
import dev.gangway.internal.process.ProgramFiles;
import dev.gangway.internal.text.WarnOnce;
import dev.gangway.launcher.broker.BrokeredProgram;
import dev.gangway.launcher.broker.CallBroker;
import dev.gangway.launcher.broker.Denial;
import dev.gangway.launcher.broker.Grants;
import dev.gangway.launcher.broker.Grants.Access;
import dev.gangway.launcher.broker.SocketRules;
import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Epoll;
import dev.gangway.launcher.linux.Libc;
import dev.gangway.launcher.sandbox.KernelAbilities.Ability;
import dev.gangway.launcher.sandbox.SyscallFilter.Brokering;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Makes each launch's sandbox ready. It blocks, and any thread may use it. */
public final class Sandboxes implements AutoCloseable {
    /** Not /proc as a whole: it tells of other processes. resolv.conf and localtime are often links out of /etc. */
    private static final List<Path> SYSTEM = paths(
            "/usr /bin /sbin /lib /lib64 /etc /etc/resolv.conf /etc/localtime /dev/random /dev/urandom "
                    + "/proc/cpuinfo /proc/loadavg /proc/meminfo /proc/uptime /proc/stat /proc/version /proc/filesystems /proc/sys/crypto "
                    + "/proc/sys/vm/overcommit_memory /proc/sys/kernel/ngroups_max /sys/devices/system/cpu /sys/devices/system/node /sys/kernel/mm/transparent_hugepage /var/cache/fontconfig");

    private static final List<Path> SINKS = paths("/dev/null /dev/zero /dev/full");
    private static final int LAST_PORT = 65_535;

    /** The C library asks these for users' names, and reads /etc if it is refused. */
    private static final List<Path> NAME_SERVICES = paths("/run/nscd /var/run/nscd /run/systemd/userdb");

    private static final WarnOnce WARNINGS = new WarnOnce(LoggerFactory.getLogger(Sandboxes.class));

    private final SitePaths site;
    private final Supplier<OwnListeners> listeners;
    private final TemporaryFolders temporary;
    private final CallBroker broker;

    /** By the program's name. There are none unless denials are being watched. */
    private final Map<String, DenialReport> reports = new ConcurrentSkipListMap<>();

    private volatile Brokering brokering = Brokering.USUAL;
    private volatile boolean unwatched;
    private @Nullable Ruleset network;
    private Set<Integer> networkLacks = Set.of();

    /** Some other thread serves {@code epoll}. */
    public Sandboxes(SitePaths site, Supplier<OwnListeners> listeners, Epoll epoll) {
        this.site = site;
        this.listeners = listeners;
        this.temporary = new TemporaryFolders(site.state().resolve("program-tmp"));
        this.broker = new CallBroker(epoll);
    }

    /** Notes, from now on, all that each sandbox refuses. */
    public void watchDenials() {
        brokering = Brokering.WATCHING;
    }

    /** What has been noted, as TOML. */
    public String describeDenials() {
        if (unwatched) {
            return "# What a sandbox refuses cannot be told here, since the daemon cannot answer system calls.\n";
        }
        return reports.isEmpty()
                ? "# The request started no program that has a sandbox.\n"
                : reports.values().stream().map(DenialReport::text).collect(Collectors.joining("\n"));
    }

    /**
     * Does nothing for a command that has no sandbox.
     *
     * @param outer the sandbox that the process is born in, if it is a fork
     * @param brokered false for a process that must be free to install a filter with a listener, of which it can have only one
     */
    public void prepare(Confinement confinement, Optional<Confinement> outer, boolean brokered) throws IOException {
        Command command = confinement.command();
        Sandbox sandbox = command.limits().sandbox().orElse(null);
        if (sandbox == null) {
            return;
        }
        KernelAbilities kernel = KernelAbilities.find();
        checkGap(kernel, sandbox);
        unwatched = !kernel.has(Ability.BROKER);
        confinement.makeFolders(temporary, outer);
        FileRules files = new FileRules(
                confinement.add(new Ruleset(kernel.files(), 0, kernel.scopes())),
                site.withheld(),
                sandbox.exact(),
                confinement::noteGrant);
        Path tmpdir = files.allowOwn(confinement.temporary().orElseThrow(), Access.CHANGE);
        Path tmpFiles = files.allowOwn(confinement.tmpFiles().orElseThrow(), Access.OVERWRITE);
        Predicate<Path> expected = expectedPlace(command.script(), sandbox);
        allowFiles(files, command, sandbox, expected);
        if (sandbox.network() && kernel.has(Ability.PORTS)) {
            confinement.add(network());
        }
        Grants grants = files.grants();
        Consumer<Denial> denials = denialsOf(command, sandbox);
        checkProgram(command, expected, grants, denials);
        BrokeredProgram program = new BrokeredProgram(grants, tmpdir, tmpFiles, socketRules(sandbox, grants), denials);
        if (!sandbox.tmp()) {
            program.forgoTmp();
        }
        if (outer.isPresent()) {
            confinement.inheritFilter(outer.get(), program);
        } else {
            Brokering held = brokered && kernel.has(Ability.BROKER) ? brokering : Brokering.NONE;
            confinement.filter(SyscallFilter.Kind.of(kernel, sandbox, held), program, broker);
        }
    }

    /** The site's check knows only the settings, and not a socket that systemd has passed. */
    private void checkGap(KernelAbilities kernel, Sandbox sandbox) throws IOException {
        if (!sandbox.network() || kernel.has(Ability.PORTS)) {
            return;
        }
        Optional<String> gap = kernel.gap(sandbox, listeners.get().ports());
        if (gap.isPresent() && !sandbox.weaker()) {
            throw new IOException(gap.get() + "; " + SandboxChecker.GAP_REMEDY);
        }
        gap.ifPresent(cause -> WARNINGS.warn("a program runs in a weaker sandbox", cause));
    }

    private void allowFiles(FileRules files, Command command, Sandbox sandbox, Predicate<Path> expected)
            throws IOException {
        for (Path path : SYSTEM) {
            files.allow(path, Access.READ);
        }
        for (Path path : SINKS) {
            files.allow(path, Access.OVERWRITE);
        }
        files.allow(site.kits(), Access.READ);
        Path script = command.script();
        if (!command.program().equals(script)) {
            files.allow(command.program(), Access.READ);
        }
        List<Path> writable = sandbox.write().stream()
                .map(path -> SitePaths.follow(path, new HashSet<>()))
                .toList();
        // The operator has chosen an interpreter, but whoever may write to the script's folder has chosen where a link
        // leads.
        if (!liesInWritable(script, sandbox)) {
            files.allowProgram(script, writable, expected);
        }
        Path folder = script.resolveSibling("");
        if (!liesInWritable(folder, sandbox)) {
            files.allowProgramFolder(folder, writable, expected);
        }
        List<Path> listed = Stream.of(sandbox.read(), sandbox.write())
                .flatMap(List::stream)
                .filter(path -> !liesInWritable(path, sandbox))
                .toList();
        for (Path path : listed) {
            files.allowListed(path, sandbox.write().contains(path) ? Access.CHANGE : Access.READ, writable);
        }
    }

    /** Accepts the real paths where a program and its folder may lie. One that the operator has named may lie anywhere. */
    private static Predicate<Path> expectedPlace(Path script, Sandbox sandbox) {
        if (sandbox.roots().isEmpty() || sandbox.roots().contains(script)) {
            return real -> true;
        }
        List<Path> roots = sandbox.roots().stream()
                .map(root -> SitePaths.follow(root, new HashSet<>()))
                .toList();
        return real -> roots.stream().anyMatch(real::startsWith);
    }

    /** Such a path needs no rule, and the program could have made it a link to anywhere. */
    private static boolean liesInWritable(Path path, Sandbox sandbox) {
        return sandbox.write().stream().anyMatch(folder -> path.startsWith(folder) && !path.equals(folder));
    }

    /** Tells of what Landlock would refuse as the program starts, since the kernel's error does not say what that was. */
    private void checkProgram(Command command, Predicate<Path> expected, Grants grants, Consumer<Denial> denials) {
        Path script = command.script();
        Path target = SitePaths.follow(script, new HashSet<>());
        if (!grants.allow(target, Access.READ)
                && (Files.isSymbolicLink(script) || !expected.test(target))
                && Files.exists(script)) {
            denials.accept(new Denial.Read(target));
            throw new Failure(
                    Failure.Kind.FORBIDDEN,
                    site.display(script) + ": a link to " + site.display(target)
                            + ", which its sandbox may not read; if the link is meant, add that path to the sandbox's read");
        }
        if (brokering == Brokering.WATCHING) {
            ProgramFiles.interpreter(command.program())
                    .filter(interpreter -> !grants.allow(interpreter, Access.READ))
                    .ifPresent(interpreter -> denials.accept(new Denial.Read(interpreter)));
        }
    }

    private SocketRules socketRules(Sandbox sandbox, Grants grants) {
        return new SocketRules(
                real -> mayConnect(real, sandbox, grants),
                boundAs -> listeners.get().sockets().contains(boundAs));
    }

    /** A listed path is followed anew each time, since a server makes its socket again as it restarts. */
    private boolean mayConnect(Path socket, Sandbox sandbox, Grants grants) {
        for (Path listed : sandbox.sockets()) {
            Set<Path> links = new HashSet<>();
            if (socket.startsWith(SitePaths.follow(listed, links))
                    && links.stream().noneMatch(link -> grants.allow(link, Access.CHANGE))) {
                return !isOwn(socket);
            }
        }
        return false;
    }

    private boolean isOwn(Path socket) {
        return listeners.get().includes(socket) || site.withheld().stream().anyMatch(socket::startsWith);
    }

    /** A refused socket is always logged, since syslog(3) and its like say nothing when they fail. */
    private Consumer<Denial> denialsOf(Command command, Sandbox sandbox) {
        String name = site.display(command.script());
        Consumer<Denial> sink = brokering == Brokering.WATCHING
                ? reports.computeIfAbsent(name, key -> new DenialReport(name, sandbox, site, this::isOwn))::add
                : denial -> {
                    if (denial instanceof Denial.Socket socket) {
                        logRefusal(name, socket.path());
                    }
                };
        return denial -> {
            if (!(denial instanceof Denial.Socket socket
                    && NAME_SERVICES.stream().anyMatch(socket.path()::startsWith))) {
                sink.accept(denial);
            }
        };
    }

    private void logRefusal(String name, Path socket) {
        WARNINGS.warn(
                name + " was refused the socket " + site.display(socket).replaceAll("\\p{Cc}", "?"),
                isOwn(socket)
                        ? "it is the daemon's own, which no sandbox may reach"
                        : "if it needs that, add it to its sandbox's sockets");
    }

    /** To deny a few ports takes a rule for each of the others, so this ruleset is made once. */
    private synchronized Ruleset network() throws IOException {
        Set<Integer> denied = listeners.get().ports();
        if (network == null || !denied.equals(networkLacks)) {
            try (Ruleset made =
                    new Ruleset(Ruleset.REFER, Ruleset.BIND_TCP | (denied.isEmpty() ? 0 : Ruleset.CONNECT_TCP), 0)) {
                // Some kernels let no layer move files between folders unless it says so.
                try (Descriptor root = new Descriptor(Libc.open(Libc.string("/"), Libc.O_PATH | Libc.O_CLOEXEC))) {
                    made.allow(root, Ruleset.REFER);
                }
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
        broker.close();
        temporary.close();
    }

    private static List<Path> paths(String words) {
        return Stream.of(words.split(" ", -1)).map(Path::of).toList();
    }
}
