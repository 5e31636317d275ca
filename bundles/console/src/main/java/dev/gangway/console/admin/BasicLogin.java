package dev.gangway.console.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gangway.api.text.IpAddresses;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.net.InetAddress;
import java.security.MessageDigest;
import java.util.Base64;
import org.apache.felix.webconsole.spi.SecurityProvider;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Basic authentication (RFC 7617) for the one user, {@code admin}. */
record BasicLogin(Password password, LoginThrottle throttle) implements SecurityProvider {
    private static final Logger LOG = LoggerFactory.getLogger(BasicLogin.class);
    private static final String USER = "admin";
    private static final String SCHEME = "Basic ";

    @Override
    public @Nullable Object authenticate(HttpServletRequest request, HttpServletResponse response) {
        String header = request.getHeader("Authorization");
        if (header != null) {
            LoginThrottle.Outcome outcome = attempt(request, header);
            if (outcome == LoginThrottle.Outcome.RIGHT) {
                return USER;
            }
            // Connections are limited, and a guesser must queue for one like everybody else.
            response.setHeader("Connection", "close");
            if (outcome == LoginThrottle.Outcome.THROTTLED) {
                sendThrottled(response);
                return null;
            } else if (outcome == LoginThrottle.Outcome.WRONG) {
                LOG.warn("the console refused a wrong password from {}", request.getRemoteAddr());
            }
        }
        response.setStatus(401);
        response.setHeader("WWW-Authenticate", "Basic realm=\"Gangway\", charset=\"UTF-8\"");
        return null;
    }

    private LoginThrottle.Outcome attempt(HttpServletRequest request, String header) {
        // Jetty puts an IPv6 address in brackets, and may add its zone.
        InetAddress from = IpAddresses.parse(request.getRemoteAddr().replaceAll("[\\[\\]]|%.*", ""))
                .orElse(InetAddress.getLoopbackAddress());
        return throttle.attempt(from, header, () -> password.current()
                .filter(right -> matches(header, right))
                .isPresent());
    }

    private static void sendThrottled(HttpServletResponse response) {
        response.setHeader("Retry-After", Long.toString(LoginThrottle.WINDOW.toSeconds()));
        try {
            AccessFilter.sendText(response, 429, "too many wrong passwords have come from this address; wait a minute");
        } catch (IOException gone) {
            LOG.debug("a throttled client has left", gone);
        }
    }

    /** The time that it takes depends only on what the caller sent. */
    private static boolean matches(String header, String password) {
        byte[] expected = Base64.getEncoder().encode((USER + ":" + password).getBytes(UTF_8));
        return header.regionMatches(true, 0, SCHEME, 0, SCHEME.length())
                && MessageDigest.isEqual(
                        header.substring(SCHEME.length()).strip().getBytes(UTF_8), expected);
    }

    @Override
    public boolean authorize(Object user, String role) {
        return true;
    }

    /** There is no session to end. Felix goes on to make the browser forget the password. */
    @Override
    public void logout(HttpServletRequest request, HttpServletResponse response) {}
}
