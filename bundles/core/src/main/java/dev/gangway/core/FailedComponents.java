package dev.gangway.core;

import dev.gangway.api.web.Failure;
import dev.gangway.core.deploy.ComponentCheck;
import java.util.Comparator;
import java.util.Optional;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.component.runtime.dto.ComponentConfigurationDTO;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A bundle starts even when its components do not. A daemon that lacks one must not be taken for whole. */
final class FailedComponents {
    private static final Logger LOG = LoggerFactory.getLogger(FailedComponents.class);
    private static final String EXPLAINED = Failure.class.getName() + ": ";

    private FailedComponents() {}

    /** Why a component has failed, in one line. The others usually fail because of the one that says why. */
    static Optional<String> first(ServiceComponentRuntime runtime) {
        return runtime.getComponentDescriptionDTOs().stream()
                .flatMap(component -> runtime.getComponentConfigurationDTOs(component).stream())
                .filter(outcome -> outcome.state == ComponentConfigurationDTO.FAILED_ACTIVATION)
                .min(Comparator.comparing(outcome -> !outcome.failure.contains(EXPLAINED)))
                .map(FailedComponents::explain);
    }

    private static String explain(ComponentConfigurationDTO outcome) {
        LOG.debug("{} failed: {}", outcome.description.name, outcome.failure);
        String cause = ComponentCheck.gist(outcome.failure);
        return cause.startsWith(EXPLAINED)
                ? cause.substring(EXPLAINED.length())
                : outcome.description.name + " did not start (" + cause
                        + "); see that the installation is whole, or set GANGWAY_LOG=debug for more";
    }
}
