package dev.gangway.pgi.page;

import dev.gangway.api.web.Response;
import dev.gangway.internal.web.Identity;
import dev.gangway.pgi.guard.PrivateResponse;
import dev.gangway.pgi.session.VisitorSession;
import dev.gangway.pgi.wire.Freshness;
import dev.gangway.pgi.wire.Varying;
import java.util.List;

/**
 * Whom a cache further out may give an output to. Such a cache cannot see whom the front end has named, nor the language that a session has chosen.
 *
 * @param byLanguage whether the output is only for those who send the same Accept-Language
 * @param isPrivate whether it is only for this visitor
 */
record Audience(boolean byLanguage, boolean isPrivate) {
    static final Audience EVERYONE = new Audience(false, false);

    /** Tells whether every output for this visitor has the audience {@link #EVERYONE}, which spares most requests the work of {@link #of}. */
    static boolean isEveryone(VisitorSession visitor) {
        return visitor.namedPreferons().isEmpty() && visitor.language().isEmpty();
    }

    /**
     * Works out the audience of an output.
     *
     * @param forAllUsers whether the output is meant for other users too, unless its Vary says otherwise
     * @param knowsLanguage whether its source may have used the visitor's language
     */
    static Audience of(VisitorSession visitor, Freshness said, boolean forAllUsers, boolean knowsLanguage) {
        boolean byLanguage = knowsLanguage && visitor.language().isPresent();
        boolean byUser =
                !visitor.namedPreferons().isEmpty() && (!forAllUsers || variesByUser(said, visitor.identity()));
        return new Audience(byLanguage, byUser || (byLanguage && !visitor.hasLanguageOfHeader()));
    }

    /** By now Cookie stands in Vary for PGI-Preferons, and a named user may have no cookie. */
    private static boolean variesByUser(Freshness said, Identity identity) {
        for (String name : said.vary()) {
            if (name.equalsIgnoreCase("Cookie") || identity.comesInHeader(name)) {
                return true;
            }
        }
        return false;
    }

    /** Returns a response that has the output's own headers, amended so that it reaches nobody else. */
    Response restrict(Response response) {
        Response varied = byLanguage ? Varying.by(List.of("Accept-Language"), response) : response;
        return isPrivate ? PrivateResponse.of(varied) : varied;
    }
}
