package dev.gangway.api.text;

/** Host names and addresses. */
public final class Hosts {
    private Hosts() {}

    /** A Host header without its port. */
    public static String withoutPort(String host) {
        int colon = host.lastIndexOf(':');
        return colon > host.lastIndexOf(']') ? host.substring(0, colon) : host;
    }

    /** The name that routes know a Host header by: in lower case, with no port and no last dot. */
    public static String name(String host) {
        String name = lowerCase(withoutPort(host));
        return name.endsWith(".") ? name.substring(0, name.length() - 1) : name;
    }

    /** The one spelling of a Host header: in lower case, and with a port only if the scheme does not imply it. */
    public static String canonical(String host, boolean secure) {
        return lowerCase(host.endsWith(secure ? ":443" : ":80") || host.endsWith(":") ? withoutPort(host) : host);
    }

    /** Only ASCII has case here: the other characters are bytes. */
    public static String lowerCase(String host) {
        char[] lower = null;
        for (int i = 0; i < host.length(); i++) {
            char c = host.charAt(i);
            if (c >= 'A' && c <= 'Z') {
                lower = lower == null ? host.toCharArray() : lower;
                lower[i] = Character.toLowerCase(c);
            }
        }
        return lower == null ? host : new String(lower);
    }

    /** A host as it stands in a URL or before a port: an IPv6 address goes in brackets. */
    public static String bracket(String host) {
        return host.indexOf(':') < 0 ? host : "[" + host + "]";
    }
}
