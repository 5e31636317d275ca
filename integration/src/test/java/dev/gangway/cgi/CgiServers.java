package dev.gangway.cgi;

import dev.gangway.testing.Apache;
import dev.gangway.testing.Client;
import dev.gangway.testing.Folder;
import dev.gangway.testing.FrontEnd;
import dev.gangway.testing.Gangway;
import dev.gangway.testing.Nginx;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Server;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** One folder of programs, served at {@code /bin/} by both peers and by Gangway in each of its ways. */
final class CgiServers implements BeforeAllCallback, AfterAllCallback {
    enum Way {
        FCGIWRAP,
        MOD_CGID,
        WRAP,
        SERVE_BEHIND_NGINX,
        SERVE
    }

    final Gangway serve = new Gangway(
            """
            listen = { http = 0, fastcgi = 0 }
            log.access = "off"
            route = [{ path = "/bin", cgi = "bin" }, { path = "/end", cgi = "bin", on-disconnect = "end" },
                     { path = "/finish", cgi = "bin", on-disconnect = "finish" }]
            """);
    final Folder site = serve.site();

    private final Map<Way, Client> clients = new EnumMap<>(Way.class);
    private final Deque<AutoCloseable> started = new ArrayDeque<>();
    private Server wrap;

    @Override
    public void beforeAll(ExtensionContext context) throws IOException {
        site.write("bin/ready", Scripts.TEXT).write("files/a.txt", "a file\n");
        // Apache runs its programs as another user.
        Files.setPosixFilePermissions(
                Files.createDirectory(site.resolve("marks")), PosixFilePermissions.fromString("rwxrwxrwx"));
        started.push(serve);
        Server fcgiwrap = new Server(new ProcessBuilder("/usr/sbin/fcgiwrap", "-c", "4", "-s", socket("fcgiwrap")));
        started.push(() -> {
            // Its workers outlive it.
            List<ProcessHandle> workers = fcgiwrap.process().descendants().toList();
            fcgiwrap.kill();
            workers.forEach(ProcessHandle::destroyForcibly);
            fcgiwrap.close();
        });
        wrap = new Server(Server.gangwayCommand(
                "wrap", "-s", socket("wrap"), "--root", site.resolve("bin"), "--interpreter", "php=/usr/bin/php-cgi"));
        started.push(wrap);
        serve.start();
        clients.put(Way.SERVE, serve.client());
        startNginx(Way.FCGIWRAP, socket("fcgiwrap"));
        startNginx(Way.WRAP, socket("wrap"));
        startNginx(Way.SERVE_BEHIND_NGINX, serve.address("fastcgi"));
        start(
                Way.MOD_CGID,
                new Apache(
                        """
                        LoadModule cgid_module /usr/lib/apache2/modules/mod_cgid.so
                        ScriptSock %s/marks/cgid
                        ScriptAlias /bin/ %<s/bin/
                        """
                                .formatted(site.path())));
        clients.values()
                .forEach(client ->
                        Patience.eventually(() -> client.get("/bin/ready").ok()));
    }

    /** Under {@code /bin/sso}, the operator tries to overrule the name that the visitor has typed. */
    private void startNginx(Way way, String address) {
        start(
                way,
                new Nginx(
                        "client_max_body_size 0;",
                        """
                        root %s;
                        location /files/ { internal; }
                        location / {
                            include /etc/nginx/fastcgi_params;
                            fastcgi_buffering off;
                            fastcgi_pass %s;
                        }
                        location /bin/sso {
                            include /etc/nginx/fastcgi_params;
                            fastcgi_param SCRIPT_FILENAME $document_root$fastcgi_script_name;
                            fastcgi_param REMOTE_USER sso;
                            fastcgi_pass %<s;
                        }
                        """
                                .formatted(site.path(), address)));
    }

    private void start(Way way, FrontEnd server) {
        started.push(server);
        clients.put(way, server.client());
    }

    /** The address of fcgiwrap or of wrap. */
    String socket(String name) {
        return "unix:" + site.resolve(name + ".socket");
    }

    /** A new visitor. */
    Client client(Way way) {
        return new Client(URI.create(clients.get(way).url("/")).getPort());
    }

    String log(Way way) {
        return way == Way.WRAP ? wrap.err() : serve.log();
    }

    @Override
    public void afterAll(ExtensionContext context) throws Exception {
        while (!started.isEmpty()) {
            started.pop().close();
        }
    }
}
