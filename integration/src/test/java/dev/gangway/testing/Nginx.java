package dev.gangway.testing;

import static java.util.stream.Collectors.joining;

import java.util.function.IntFunction;
import java.util.stream.Stream;

/** nginx. Its worker runs as the test's own user, so a Unix socket needs no special mode. */
public final class Nginx extends FrontEnd {
    /** Starts it with these directives in its {@code http} block and in its one {@code server}, which is listening. */
    public Nginx(String httpBlock, String serverBlock) {
        start(httpBlock + "\nserver {\nlisten 127.0.0.1:" + port + ";\n" + serverBlock + "\n}");
    }

    private Nginx(Gangway gangway) {
        start(printed("nginx", gangway, "fastcgi", port));
    }

    /** Starts it with the text of {@code gangway front nginx}, before a running daemon that has a FastCGI listener. */
    public static Nginx inFrontOf(Gangway gangway) {
        return new Nginx(gangway);
    }

    private Nginx(IntFunction<String> http) {
        start(http.apply(port));
    }

    /** Starts it with the {@code http} block that is made for its port. */
    public static Nginx with(IntFunction<String> http) {
        return new Nginx(http);
    }

    private void start(String http) {
        String temporary = Stream.of("client_body", "fastcgi", "proxy", "scgi", "uwsgi")
                .map(kind -> kind + "_temp_path " + kind + ";")
                .collect(joining("\n"));
        folder.write(
                "nginx.conf",
                """
                daemon off;
                pid nginx.pid;
                error_log stderr warn;
                %s
                events { worker_connections 4096; }
                http {
                access_log off;
                %s
                %s
                }
                """
                        .formatted(
                                System.getProperty("user.name").equals("root") ? "user root;" : "", temporary, http));
        restart();
    }

    @Override
    protected ProcessBuilder command() {
        return new ProcessBuilder("/usr/sbin/nginx", "-e", "stderr", "-p", folder.path() + "/", "-c", "nginx.conf");
    }
}
