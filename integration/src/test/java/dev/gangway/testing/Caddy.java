package dev.gangway.testing;

import java.util.List;

/** Caddy, passing every request to a FastCGI listener on TCP. */
public final class Caddy extends FrontEnd {
    public Caddy(Gangway gangway) {
        folder.write(
                "Caddyfile",
                """
                {
                    admin off
                    auto_https off
                }
                :%d {
                    bind 127.0.0.1
                    reverse_proxy %s {
                        transport fastcgi
                        flush_interval -1
                    }
                }
                """
                        .formatted(port, gangway.address("fastcgi")));
        restart();
    }

    @Override
    protected ProcessBuilder command() {
        ProcessBuilder command = new ProcessBuilder("caddy", "run", "--adapter=caddyfile", "--config=Caddyfile");
        for (String name : List.of("HOME", "XDG_CONFIG_HOME", "XDG_DATA_HOME")) {
            command.environment().put(name, folder.path().toString());
        }
        return command.directory(folder.path().toFile());
    }
}
