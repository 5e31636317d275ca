package dev.gangway.cli;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.text.Key;
import dev.gangway.internal.web.Identity;
import java.net.URI;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The parts of nginx's text that name the visitor. The variables of {@code [identity]} get only what nginx has checked.
 *
 * @param http the lines for the {@code http} block
 * @param server the further locations of the {@code server}
 * @param location the lines for the location that passes requests to Gangway
 */
record NginxSignIn(String http, String server, String location) {
    private static final String OAUTH2_PROXY_USER = "X-Auth-Request-User";
    private static final String OAUTH2_PROXY_GROUPS = "X-Auth-Request-Groups";
    private static final String AUTHELIA_USER = "Remote-User";
    private static final String AUTHELIA_GROUPS = "Remote-Groups";

    static NginxSignIn of(SignIn signIn, Identity identity) {
        if (signIn instanceof SignIn.Basic basic) {
            return basic(basic, identity);
        } else if (signIn instanceof SignIn.Service service) {
            return new NginxSignIn(maps(service), locations(service, identity), asking(service, identity));
        }
        String unchecked =
                """
                # Only with auth_basic: without it, $remote_user is whatever the visitor claims.
                # fastcgi_param REMOTE_USER     $remote_user;
                """;
        String nobody =
                "# Nobody is signed in. The option --auth prints the text that sets the variables of [identity].\n";
        return new NginxSignIn(
                "",
                "",
                unchecked
                        + (identity.user().isPresent() ? nobody : "")
                        + withheld(SignIn.headerVariables(identity).stream()));
    }

    private static NginxSignIn basic(SignIn.Basic basic, Identity identity) {
        String groups =
                """
                # The groups of each user, parted by commas.
                map $remote_user $gangway_groups {
                    # "~^ann$" "admin,staff";
                    default "";
                }

                """;
        String location =
                """

                # Every visitor needs a password. Keep these lines together, and add no "satisfy any":
                # where auth_basic does not check it, $remote_user is whatever the visitor claims.
                auth_basic "Sign in";
                auth_basic_user_file %s;
                """
                        .formatted(ProxiedSite.quote(basic.passwords()));
        return new NginxSignIn(
                identity.groups().isPresent() ? groups : "",
                "",
                location + naming(identity, "$remote_user") + "# The password is for nginx alone.\n"
                        + withheld(Stream.of("HTTP_AUTHORIZATION")));
    }

    private static String maps(SignIn.Service service) {
        return """
                # The sign-in service names the visitor in its answer, and is believed only if that is a 2xx.
                %s%s
                """
                .formatted(
                        map("user", service.userHeader(), OAUTH2_PROXY_USER, AUTHELIA_USER),
                        map("groups", service.groupsHeader(), OAUTH2_PROXY_GROUPS, AUTHELIA_GROUPS));
    }

    /** Unless a header is chosen, oauth2-proxy's counts, and Authelia's if that is absent. */
    private static String map(String what, Optional<String> chosen, String usual, String other) {
        return """
                map %s $gangway_said_%s {
                %s    default %1$s;
                }
                map $upstream_status $gangway_checked_%2$s {
                    "~2..$" $gangway_said_%2$s;
                }
                """
                .formatted(
                        answered(chosen.orElse(usual)),
                        what,
                        chosen.isPresent() ? "" : "    \"\" " + answered(other) + ";\n");
    }

    private static String answered(String header) {
        return "$upstream_http_" + Key.variable(header).toLowerCase(Locale.ROOT);
    }

    private static String asking(SignIn.Service service, Identity identity) {
        Stream<String> lookAlikes = Stream.of(
                        service.userHeader().stream(),
                        service.groupsHeader().stream(),
                        Stream.of(OAUTH2_PROXY_USER, OAUTH2_PROXY_GROUPS, AUTHELIA_USER, AUTHELIA_GROUPS))
                .flatMap(names -> names)
                .map(name -> "HTTP_" + Key.variable(name))
                .distinct()
                .filter(name -> !SignIn.headerVariables(identity).contains(name));
        return """

                auth_request /_gangway_auth;
                auth_request_set $gangway_user $gangway_checked_user;
                auth_request_set $gangway_groups $gangway_checked_groups;
                %s# No program is shown a visitor's own headers of these names.
                %s"""
                .formatted(naming(identity, "$gangway_user"), withheld(lookAlikes));
    }

    private static String locations(SignIn.Service service, Identity identity) {
        URI url = service.url();
        String strangers = identity.login().isPresent()
                ? """
                      # A visitor who is not signed in goes on as a stranger, so only require closes a page.
                      proxy_intercept_errors on;
                      error_page 401 = @gangway_stranger;
                  }

                  location @gangway_stranger {
                      return 204;
                  """
                : "    # gangway.toml has no identity.login, so a visitor who is not signed in gets 401 for every page.\n";
        String check =
                """

                location = /_gangway_auth {
                    internal;
                %s    proxy_pass_request_body off;
                    proxy_set_header Content-Length     "";
                %s}
                """
                        .formatted(proxy(url, url.toString()), strangers);
        return check
                + ownPages(url, identity)
                        .map(folder ->
                                """

                # The service's own pages, for signing in and out.
                location %s {
                %s}
                """
                                        .formatted(folder, proxy(url, url.getScheme() + "://" + url.getRawAuthority())))
                        .orElse("");
    }

    /** oauth2-proxy has its pages beside the URL that checks, in {@code /oauth2/} or in the folder that {@code identity.login} names. */
    private static Optional<String> ownPages(URI url, Identity identity) {
        String folder = url.getRawPath().substring(0, url.getRawPath().lastIndexOf('/') + 1);
        boolean named = folder.length() > 1 && identity.login().orElse("").startsWith(folder);
        return named || folder.equals("/oauth2/") ? Optional.of(folder) : Optional.empty();
    }

    /** Sets each header by which a service learns the request, since a visitor could otherwise send it. */
    private static String proxy(URI url, String target) {
        String tls =
                """
                proxy_ssl_server_name on;
                proxy_ssl_verify on;
                proxy_ssl_verify_depth 4;
                proxy_ssl_trusted_certificate /etc/ssl/certs/ca-certificates.crt;
                """;
        return """
                proxy_pass %s;
                %sproxy_buffer_size 16k;
                proxy_buffers 8 16k;
                proxy_set_header Host               $host$gangway_port;
                proxy_set_header X-Real-IP          $remote_addr;
                proxy_set_header X-Forwarded-For    $remote_addr;
                proxy_set_header X-Forwarded-Proto  $scheme;
                proxy_set_header X-Forwarded-Host   $host$gangway_port;
                proxy_set_header X-Forwarded-Uri    $request_uri;
                proxy_set_header X-Forwarded-Method $request_method;
                proxy_set_header X-Original-URL     $scheme://$host$gangway_port$request_uri;
                proxy_set_header X-Original-Method  $request_method;
                """
                .formatted(target, url.getScheme().equals("https") ? tls : "")
                .indent(4);
    }

    private static String naming(Identity identity, String user) {
        return "fastcgi_param " + identity.user().orElseThrow() + " " + user + ";\n"
                + identity.groups()
                        .map(name -> "fastcgi_param " + name + " $gangway_groups;\n")
                        .orElse("");
    }

    /** nginx passes on no header whose variable a {@code fastcgi_param} names. */
    private static String withheld(Stream<String> variables) {
        return variables
                .map(name -> "fastcgi_param " + name + " \"\" if_not_empty;\n")
                .collect(joining());
    }
}
