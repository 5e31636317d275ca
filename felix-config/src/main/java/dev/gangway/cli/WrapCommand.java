package dev.gangway.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.process.ProgramLimits;
import dev.gangway.api.process.Sandbox;
import dev.gangway.api.process.WarmAllowance;
import dev.gangway.api.site.Limits;
import dev.gangway.api.site.Listener;
import dev.gangway.api.site.RawTable;
import dev.gangway.api.site.ValueType;
import dev.gangway.boot.CommandFailure;
import dev.gangway.boot.Instance;
import dev.gangway.boot.Serving;
import dev.gangway.internal.process.Interpreters;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "wrap",
        description = {
            "Stand in for fcgiwrap: run the CGI programs that a front end names over FastCGI, with no site.",
            "Listens on the socket that systemd passes, else on -s, else on descriptor 0 (spawn-fcgi)."
        })
final class WrapCommand implements Callable<Integer> {
    private static final String ADDRESS_FORMS = "unix:PATH, tcp:IPV4:PORT or tcp6:[IPV6]:PORT";
    private static final Pattern ADDRESS =
            Pattern.compile("unix:(.+)|(?:tcp:(\\d+(?:\\.\\d+){3})|tcp6:(\\[[\\p{XDigit}:.]+])):(\\d{1,5})");

    @Option(names = "-s", paramLabel = "ADDR", description = "Where to listen: " + ADDRESS_FORMS + ".")
    Optional<String> address = Optional.empty();

    @Option(
            names = "-c",
            paramLabel = "N",
            description = "Run N programs at once at most; the rest wait (default: 256, shared fairly).")
    Optional<Integer> processes = Optional.empty();

    @Option(names = "-f", description = "Send the programs' stderr to the front end, instead of logging it.")
    boolean sendStderr;

    @Option(names = "-p", paramLabel = "PROGRAM", description = "Run only this program. May be repeated.")
    List<Path> programs = new ArrayList<>();

    @Option(
            names = "--root",
            paramLabel = "DIR",
            description = "Run only programs under this folder. May be repeated, and adds to -p.")
    List<Path> folders = new ArrayList<>();

    @Option(
            names = "--timeout",
            paramLabel = "TIME",
            description = "End a program that is silent for this long (default: ${DEFAULT-VALUE}).")
    String timeout = "60s";

    @Option(
            names = "--interpreter",
            paramLabel = "EXT=PROGRAM",
            description = "Run the files with this extension through a program: php=/usr/bin/php-cgi. May be repeated.")
    Map<String, Path> interpreters = new LinkedHashMap<>();

    @Option(
            names = "--on-disconnect",
            paramLabel = "finish|end",
            description =
                    "What becomes of a program whose visitor has left (default: finish, but end for GET and HEAD).")
    Optional<String> onDisconnect = Optional.empty();

    @Option(names = "--cpu", paramLabel = "TIME", description = "End a process that has used this much processor time.")
    Optional<String> cpu = Optional.empty();

    @Option(names = "--memory", paramLabel = "SIZE", description = "Give each process this much address space at most.")
    Optional<String> memory = Optional.empty();

    @Option(
            names = "--warm",
            description = "Fork Python and Perl programs from an interpreter that has loaded their modules.")
    boolean warm;

    @Option(
            names = "--warm-allow",
            paramLabel = "clock|random|pid",
            description =
                    "Like --warm, and modules may use this as they load, though all forks then share it. May be repeated.")
    List<String> warmAllows = new ArrayList<>();

    @Option(
            names = "--sandbox",
            description = "Confine each program to its own folder, the system's folders and a TMPDIR, with no network.")
    boolean sandbox;

    @Option(
            names = "--read",
            paramLabel = "PATH",
            description = "Let confined programs read this too. May be repeated, and implies --sandbox.")
    List<Path> readable = new ArrayList<>();

    @Option(
            names = "--write",
            paramLabel = "PATH",
            description = "Let confined programs change this too. May be repeated, and implies --sandbox.")
    List<Path> writable = new ArrayList<>();

    @Override
    public Integer call() throws Exception {

        try (Instance instance = Instance.wrap(settings())) {

            Serving.asDaemon(instance);
            return 0;
        }
    }

    /** What {@code gangway.toml} would say. A body is bounded by the spool alone, as the front end has its own limit. */
    private RawTable settings() throws IOException {
        checked("--timeout", timeout, ValueType.TIME);
        List<String> roots = roots();
        List<String> addresses = listen(roots);
        long slots = Math.min(processes.orElse(Limits.DEFAULT.processes()), 65_536);
        if (slots < 1) {
            throw CommandFailure.usage("-c must be 1 or more");
        }
        return RawTable.of(Map.of(
                "listen", RawTable.of(Map.of("fastcgi", addresses, "socket-mode", modeByUmask())),
                "fastcgi", RawTable.of(Map.of("send-stderr", sendStderr)),
                "cgi", cgi(roots, slots),
                "log", RawTable.of(Map.of("access", "off")),
                "limits", RawTable.of(Map.of("processes", slots, "request-body", Limits.DEFAULT.spool()))));
    }

    private static String checked(String flag, String text, ValueType<?> type) {
        if (type.parse().apply(text).isEmpty()) {
            throw CommandFailure.usage(flag + " " + text + " is not " + type.noun() + "; write " + type.example());
        }
        return text;
    }

    private RawTable cgi(List<String> roots, long slots) {
        Map<String, Object> cgi =
                new HashMap<>(Map.of("roots", roots, "timeout", timeout, "interpreters", interpreters(), "warm", warm));
        if (!warmAllows.isEmpty()) {
            warmAllows.forEach(word -> checked("--warm-allow", word, WarmAllowance.TYPE));
            cgi.put("warm", RawTable.of(Map.of("allow", warmAllows)));
        }
        // As under fcgiwrap, one program may have them all.
        processes.ifPresent(given -> cgi.put("processes", slots));
        cpu.ifPresent(time -> cgi.put("cpu", checked("--cpu", time, ValueType.TIME)));
        memory.ifPresent(size -> cgi.put("memory", checked("--memory", size, ProgramLimits.MEMORY)));
        onDisconnect.ifPresent(choice -> {
            if (!choice.equals("finish") && !choice.equals("end")) {
                throw CommandFailure.usage("--on-disconnect " + choice + " is not a choice; write finish or end");
            }
            cgi.put("on-disconnect", choice);
        });
        if (sandbox || !readable.isEmpty() || !writable.isEmpty()) {
            cgi.put(
                    Sandbox.KEY,
                    RawTable.of(Map.of("read", existing("--read", readable), "write", existing("--write", writable))));
        }
        return RawTable.of(cgi);
    }

    private static List<String> existing(String flag, List<Path> paths) {
        for (Path path : paths) {
            if (!Files.exists(path)) {
                throw new CommandFailure(flag + " " + path + " is not there; create it, or correct the path");
            }
        }
        return paths.stream().map(path -> path.toAbsolutePath().toString()).toList();
    }

    private RawTable interpreters() {
        Map<String, String> byExtension = new HashMap<>();
        interpreters.forEach((extension, program) -> {
            String flag = "--interpreter " + extension + "=" + program;
            String bare = Interpreters.EXTENSION
                    .parse()
                    .apply(extension)
                    .orElseThrow(
                            () -> CommandFailure.usage(flag + " has no extension; write it like php=/usr/bin/php-cgi"));
            if (!Files.isRegularFile(program) || !Files.isExecutable(program)) {
                throw new CommandFailure(flag + " names no program; give the path of one that can be run");
            }
            byExtension.put(bare, program.toAbsolutePath().toString());
        });
        return RawTable.of(byExtension);
    }

    /** A root that is a file admits that program alone. */
    private List<String> roots() {
        for (Path program : programs) {
            if (Files.isDirectory(program)) {
                throw new CommandFailure("-p " + program + " is a folder; name a program, or use --root");
            }
        }
        for (Path folder : folders) {
            if (!Files.isDirectory(folder)) {
                throw new CommandFailure("--root " + folder + " is not a folder; name one that exists, or use -p");
            }
        }
        return Stream.concat(programs.stream(), folders.stream())
                .map(root -> root.toAbsolutePath().toString())
                .toList();
    }

    private List<String> listen(List<String> roots) throws IOException {
        List<SocketAddress> own = address.map(WrapCommand::parse).stream().toList();
        Optional<ServerSocketChannel> inherited = Instance.inheritedSocket();
        if (own.isEmpty() && inherited.isEmpty()) {
            throw new CommandFailure(
                    "there is no socket to listen on; give -s, or start it from systemd or spawn-fcgi");
        }
        if (inherited.isPresent() && Instance.socketsFromSystemd() > 0) {
            own = List.of();
        }
        boolean tcp = own.stream().anyMatch(InetSocketAddress.class::isInstance)
                || (inherited.isPresent() && inherited.get().getLocalAddress() instanceof InetSocketAddress);
        if (tcp && roots.isEmpty()) {
            throw new CommandFailure(
                    "on TCP, whoever can connect could run any program; say which may run with -p or --root");
        }
        return own.stream().map(Listener::spell).toList();
    }

    private static SocketAddress parse(String text) {
        Matcher parts = ADDRESS.matcher(text);
        if (parts.matches() && parts.group(1) != null) {
            return UnixDomainSocketAddress.of(Path.of(parts.group(1)).toAbsolutePath());
        } else if (parts.matches() && Integer.parseInt(parts.group(4)) <= 65_535) {
            var tcp = new InetSocketAddress(
                    requireNonNullElse(parts.group(2), parts.group(3)), Integer.parseInt(parts.group(4)));
            if (!tcp.isUnresolved()) {
                return tcp;
            }
        }
        throw CommandFailure.usage("-s " + text + " is not an address; write " + ADDRESS_FORMS);
    }

    /** fcgiwrap leaves its socket's mode to the umask, and start scripts rely on that. */
    private static String modeByUmask() throws IOException {
        Matcher line =
                Pattern.compile("Umask:\\s*(\\d+)").matcher(Files.readString(Path.of("/proc/self/status"), ISO_8859_1));
        int umask = line.find() ? Integer.parseInt(line.group(1), 8) : 0077;
        return "%03o".formatted(~umask & 0777);
    }
}
