package dev.gangway.gopher.check;

import dev.gangway.api.site.Route;
import dev.gangway.api.site.Settings;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.gopher.files.Node;
import dev.gangway.gopher.hole.Hole;
import dev.gangway.gopher.hole.MapInclude;
import dev.gangway.gopher.hole.NodeRole;
import dev.gangway.gopher.maps.GphParser;
import dev.gangway.gopher.maps.MapLine;
import dev.gangway.gopher.maps.MapSyntax;
import dev.gangway.gopher.maps.TextLines;
import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.RefusedRequest;
import dev.gangway.gopher.model.Selectors;
import dev.gangway.gopher.settings.GopherSettings;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** Finds the lines of a map that do not do what they look as if they do. */
record MapCheck(Hole hole, Settings settings, Node folder, FileWarnings report) {
    /** A type and a label, and then after spaces a selector, or a selector, a host and a port. */
    private static final Pattern SPACED_LINK =
            Pattern.compile("[0-9+;<gIT]\\S.*? +(/[^\\s/]\\S*|/)( +\\S+ +\\d{1,5})? *"
                    + "|[hsdpcM][A-Z].*? +(URL:|/)\\S+( +\\S+ +\\d{1,5})? *"
                    + "|\\S.*? +URL:\\S+.*"
                    + "|[0-9gIhs]\\S.*?  +(\\S+\\.\\w{2,4}|\\S+/|\\S+\\.\\S+ +\\d{1,5}) *");

    private static final Pattern LINK_START = Pattern.compile("[01579][^\\s\\d.):,]|[gIhsdp;][A-Z]");
    private static final Pattern WRITTEN_TAB = Pattern.compile("\\S.*(\\\\t|<TAB>|<tab>)(/|URL:).*");
    private static final String KNOWN_TYPES = "0123456789+:;<gITihsdpcMPrXw";
    private static final String AS_TEXT = "if it is text, put a space in front";

    void check(Node map) throws IOException {
        MapSyntax syntax = NodeRole.syntax(map, hole.tree().like()).orElseThrow();
        List<String> lines = TextLines.of(map.read(), hole.tree().settings().legacyCharset());
        for (int number = 1; number <= lines.size(); number++) {
            String line = lines.get(number - 1);
            MapLine parsed = syntax.parse(line);
            if (parsed == MapLine.Word.STOP || parsed == MapLine.Word.LISTING) {
                boolean more = lines.stream().skip(number).anyMatch(rest -> !rest.isBlank() && !rest.startsWith("#"));
                if (more || line.strip().length() > 1) {
                    report.warn(
                            number,
                            "the map ends at this \"" + line.charAt(0) + "\", so what follows is not shown",
                            AS_TEXT);
                }
                return;
            } else if (line.indexOf(0) >= 0) {
                report.warn(number, "this is not text in an encoding that can be told", "save the map as UTF-8");
                return;
            } else if (syntax == MapSyntax.GOPHERMAP) {
                checkGophermap(number, line, parsed);
            } else if (parsed instanceof MapLine.Show show && syntax == MapSyntax.BUCKTOOTH) {
                checkItem(number, line, show.item());
            } else if (parsed instanceof MapLine.Show show) {
                checkGph(number, line, show.item());
            }
        }
    }

    private void checkGophermap(int number, String line, MapLine parsed) throws IOException {
        if (parsed == MapLine.Word.USERS && GopherSettings.of(settings).users().isEmpty()) {
            report.warn(
                    number,
                    "lists of users need gopher.users, so this line is left out",
                    "set it like \"/home/*/public_gopher\"; " + AS_TEXT);
        } else if (line.startsWith("%")) {
            report.warn(number, "lists of virtual hosts are not made, so this line is left out", AS_TEXT);
        } else if (line.startsWith(":") && parsed == MapLine.Word.NOTHING) {
            report.warn(number, "this is not \":extension=type\", so it is left out", AS_TEXT);
        } else if (parsed instanceof MapLine.Hide hide
                && hole.tree().entry(folder, hide.name()).isEmpty()) {
            report.warn(number, "this line hides a file, but there is none of that name", AS_TEXT);
        } else if (parsed instanceof MapLine.Include include
                && MapInclude.of(hole.tree(), folder, include.target()) instanceof MapInclude.Invalid invalid) {
            report.warn(number, invalid.cause(), invalid.remedy());
        } else if (parsed instanceof MapLine.Show show) {
            checkItem(number, line, show.item());
        }
    }

    private void checkItem(int number, String line, Item item) throws IOException {
        String[] fields = line.split("\t", -1);
        if (fields.length == 1
                && line.length() < 1_000
                && (SPACED_LINK.matcher(line).matches() || endsInFileName(line))) {
            report.warn(
                    number,
                    "this looks like a link with spaces for a tab, so it is shown as text",
                    "put a tab between its fields");
        } else if (fields.length == 1 && WRITTEN_TAB.matcher(line).matches()) {
            report.warn(
                    number,
                    "the tab is spelled out, so this link is shown as text",
                    "put a real tab between its fields");
        } else if (KNOWN_TYPES.indexOf(item.type()) < 0) {
            report.warn(
                    number,
                    "the tab makes this a link of type \"" + item.type() + "\", which no client knows",
                    "start it with a type, such as 0 or 1; if it is text, replace the tab with spaces");
        } else if (!item.isText() && fields.length > 3 && !fields[3].isBlank() && item.port() == 0) {
            report.warn(
                    number,
                    "\"" + Octets.text(fields[3]) + "\" is not a port",
                    "write the label, the selector, the host and the port, with one tab between them");
        } else if (item.host().contains("/")) {
            report.warn(
                    number,
                    "a path stands where the host belongs",
                    "put only one tab between the label and the selector");
        } else {
            checkLink(number, item);
        }
    }

    /** {@code 1Subdir subdir} has nothing of a link about it, but that its last words name something that is there. */
    private boolean endsInFileName(String line) throws IOException {
        String text = line.stripTrailing();
        if (!LINK_START.matcher(text).lookingAt()) {
            return false;
        }
        for (int space = text.indexOf(' '); space > 0; space = text.indexOf(' ', space + 1)) {
            String rest = text.substring(space + 1);
            if (!rest.matches("[./]*|[?].*")
                    && hole.refusalOf(Selectors.resolve(folder.path(), rest)).isEmpty()) {
                return true;
            }
        }
        return false;
    }

    private void checkGph(int number, String line, Item item) throws IOException {
        if (item.isText() && line.matches("\\[[^i|]\\|.*")) {
            report.warn(number, "this link is shown as text", "write it as [type|label|path|host|port]");
            return;
        }
        if (!GphParser.afterLink(line).isEmpty()) {
            report.warn(
                    number, "the text after this link is not shown", "put it in the label, or on a line of its own");
        }
        checkLink(number, item);
    }

    private void checkLink(int number, Item written) throws IOException {
        String selector = written.under(folder.path()).selector();
        String path = Percent.decode(Selectors.path(selector));
        Optional<Route> route =
                settings.routes().find(GopherSettings.of(settings).host().orElse(""), path);
        if (!written.isLocal()
                || path.equals("/caps.txt")
                || route.filter(Route::gopher).isPresent()) {
            return;
        }
        Optional<RefusedRequest> refusal = hole.refusalOf(selector);
        if (refusal.isPresent()) {
            boolean webOnly =
                    route.filter(each -> !each.path().segments().isEmpty()).isPresent();
            report.warn(
                    number,
                    "nothing is served at " + Octets.text(selector),
                    webOnly
                            ? "set gopher = true on its route"
                            : written.selector().contains("://")
                                    ? "put URL: in front of the address"
                                    : remedy(refusal.get()));
        }
    }

    /** If something is there, the refusal says what is wrong with it. */
    private static String remedy(RefusedRequest refusal) {
        String message = String.valueOf(refusal.getMessage());
        return message.startsWith("/")
                ? "it " + message.substring(message.indexOf(": ") + 2)
                : "correct the selector, or put a world-readable file there";
    }
}
