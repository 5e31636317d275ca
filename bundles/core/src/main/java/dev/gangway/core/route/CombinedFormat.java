package dev.gangway.core.route;

import dev.gangway.api.status.FinishedRequest;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestTarget;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.HexFormat;
import java.util.Locale;

/** The combined log format of Apache and nginx. As in nginx, a byte that could break a field is written {@code \xHH}. */
final class CombinedFormat {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("dd/MMM/yyyy:HH:mm:ss Z", Locale.US);
    private static final HexFormat HEX = HexFormat.of().withUpperCase();

    private CombinedFormat() {}

    static String line(FinishedRequest visit, ZonedDateTime time) {
        Request request = visit.request();
        String target = request.variable("REQUEST_URI");
        if (target.isEmpty()) {
            target = new RequestTarget(Percent.encodePath(request.path()), request.query()).toString();
        }
        return word(request.variable("REMOTE_ADDR")) + " - " + word(request.variable("REMOTE_USER"))
                + " [" + TIME.format(time) + "] \""
                + word(request.method()) + " " + word(target) + " " + word(request.variable("SERVER_PROTOCOL")) + "\" "
                + visit.status() + " " + visit.bytes()
                + " \"" + escape(request.variable("HTTP_REFERER"), ' ')
                + "\" \"" + escape(request.variable("HTTP_USER_AGENT"), ' ') + "\"\n";
    }

    private static String word(String octets) {
        return escape(octets, '!');
    }

    private static String escape(String octets, char lowest) {
        StringBuilder out = new StringBuilder(octets.length());
        for (int i = 0; i < octets.length(); i++) {
            char c = octets.charAt(i);
            if (c < lowest || c > '~' || c == '"' || c == '\\') {
                HEX.toHexDigits(out.append("\\x"), (byte) c);
            } else {
                out.append(c);
            }
        }
        return out.isEmpty() ? "-" : out.toString();
    }
}
