package dev.gangway.console.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.gangway.console.pages.Pages;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Set;
import org.osgi.service.servlet.whiteboard.Preprocessor;

/** Sees every request on the admin listener first, those for Felix's own pages too. */
final class AccessFilter extends HttpFilter implements Preprocessor {
    private static final long serialVersionUID = 1;
    private static final Set<String> ENTRY_PATHS = Set.of("/", "/system/console", "/system/console/");

    /** Felix's pages need inline scripts and eval. Nothing may come from, go to or frame another origin. */
    private static final String POLICY = "default-src 'self' 'unsafe-inline' 'unsafe-eval' data:; "
            + "form-action 'self'; frame-ancestors 'none'; base-uri 'none'; object-src 'none'";

    @Override
    protected void doFilter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        response.setHeader("Content-Security-Policy", POLICY);
        response.setHeader("X-Content-Type-Options", "nosniff");
        response.setHeader("Referrer-Policy", "same-origin");
        if (CrossSite.is(name -> requireNonNullElse(request.getHeader(name), ""))) {
            sendText(response, 403, "this request comes from another site; type the console's address in yourself");
        } else if (ENTRY_PATHS.contains(request.getRequestURI())) {
            response.setStatus(302);
            response.setHeader("Location", Pages.HOME);
        } else {
            chain.doFilter(request, response);
        }
    }

    static void sendText(HttpServletResponse response, int status, String line) throws IOException {
        response.setStatus(status);
        response.setContentType("text/plain; charset=utf-8");
        response.setHeader("Cache-Control", "no-store");
        response.getOutputStream().write((line + "\n").getBytes(UTF_8));
    }
}
