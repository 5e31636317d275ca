package dev.gangway.bridge.undertow;

import dev.gangway.api.text.Hosts;
import dev.gangway.api.text.IpAddresses;
import dev.gangway.api.web.Request;
import java.net.InetAddress;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.wildfly.common.net.Inet;

/** What a trusted proxy says of its client in {@code X-Forwarded-For}, {@code -Proto}, {@code -Host} and {@code -Port}. */
final class ForwardedHeaders {
    private static final Pattern HOST = Pattern.compile("(?:[\\w.-]+|\\[[\\p{XDigit}:.]+])(?::\\d{1,5})?");
    private static final Pattern ADDRESS_AND_PORT = Pattern.compile("([\\d.]+|\\[.+])(?::(\\d{1,5}))?");

    private ForwardedHeaders() {}

    /** Puts it in place of the connection's own variables. A value that is malformed changes nothing. */
    static void apply(Map<String, String> variables, Predicate<InetAddress> trusted) {
        String proxy = variables.getOrDefault("REMOTE_ADDR", "");
        int hops = followClients(variables, trusted);
        if (hops > 0) {
            variables.put(Request.PROXY_ADDRESS, proxy);
        }
        String scheme = Hosts.lowerCase(value(variables, "HTTP_X_FORWARDED_PROTO", hops));
        boolean hasScheme = scheme.equals("http") || scheme.equals("https");
        if (hasScheme) {
            variables.put("REQUEST_SCHEME", scheme);
        }
        if (scheme.equals("https")) {
            variables.put("HTTPS", "on");
        }
        String host = value(variables, "HTTP_X_FORWARDED_HOST", hops);
        boolean hasHost = !host.isEmpty() && HOST.matcher(host).matches();
        if (hasHost) {
            variables.put("HTTP_HOST", host);
            variables.put("SERVER_NAME", Hosts.withoutPort(host));
        }
        String port = value(variables, "HTTP_X_FORWARDED_PORT", hops);
        if (Ports.isPort(port)) {
            variables.put("SERVER_PORT", port);
        } else if (hasScheme || hasHost) {
            // This listener's own port means nothing to the visitor.
            variables.put(
                    "SERVER_PORT",
                    Ports.inHost(variables.getOrDefault("HTTP_HOST", ""))
                            .orElse(scheme.equals("https") ? "443" : "80"));
        }
    }

    /**
     * Each proxy adds its peer to the end of the list, so it is true from the end up to the first address that is not trusted.
     * Returns how many addresses that is.
     */
    private static int followClients(Map<String, String> variables, Predicate<InetAddress> trusted) {
        String[] clients = list(variables, "HTTP_X_FORWARDED_FOR");
        int hops = 0;
        while (hops < clients.length) {
            String client = clients[clients.length - 1 - hops].strip();
            Matcher parts = ADDRESS_AND_PORT.matcher(client);
            boolean parted = parts.matches();
            String bare = parted ? parts.group(1) : client;
            InetAddress address = IpAddresses.parse(
                            parted && bare.startsWith("[") ? bare.substring(1, bare.length() - 1) : bare)
                    .orElse(null);
            if (address == null) {
                break;
            }
            hops++;
            variables.put("REMOTE_ADDR", Inet.toOptimalString(address));
            variables.compute(
                    "REMOTE_PORT", (name, proxys) -> parted && Ports.isPort(parts.group(2)) ? parts.group(2) : null);
            if (!trusted.test(address)) {
                break;
            }
        }
        return hops;
    }

    /** Where proxies have made a list of it, the outermost trusted one's. What stands before that is the client's own. */
    private static String value(Map<String, String> variables, String name, int hops) {
        String[] values = list(variables, name);
        return values[Math.max(0, values.length - Math.max(1, hops))].strip();
    }

    private static String[] list(Map<String, String> variables, String name) {
        return variables.getOrDefault(name, "").split(",", -1);
    }
}
