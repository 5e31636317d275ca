package dev.gangway.cli;

import dev.gangway.internal.web.Identity;
import java.net.URI;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** How a front end learns who the visitor is, as {@code gangway front --auth} chooses. */
sealed interface SignIn {
    /** The front end names nobody. */
    record None() implements SignIn {}

    /** The front end asks every visitor for a password, and checks it against a file. */
    record Basic(String passwords) implements SignIn {}

    /**
     * nginx asks a service about each request.
     *
     * @param userHeader the header of the service's answer that names the user, if it is neither oauth2-proxy's nor Authelia's
     * @param groupsHeader the same for the groups
     */
    record Service(URI url, Optional<String> userHeader, Optional<String> groupsHeader) implements SignIn {}

    /** The variables of {@code [identity]} that a visitor could send as headers. */
    static List<String> headerVariables(Identity identity) {
        return Stream.concat(identity.user().stream(), identity.groups().stream())
                .filter(name -> name.startsWith("HTTP_"))
                .toList();
    }
}
