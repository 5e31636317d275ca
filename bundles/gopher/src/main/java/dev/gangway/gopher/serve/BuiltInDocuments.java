package dev.gangway.gopher.serve;

import dev.gangway.api.site.Settings;
import dev.gangway.api.text.Html;
import dev.gangway.api.text.Octets;
import dev.gangway.gopher.hole.LookupResult;
import dev.gangway.gopher.hole.Target;
import dev.gangway.gopher.model.ControlCharacters;
import dev.gangway.gopher.model.GopherError;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.settings.GopherSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** The documents that a Gopher server is expected to make up. */
final class BuiltInDocuments {
    private static final Pattern FORWARDED =
            Pattern.compile("(?i)((https?|ftp|gemini|irc|gophers|newgopher|telnet)://|mailto:).+");

    private BuiltInDocuments() {}

    /** A page that sends a browser on, for clients that do not know {@code URL:} selectors. */
    static LookupResult forwarding(String url) {
        if (!FORWARDED.matcher(url).matches()) {
            return LookupResult.refused(GopherError.DENIED, "a URL: selector has a scheme that is not forwarded");
        }
        return builtIn(
                "text/html",
                """
                <!DOCTYPE html>
                <meta charset="utf-8">
                <meta http-equiv="refresh" content="1;URL=%1$s">
                <title>Leaving Gopher</title>
                <p>This link leads to <a href="%1$s">%1$s</a>.</p>
                """
                        .formatted(Html.escape(ControlCharacters.escape(url))));
    }

    static boolean isCaps(String selector) {
        return selector.equals("caps.txt") || selector.equals("/caps.txt");
    }

    /** {@code caps.txt}. "Delimeter" is how the clients spell it. */
    static LookupResult caps(GopherRequest request, String software) {
        String[] nameAndVersion = software.split("/", 2);
        List<String> lines = new ArrayList<>(List.of(
                "CAPS",
                "",
                "CapsVersion=1",
                "ExpireCapsAfter=3600",
                "PathDelimeter=/",
                "PathIdentity=.",
                "PathParent=..",
                "PathParentDouble=FALSE",
                "PathKeepPreDelimeter=FALSE",
                "ServerDefaultEncoding=UTF-8",
                "ServerSoftware=" + nameAndVersion[0],
                "ServerSoftwareVersion=" + nameAndVersion[1]));
        Settings settings = request.settings();
        GopherSettings.of(settings).tls().ifPresent(tls -> lines.add("ServerTLSPort=" + request.port()));
        GopherSettings.of(settings).admin().ifPresent(admin -> lines.add("ServerAdmin=" + admin));
        Map<String, String> about = GopherSettings.of(settings).about();
        Optional.ofNullable(about.get("Site")).ifPresent(site -> lines.add("ServerDescription=" + site));
        Optional.ofNullable(about.get("Loc")).ifPresent(place -> lines.add("ServerGeolocationString=" + place));
        return builtIn(ItemType.PLAIN_TEXT, Octets.of(String.join("\r\n", lines) + "\r\n"));
    }

    private static LookupResult builtIn(String mediaType, String octets) {
        return LookupResult.of(new Target.BuiltIn(mediaType, octets));
    }
}
