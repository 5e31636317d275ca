package dev.gangway.core.route;

import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestTarget;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/** The program that a FastCGI front end names, as {@link Octets}. No other listener sets these variables. */
final class NamedScript {
    /** What Apache's mod_proxy_fcgi leaves in front of the file's name. */
    private static final Pattern PROXY_PREFIX = Pattern.compile("^proxy:[a-z]+://[^/]*");

    private NamedScript() {}

    /** SCRIPT_FILENAME, else DOCUMENT_ROOT with SCRIPT_NAME; empty if there is neither. */
    static String of(Request request) {
        String file = request.variable("SCRIPT_FILENAME");
        if (!file.isEmpty()) {
            return file.startsWith("proxy:") ? PROXY_PREFIX.matcher(file).replaceFirst("") : file;
        }
        String root = request.variable("DOCUMENT_ROOT");
        return root.isEmpty() ? "" : root + request.variable("SCRIPT_NAME");
    }

    /** The name, if it is spelled as lying under one of {@code roots}. */
    static Optional<String> under(List<Path> roots, Request request) {
        if (roots.isEmpty()) {
            return Optional.empty();
        }
        String name = of(request);
        if (!name.startsWith("/") || name.indexOf(0) >= 0 || repeatsPath(name, request.path())) {
            return Optional.empty();
        }
        Path file = Octets.path(name).normalize();
        return roots.stream().anyMatch(file::startsWith) ? Optional.of(name) : Optional.empty();
    }

    /** Under ProxyPass the "file" is only the URL again, or its end, so a visitor could have chosen it. */
    private static boolean repeatsPath(String name, String path) {
        return path.endsWith(name)
                || path.endsWith(Percent.decode(RequestTarget.parse(name).path()));
    }
}
