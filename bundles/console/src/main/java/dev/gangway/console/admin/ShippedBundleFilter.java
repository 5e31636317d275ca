package dev.gangway.console.admin;

import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.web.Failure;
import dev.gangway.console.shell.BundleCommands;
import dev.gangway.console.shell.BundleRules;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.Part;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceReference;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.component.runtime.dto.ComponentDescriptionDTO;

/** Felix's pages treat every bundle alike. This filter refuses the requests that would leave the daemon needing a restart. */
final class ShippedBundleFilter extends HttpFilter {
    private static final long serialVersionUID = 1;
    private static final Set<String> SWAPPING_ACTIONS = Set.of("stop", "update", "refresh");

    private final transient BundleContext context;
    private final transient BundleRules rules;

    ShippedBundleFilter(BundleContext context, BundleRules rules) {
        this.context = context;
        this.rules = rules;
    }

    @Override
    protected void doFilter(HttpServletRequest request, HttpServletResponse response, FilterChain chain)
            throws IOException, ServletException {
        try {
            if (request.getMethod().equals("POST")) {
                check(request);
            }
        } catch (Failure refusal) {
            AccessFilter.sendText(response, refusal.status(), refusal.getMessage());
            return;
        }
        chain.doFilter(request, response);
    }

    private void check(HttpServletRequest request) throws IOException, ServletException {
        List<String> path =
                List.of(request.getServletPath().replaceFirst("\\.json$", "").split("/", -1));
        String page = path.size() < 2 ? "" : path.get(1);
        String last = path.get(path.size() - 1);
        if (page.startsWith("vmstat")) {
            checkFramework(request);
        } else if (page.startsWith("bundles")) {
            checkBundle(request, last);
        } else if (page.startsWith("components") && action(request).equals("disable")) {
            checkComponent(path, last);
        }
    }

    private static String action(HttpServletRequest request) {
        return requireNonNullElse(request.getParameter("action"), "");
    }

    /** System Information takes a POST with any other action than these two as the order to stop the framework. */
    private static void checkFramework(HttpServletRequest request) {
        if (!Set.of("gc", "setStartLevel").contains(action(request))) {
            throw new Failure(409, "the framework cannot be swapped; restart the daemon instead");
        } else if (request.getParameter("bundleStartLevel") != null) {
            throw new Failure(
                    409, "the start level of new bundles cannot be changed, or no jar in deploy/ would start");
        }
    }

    private void checkBundle(HttpServletRequest request, String target) throws IOException, ServletException {
        String action = action(request);
        if (action.equals("uninstall")) {
            nameOf(target).ifPresent(rules::checkUninstall);
        } else if (SWAPPING_ACTIONS.contains(action)) {
            nameOf(target).ifPresent(rules::checkSwap);
        } else if (action.equals("install")) {
            Optional.ofNullable(request.getParameter("uploadid"))
                    .flatMap(this::nameOf)
                    .ifPresent(rules::checkSwap);
            for (Part part : request.getParts()) {
                if (part.getName().equals("bundlefile")) {
                    nameIn(part).flatMap(this::nameOf).ifPresent(rules::checkSwap);
                }
            }
        }
    }

    /** Felix names a bundle by its id, by its symbolic name, or by that name with a colon and a version. */
    private Optional<String> nameOf(String target) {
        String idOrName = target.equals(Constants.SYSTEM_BUNDLE_SYMBOLICNAME) ? "0" : target.replaceFirst(":.*", "");
        return BundleCommands.find(context, plainNumber(idOrName)).map(Bundle::getSymbolicName);
    }

    /** Felix reads {@code 007} and {@code +7} as the id 7. */
    private static String plainNumber(String text) {
        try {
            return Long.toString(Long.parseLong(text));
        } catch (NumberFormatException aName) {
            return text;
        }
    }

    /** An upload takes the place of the bundle that has its symbolic name. */
    private static Optional<String> nameIn(Part upload) throws IOException {
        try (ZipInputStream jar = new ZipInputStream(upload.getInputStream())) {
            for (ZipEntry entry = jar.getNextEntry(); entry != null; entry = jar.getNextEntry()) {
                if (entry.getName().equalsIgnoreCase(JarFile.MANIFEST_NAME)) {
                    return Optional.ofNullable(
                                    new Manifest(jar).getMainAttributes().getValue(Constants.BUNDLE_SYMBOLICNAME))
                            .map(header -> header.replaceFirst(";.*", "").strip());
                }
            }
        }
        return Optional.empty();
    }

    /** Felix names a component by its id, or by a path that has its name as one segment. */
    private void checkComponent(List<String> path, String last) {
        ServiceReference<ServiceComponentRuntime> service = context.getServiceReference(ServiceComponentRuntime.class);
        ServiceComponentRuntime runtime = context.getService(service);
        String id = plainNumber(last);
        try {
            for (ComponentDescriptionDTO component : runtime.getComponentDescriptionDTOs()) {
                if (path.contains(component.name)
                        || runtime.getComponentConfigurationDTOs(component).stream()
                                .anyMatch(instance -> id.equals(Long.toString(instance.id)))) {
                    rules.checkDisable(component.name, component.bundle.symbolicName);
                }
            }
        } finally {
            context.ungetService(service);
        }
    }
}
