package dev.gangway.simulation;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Loop;
import dev.gangway.api.io.Subscription;
import dev.gangway.api.process.Launcher;
import dev.gangway.api.site.SettingsReader;
import dev.gangway.backend.Backends;
import dev.gangway.backend.RootCheck;
import dev.gangway.backend.settings.BackendRouteKind;
import dev.gangway.core.admission.SiteAdmission;
import dev.gangway.core.compress.Compression;
import dev.gangway.core.files.FilesRouteKind;
import dev.gangway.core.files.SourceCheck;
import dev.gangway.core.files.StaticFiles;
import dev.gangway.core.route.ActiveRequests;
import dev.gangway.core.route.ClientRates;
import dev.gangway.core.route.Handlers;
import dev.gangway.core.route.SiteRouter;
import dev.gangway.core.settings.SettingsOwners;
import dev.gangway.internal.site.Sockets;
import dev.gangway.pgi.PgiEngine;
import dev.gangway.pgi.settings.PageRouteKind;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.ServiceRegistration;

/**
 * Puts the daemon's components together as Declarative Services would. It is the only class of the simulation that names them.
 *
 * <p>A component is made by its longest constructor, which is the one that takes a clock, with arguments chosen by their types. Its
 * {@code add} and {@code remove} methods are told of the services that come and go. They are not public, so this takes reflection.
 */
final class Wiring {
    private static final Map<String, Class<?>> SWAPPABLE = Map.of("pgi", PgiEngine.class, "backend", Backends.class);

    private final List<Object> services = new ArrayList<>();
    private final List<Object> components = new ArrayList<>();

    static SettingsOwners settingsOwners(SettingsReader scripted) {
        PageRouteKind pages = new PageRouteKind();
        BackendRouteKind backends = new BackendRouteKind();
        return new SettingsOwners(List.of(pages, backends, new FilesRouteKind()), List.of(pages, backends, scripted));
    }

    /** {@code simulated} are the services that stand in for the machine, such as the store, the disk and the clock. */
    Wiring(Object... simulated) {
        services.addAll(List.of(simulated));
        services.add(proxy(
                Launcher.class,
                Map.of(
                        "onShortage",
                        arguments -> (Subscription) () -> {},
                        "obstacleToWarming",
                        arguments -> completedFuture(Optional.empty()))));
        services.add(proxy(Sockets.class, Map.of("loop", arguments -> service(Loop.class))));
        services.add(proxy(BundleContext.class, Map.of("registerService", arguments -> register(arguments[1]))));
        Stream.of(
                        ActiveRequests.class,
                        Handlers.class,
                        ClientRates.class,
                        SiteAdmission.class,
                        Compression.class,
                        SiteRouter.class,
                        StaticFiles.class,
                        SourceCheck.class,
                        Backends.class,
                        RootCheck.class,
                        PgiEngine.class)
                .forEach(this::start);
        service(ActiveRequests.class).open();
    }

    <T> T service(Class<T> type) {
        return services(type).findFirst().orElseThrow(() -> new AssertionError("The simulation has no " + type + "."));
    }

    <T> Stream<T> services(Class<T> type) {
        return services.stream().filter(type::isInstance).map(type::cast);
    }

    /** Does the work that the engine's own thread does in the daemon. */
    void tidy() {
        services(PgiEngine.class).forEach(engine -> call(engine, "tidy"));
    }

    void start(String bundle) {
        start(SWAPPABLE.get(bundle));
    }

    void stop(String bundle) {
        deactivate(service(SWAPPABLE.get(bundle)));
    }

    void stopAll() {
        while (!components.isEmpty()) {
            deactivate(components.get(components.size() - 1));
        }
    }

    private void start(Class<?> type) {
        Constructor<?> constructor = Collections.max(
                List.of(type.getDeclaredConstructors()), Comparator.comparingInt(Constructor::getParameterCount));
        constructor.setAccessible(true);
        Object component = reflect(() -> constructor.newInstance(
                Stream.of(constructor.getParameterTypes()).map(this::service).toArray()));
        services.forEach(service -> tell(component, "add", service));
        components.forEach(other -> tell(other, "add", component));
        components.add(component);
        services.add(component);
    }

    private void deactivate(Object component) {
        components.remove(component);
        services.remove(component);
        components.forEach(other -> tell(other, "remove", component));
        call(component, "deactivate");
    }

    private Object register(Object service) {
        services.add(service);
        return proxy(ServiceRegistration.class, Map.of("unregister", arguments -> services.remove(service)));
    }

    private static void tell(Object component, String verb, Object service) {
        Bundle bundle = proxy(Bundle.class, Map.of("getSymbolicName", arguments -> service.getClass()
                .getPackageName()));
        Object reference = proxy(ServiceReference.class, Map.of("getBundle", arguments -> bundle));
        for (Method method : component.getClass().getDeclaredMethods()) {
            Class<?>[] types = method.getParameterTypes();
            if (types.length > 0
                    && method.getName().startsWith(verb)
                    && types[0].isInterface()
                    && types[0].isInstance(service)) {
                call(component, method.getName(), Arrays.copyOf(new Object[] {service, reference}, types.length));
            }
        }
    }

    /** Calls the component's method of that name, if it has one. */
    private static void call(Object component, String name, Object... arguments) {
        for (Method method : component.getClass().getDeclaredMethods()) {
            if (method.getName().equals(name)) {
                method.setAccessible(true);
                reflect(() -> method.invoke(component, arguments));
            }
        }
    }

    private static Object reflect(Callable<Object> call) {
        try {
            return call.call();
        } catch (Exception e) {
            throw new AssertionError("A component of the simulation has failed.", e);
        }
    }

    /** An object that has only the given methods of an interface. */
    private static <T> T proxy(Class<T> type, Map<String, Function<Object[], Object>> methods) {
        return type.cast(
                Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, (self, method, arguments) -> {
                    if (!methods.containsKey(method.getName())) {
                        throw new AssertionError("The simulation has no " + method + ".");
                    }
                    return methods.get(method.getName()).apply(arguments);
                }));
    }
}
