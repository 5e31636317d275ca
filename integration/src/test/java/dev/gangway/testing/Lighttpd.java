package dev.gangway.testing;

/** lighttpd, passing every request to a FastCGI listener on TCP. */
public final class Lighttpd extends FrontEnd {
    public Lighttpd(Gangway gangway) {
        folder.write(
                "lighttpd.conf",
                """
                server.bind = "127.0.0.1"
                server.port = %d
                server.document-root = "%s"
                server.upload-dirs = ("%<s")
                server.modules = ("mod_fastcgi")
                server.stream-response-body = 2
                fastcgi.server = ("/" => ((
                    "host" => "127.0.0.1", "port" => %d, "check-local" => "disable", "fix-root-scriptname" => "enable"
                )))
                """
                        .formatted(port, folder.path(), gangway.port("fastcgi")));
        restart();
    }

    @Override
    protected ProcessBuilder command() {
        return new ProcessBuilder(
                "/usr/sbin/lighttpd",
                "-D",
                "-f",
                folder.resolve("lighttpd.conf").toString());
    }
}
