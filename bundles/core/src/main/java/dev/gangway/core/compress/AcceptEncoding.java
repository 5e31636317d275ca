package dev.gangway.core.compress;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a request's Accept-Encoding (RFC 9110, 12.5.3). */
final class AcceptEncoding {
    private static final Pattern MEMBER =
            Pattern.compile("(?i)\\s*+(gzip|x-gzip|identity|\\*)\\s*+(?:;(.*))?", Pattern.DOTALL);
    private static final Pattern WEIGHT =
            Pattern.compile("(?i)\\s*+q\\s*+=\\s*+(0(?:\\.\\d{0,3})?|1(?:\\.0{0,3})?)\\s*+");
    private static final double UNNAMED = -1;

    private AcceptEncoding() {}

    /** Whether the client takes gzip, and does not prefer plain text. A weight that is malformed counts as a refusal. */
    static boolean wantsGzip(String header) {
        if (header.isEmpty()) {
            return false;
        } else if ((header.startsWith("gzip,") || header.equals("gzip")) && header.indexOf(';') < 0) {
            // Every browser sends this form.
            return true;
        }
        double gzip = UNNAMED;
        double identity = UNNAMED;
        double others = UNNAMED;
        for (String member : header.split(",", -1)) {
            Matcher coding = MEMBER.matcher(member);
            if (coding.matches()) {
                double weight = coding.group(2) == null ? 1 : weight(coding.group(2));
                if (coding.group(1).equals("*")) {
                    others = weight;
                } else if (coding.group(1).equalsIgnoreCase("identity")) {
                    identity = weight;
                } else {
                    gzip = weight;
                }
            }
        }
        double ofGzip = gzip < 0 ? others : gzip;
        return ofGzip > 0 && ofGzip >= identity;
    }

    private static double weight(String parameter) {
        Matcher weight = WEIGHT.matcher(parameter);
        return weight.matches() ? Double.parseDouble(weight.group(1)) : 0;
    }
}
