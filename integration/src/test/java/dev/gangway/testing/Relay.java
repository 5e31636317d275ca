package dev.gangway.testing;

import java.util.List;

/** A real proxy that relays TCP to a loopback port, and names its client in a PROXY header. */
public final class Relay extends FrontEnd {
    private final List<String> command;

    private Relay(String settings, int to, String... command) {
        this.command = List.of(command);
        folder.write("relay.conf", settings.formatted(port, to));
        restart();
    }

    /** nginx's stream module, which sends version 1. */
    public static Relay nginx(int to) {
        return new Relay(
                """
                load_module /usr/lib/nginx/modules/ngx_stream_module.so;
                daemon off;
                pid nginx.pid;
                events {}
                stream { server { listen 127.0.0.1:%d; proxy_pass 127.0.0.1:%d; proxy_protocol on; } }
                """,
                to, "/usr/sbin/nginx", "-e", "stderr", "-p", "./", "-c", "relay.conf");
    }

    /** HAProxy, which sends version 2 with an extension. */
    public static Relay haproxy(int to) {
        return new Relay(
                """
                listen relay
                  timeout connect 1m
                  timeout client 1m
                  timeout server 1m
                  bind 127.0.0.1:%d
                  server gangway 127.0.0.1:%d send-proxy-v2 proxy-v2-options crc32c
                """,
                to, "/usr/sbin/haproxy", "-db", "-f", "relay.conf");
    }

    @Override
    protected ProcessBuilder command() {
        return new ProcessBuilder(command).directory(folder.path().toFile());
    }
}
