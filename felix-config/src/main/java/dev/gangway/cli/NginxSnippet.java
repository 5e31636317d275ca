package dev.gangway.cli;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.site.Limits;
import dev.gangway.internal.web.Identity;

/** The text for nginx's {@code http} block. */
final class NginxSnippet {
    private static final String LAST_RESORT =
            """
                # nginx shuns a node for 10 s after a failure. These are tried when it shuns all, as in a rolling restart.
            """;

    private static final String NEXT_NODE =
            """
            fastcgi_next_upstream error timeout;
                    # A machine that is down is soon passed over, but a slow request is never sent again.
                    fastcgi_connect_timeout 3s;
                    fastcgi_next_upstream_timeout 14s;""";

    private NginxSnippet() {}

    static String of(ProxiedSite backend, String listen, SignIn signIn) {
        NginxSignIn naming = NginxSignIn.of(signIn, Identity.of(backend.settings()));
        Limits limits = backend.settings().limits();
        boolean cluster = backend.addresses().size() > 1;
        String servers = servers(backend, "") + (cluster ? LAST_RESORT + servers(backend, " backup max_fails=0") : "");
        return """
                # Gangway behind nginx. Save this as /etc/nginx/conf.d/gangway.conf, and set server_name.
                %s
                upstream gangway {
                %s    keepalive 128;
                    keepalive_requests 100000;
                }

                # The port that the visitor named, which $host leaves out.
                map $http_host $gangway_port {
                    "~(:[0-9]+)$" $1;
                }

                %sserver {
                    listen %s;
                    server_name _;
                    client_max_body_size %d;

                    location / {
                        fastcgi_pass gangway;
                        # This also makes nginx pass output on as it is written.
                        fastcgi_keep_conn on;
                        %s
                        fastcgi_read_timeout %ds;
                        # The first buffer holds the largest response head, and most pages whole.
                        fastcgi_buffer_size %dk;
                        fastcgi_buffers 16 %<dk;

                        fastcgi_param GATEWAY_INTERFACE CGI/1.1;
                        fastcgi_param SERVER_SOFTWARE   nginx/$nginx_version;
                        fastcgi_param SERVER_PROTOCOL   $server_protocol;
                        fastcgi_param SERVER_NAME       $host;
                        fastcgi_param SERVER_ADDR       $server_addr;
                        fastcgi_param SERVER_PORT       $server_port;
                        fastcgi_param REMOTE_ADDR       $remote_addr;
                        fastcgi_param REMOTE_PORT       $remote_port;
                        fastcgi_param REQUEST_SCHEME    $scheme;
                        fastcgi_param REQUEST_METHOD    $request_method;
                        fastcgi_param REQUEST_URI       $request_uri;
                        fastcgi_param SCRIPT_NAME       $uri;
                        fastcgi_param QUERY_STRING      $query_string;
                        fastcgi_param CONTENT_TYPE      $content_type if_not_empty;
                        fastcgi_param CONTENT_LENGTH    $content_length if_not_empty;
                        fastcgi_param HTTPS             $https if_not_empty;
                        fastcgi_param HTTP_HOST         $host$gangway_port;
                        fastcgi_param HTTP_PROXY        "" if_not_empty;
                        # If nginx logs $request_id, this gives Gangway's log the same id.
                        # fastcgi_param REQUEST_ID      $request_id;
                %s    }
                %s}
                """
                .formatted(
                        backend.accessNote(),
                        servers,
                        naming.http(),
                        listen,
                        limits.requestBody(),
                        cluster ? NEXT_NODE : "fastcgi_next_upstream error;",
                        backend.timeoutSeconds(),
                        Math.max(limits.responseHead(), Limits.DEFAULT.responseHead()) / 1024 + 4,
                        indent(naming.location(), 8),
                        indent(naming.server(), 4));
    }

    /** Indents all lines but the empty ones. */
    private static String indent(String lines, int spaces) {
        return lines.replaceAll("(?m)^(?=.)", " ".repeat(spaces));
    }

    private static String servers(ProxiedSite backend, String options) {
        return backend.addresses().stream()
                .map(address -> "    server " + ProxiedSite.quote(address) + options + ";\n")
                .collect(joining());
    }
}
