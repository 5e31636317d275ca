package dev.gangway.cli;

import dev.gangway.api.process.Sandbox;
import dev.gangway.api.site.Listener;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.boot.Folders;
import dev.gangway.boot.Installation;
import dev.gangway.boot.Instance;
import dev.gangway.boot.Serving;
import dev.gangway.internal.site.Sockets;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.SocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import org.osgi.framework.BundleException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "demo", description = "Serve a copy of the demo site on loopback, and print its addresses.")
final class DemoCommand implements Callable<Integer> {
    private static final Pattern LOOPBACK_ADDRESS = Pattern.compile("\"127\\.0\\.0\\.1:(\\d+)\"");

    @Option(names = "--any-ports", description = "Let the system choose every port, not only those that are taken.")
    boolean anyPorts;

    @Override
    public Integer call() throws Exception {
        Path home = Folders.temporary("gangway-demo-");
        try (Closeable copy = () -> Folders.delete(home)) {
            Folders.copy(Installation.share().resolve("demo"), home);
            Folders.publish(home.resolve("gopher"));
            Files.createDirectories(home.resolve("deploy"));
            avoidTakenPorts(home.resolve(Settings.FILE));
            try (Instance instance = load(home)) {

                Serving.atTerminal(instance, () -> welcome(instance.service(Sockets.class), home), copy);
                return 0;
            }
        }
    }

    /** The demo's programs are our own, so it may do without the sandbox on a kernel that has none. */
    private static Instance load(Path home) throws IOException, BundleException {
        Instance confined = Instance.load(Site.Purpose.SERVE, home);
        if (confined.problems().stream().noneMatch(problem -> problem.toString().contains(Sandbox.UNENFORCEABLE))) {
            return confined;
        }
        confined.close();
        System.err.println("gangway: this kernel cannot confine programs, so the demo runs without its sandbox");
        Path settings = home.resolve(Settings.FILE);
        Files.writeString(settings, Files.readString(settings).replaceAll("(?m)^sandbox", "# $0"));
        return Instance.load(Site.Purpose.SERVE, home);
    }

    private void avoidTakenPorts(Path settings) throws IOException {
        Files.writeString(
                settings,
                LOOPBACK_ADDRESS
                        .matcher(Files.readString(settings))
                        .replaceAll(address ->
                                !anyPorts && isFree(Integer.parseInt(address.group(1))) ? "$0" : "\"127.0.0.1:0\""));
    }

    private static boolean isFree(int port) {
        try (ServerSocket trial = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            return trial.isBound();
        } catch (IOException taken) {
            return false;
        }
    }

    private static void welcome(Sockets sockets, Path home) {
        System.out.println();
        show(sockets, Listener.HTTP, "Portal", "http://%s/");
        show(sockets, Listener.GOPHER, "Gopher", "gopher://%s/");
        show(sockets, Listener.NEWGOPHER, "New Gopher", "newgopher://%s/");
        show(
                sockets,
                Listener.ADMIN,
                "Console",
                "http://%s/system/console  (user admin; the password is in state/admin-password)");
        System.out.printf("  %-11s %s  (edit it while it runs; Ctrl-C stops and removes it)%n%n", "Site", home);
    }

    private static void show(Sockets sockets, Listener listener, String label, String url) {
        for (SocketAddress address : sockets.addresses(listener)) {
            System.out.printf("  %-11s %s%n", label, url.replace("%s", Listener.spell(address)));
        }
    }
}
