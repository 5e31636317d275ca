package dev.gangway.core.deploy;

import static java.util.stream.Collectors.joining;

import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.component.runtime.dto.ComponentConfigurationDTO;
import org.osgi.service.component.runtime.dto.ComponentDescriptionDTO;

/** A bundle starts even when its components do not. This asks Declarative Services how they fared. */
public record ComponentCheck(ServiceComponentRuntime runtime) {
    /**
     * Returns how many components of {@code bundle} run by themselves, once it has seen that none failed.
     *
     * @param mayWait whether one may be waiting for a service, because the daemon is not all up
     */
    int check(Bundle bundle, boolean mayWait) throws BadJar {
        Collection<ComponentDescriptionDTO> components = runtime.getComponentDescriptionDTOs(bundle);
        for (ComponentDescriptionDTO component : components) {
            // One whose class is missing has no outcome at all.
            try {
                bundle.loadClass(component.implementationClass);
            } catch (ClassNotFoundException | LinkageError e) {
                throw failed(component, e.toString());
            }
            if (component.configurationPolicy.equals("require") && runtime.isComponentEnabled(component)) {
                throw new BadJar(
                        "the component " + component.name
                                + " waits for a configuration, and Gangway has no Config Admin",
                        "make its configuration policy optional, and configure it with env");
            }
        }
        List<ComponentConfigurationDTO> outcomes = components.stream()
                .flatMap(component -> runtime.getComponentConfigurationDTOs(component).stream())
                .toList();
        for (ComponentConfigurationDTO outcome : outcomes) {
            if (outcome.state == ComponentConfigurationDTO.FAILED_ACTIVATION) {
                throw failed(outcome.description, gist(outcome.failure));
            }
        }
        for (ComponentConfigurationDTO outcome : outcomes) {
            if (outcome.state == ComponentConfigurationDTO.UNSATISFIED_REFERENCE && !mayWait) {
                String references = Stream.of(outcome.unsatisfiedReferences)
                        .map(reference -> reference.name)
                        .collect(joining(", "));
                throw BadJar.forNow(
                        "the component " + outcome.description.name + " lacks a service for " + references,
                        isOutOfSight(bundle, outcome)
                                ? "its provider uses another version of the service's package, so deploy builds of both for one version"
                                : "deploy the bundle that provides it");
            }
        }
        return (int) components.stream()
                .filter(component -> component.factory == null && runtime.isComponentEnabled(component))
                .count();
    }

    /** Whether a service that a component lacks is there, with a class of the same name from another bundle. */
    private static boolean isOutOfSight(Bundle bundle, ComponentConfigurationDTO outcome) {
        List<String> lacking = Stream.of(outcome.unsatisfiedReferences)
                .map(reference -> reference.name)
                .toList();
        return Stream.of(outcome.description.references)
                .filter(reference -> lacking.contains(reference.name))
                .anyMatch(reference -> Stream.ofNullable(allServices(bundle, reference.interfaceName))
                        .flatMap(Stream::of)
                        .anyMatch(service -> !service.isAssignableTo(bundle, reference.interfaceName)));
    }

    private static ServiceReference<?> @Nullable [] allServices(Bundle bundle, String type) {
        try {
            return bundle.getBundleContext().getAllServiceReferences(type, null);
        } catch (InvalidSyntaxException e) {
            throw new IllegalStateException("no filter was given", e);
        }
    }

    /** Returns the classes of a bundle's components. */
    Stream<String> classes(Bundle bundle) {
        return runtime.getComponentDescriptionDTOs(bundle).stream()
                .filter(runtime::isComponentEnabled)
                .map(component -> component.implementationClass);
    }

    private static BadJar failed(ComponentDescriptionDTO component, String cause) {
        return new BadJar("the component " + component.name + " failed (" + cause + ")", "mend it");
    }

    /** The last cause in a stack trace. */
    public static String gist(String trace) {
        return trace.lines()
                .reduce((gist, line) -> line.startsWith("Caused by: ") ? line.substring("Caused by: ".length()) : gist)
                .orElse("");
    }
}
