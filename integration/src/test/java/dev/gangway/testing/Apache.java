package dev.gangway.testing;

import static java.util.stream.Collectors.joining;

import java.util.function.IntFunction;
import java.util.stream.Stream;

/** Apache httpd. Under root its workers run as nobody, so give a Unix socket {@code socket-mode = "666"}. */
public final class Apache extends FrontEnd {
    private static final String MODULES = "mpm_event authn_core authn_file authz_core authz_user auth_basic env alias"
            + " proxy proxy_fcgi proxy_ajp proxy_balancer lbmethod_byrequests slotmem_shm socache_shmcb ssl filter deflate headers";

    /** Starts it with these directives in its main server, which is listening. */
    public Apache(String directives) {
        start(directives);
    }

    private Apache(Gangway gangway, String listener) {
        start(printed("apache", gangway, listener, port));
    }

    /** Starts it with the text of {@code gangway front apache}. The listener is {@code fastcgi} or {@code ajp}. */
    public static Apache inFrontOf(Gangway gangway, String listener) {
        return new Apache(gangway, listener);
    }

    private Apache(IntFunction<String> text) {
        start(text.apply(port));
    }

    /** Starts it with the text that is made for its port. */
    public static Apache with(IntFunction<String> text) {
        return new Apache(text);
    }

    private void start(String directives) {
        String modules = Stream.of(MODULES.split(" "))
                .map(name -> "LoadModule %s_module /usr/lib/apache2/modules/mod_%<s.so".formatted(name))
                .collect(joining("\n"));
        folder.write("htdocs/.keep", "")
                .write(
                        "httpd.conf",
                        """
                        %s
                        ServerName localhost
                        Listen 127.0.0.1:%d
                        PidFile httpd.pid
                        DefaultRuntimeDir .
                        DocumentRoot htdocs
                        ErrorLog /dev/stderr
                        User #65534
                        Group #65534
                        StartServers 1
                        MinSpareThreads 1
                        %s
                        """
                                .formatted(modules, port, directives));
        restart();
    }

    /** In a session of its own, since Apache stops by signalling its whole process group. */
    @Override
    protected ProcessBuilder command() {
        return new ProcessBuilder(
                "setsid",
                "/usr/sbin/apache2",
                "-DFOREGROUND",
                "-d",
                folder.path().toString(),
                "-f",
                "httpd.conf");
    }
}
