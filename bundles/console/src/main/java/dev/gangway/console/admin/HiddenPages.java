package dev.gangway.console.admin;

import java.util.Collection;
import java.util.Map;
import java.util.Set;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.hooks.service.EventListenerHook;
import org.osgi.framework.hooks.service.FindHook;
import org.osgi.framework.hooks.service.ListenerHook;

/**
 * Removes Felix's Configuration and Log Service pages: the daemon runs neither service. The Web Console's own switch for
 * that needs Config Admin, so their servlets are hidden from it instead. This must be in place before it starts.
 */
final class HiddenPages implements FindHook, EventListenerHook {
    private static final String LABEL = "felix.webconsole.label";
    private static final Set<String> HIDDEN = Set.of("configMgr", "logs");

    private HiddenPages() {}

    static void register(Registrations services) {
        HiddenPages hook = new HiddenPages();
        services.add(FindHook.class, hook);
        services.add(EventListenerHook.class, hook);
    }

    @Override
    public void find(
            BundleContext asker, String name, String filter, boolean all, Collection<ServiceReference<?>> found) {
        found.removeIf(HiddenPages::isHidden);
    }

    @Override
    public void event(ServiceEvent event, Map<BundleContext, Collection<ListenerHook.ListenerInfo>> listeners) {
        if (isHidden(event.getServiceReference())) {
            listeners.clear();
        }
    }

    private static boolean isHidden(ServiceReference<?> service) {
        return service.getProperty(LABEL) instanceof String label && HIDDEN.contains(label);
    }
}
