package dev.gangway.cli;

import static java.util.stream.Collectors.joining;

import dev.gangway.boot.CommandFailure;
import dev.gangway.internal.web.Identity;

/**
 * The part of Apache's text that names the visitor.
 *
 * @param modules those that it needs and that Debian does not enable, each after a space
 */
record ApacheSignIn(String modules, String directives) {
    /** Throws a {@link CommandFailure} if Apache cannot give what {@code [identity]} names. */
    static ApacheSignIn of(SignIn signIn, Identity identity, boolean ajp) {
        if (signIn instanceof SignIn.Basic basic) {
            return basic(basic, identity, ajp);
        }
        String authorization =
                """
                # Gangway shows Authorization only to the routes that ask for it.
                <Location />
                    CGIPassAuth On
                </Location>
                """;
        String unset = SignIn.headerVariables(identity).stream()
                .map(name -> "RequestHeader unset "
                        + name.substring("HTTP_".length()).replace('_', '-') + "\n")
                .collect(joining());
        String nobody =
                "# Nobody is signed in. The option --auth prints the text that sets the variables of [identity].\n";
        return new ApacheSignIn(
                unset.isEmpty() ? "" : " headers",
                (ajp ? "" : authorization) + (identity.user().isPresent() ? nobody : "") + unset);
    }

    private static ApacheSignIn basic(SignIn.Basic basic, Identity identity, boolean ajp) {
        String user = identity.user().orElseThrow();
        if (!SignIn.headerVariables(identity).isEmpty() || (ajp && user.startsWith("AJP_"))) {
            throw new CommandFailure(
                    "Apache cannot put the user in the variables that [identity] names; choose names without HTTP_ or AJP_, such as SSO_USER");
        } else if (ajp && identity.groups().isPresent()) {
            throw new CommandFailure(
                    "AJP carries the user whose password Apache has checked, but no groups; use --protocol fastcgi, or remove identity.groups");
        }
        String groups =
                """
                # Give each user's groups, parted by commas, in a line like this.
                # ProxyFCGISetEnvIf "%%{REMOTE_USER} == 'ann'" %s "admin,staff"
                """;
        String naming = ajp
                ? """
                  # AJP carries the user by itself. The password is for Apache alone.
                  RequestHeader unset Authorization
                  """
                : "ProxyFCGISetEnvIf true " + user + " \"%{REMOTE_USER}\"\n"
                        + identity.groups().map(groups::formatted).orElse("");
        return new ApacheSignIn(
                ajp ? " headers" : "",
                """
                # Every visitor needs a password.
                <Location />
                    AuthType Basic
                    AuthName "Sign in"
                    AuthUserFile %s
                    Require valid-user
                </Location>
                %s"""
                        .formatted(ProxiedSite.quote(basic.passwords()), naming));
    }
}
