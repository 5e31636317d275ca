package dev.gangway.api.text;

/** Host names and addresses. */
public final class Hosts {
    private Hosts() {}

    /** A host as it stands in a URL or before a port: an IPv6 address goes in brackets. */
    public static String bracket(String host) {
        return host.indexOf(':') < 0 ? host : "[" + host + "]";
    }
}
