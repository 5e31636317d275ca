package dev.gangway.console.admin;

import dev.gangway.console.shell.BundleCommands;
import dev.gangway.internal.site.Distribution;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;

/** Felix's pages have the same buttons for every bundle. This refuses those that would cut requests short for good. */
final class FixedBundleFilter extends HttpFilter {
    private static final long serialVersionUID = 1;
    private static final Pattern BUNDLE = Pattern.compile("/bundles/([^/:]+?)(?:[/:].*|\\.json|\\.html)?");
    private static final Set<String> STOPPING_ACTIONS = Set.of("stop", "update", "refresh", "uninstall");

    private final transient BundleContext context;
    private final transient Distribution distribution;

    FixedBundleFilter(BundleContext context, Distribution distribution) {
        this.context = context;
        this.distribution = distribution;
    }

    @Override
    protected void doFilter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        Optional<String> fixed = request.getMethod().equals("POST") ? fixedTarget(request) : Optional.empty();
        if (fixed.isPresent()) {
            AccessFilter.sendText(response, 409, fixed.get() + " cannot be swapped; restart the daemon instead");
        } else {
            chain.doFilter(request, response);
        }
    }

    private Optional<String> fixedTarget(HttpServletRequest request) {
        if (request.getServletPath().startsWith("/vmstat") && request.getParameter("shutdown_type") != null) {
            return Optional.of("the framework");
        }
        Matcher path = BUNDLE.matcher(request.getServletPath());
        if (!path.matches() || !STOPPING_ACTIONS.contains(String.valueOf(request.getParameter("action")))) {
            return Optional.empty();
        }
        return BundleCommands.find(context, path.group(1))
                .map(Bundle::getSymbolicName)
                .filter(distribution::isFixed);
    }
}
