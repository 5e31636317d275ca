package dev.gangway.core;

import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.site.Checker;
import dev.gangway.api.site.Problem;
import dev.gangway.api.site.Settings;
import dev.gangway.core.settings.OwnerFailure;
import java.util.List;
import java.util.function.Function;
import org.osgi.framework.BundleContext;
import org.osgi.util.tracker.ServiceTracker;

/** Every {@link Checker} that is registered at the moment, as one. */
record Checkers(BundleContext context) implements Checker {
    @Override
    public List<Problem> checkSettings(Settings settings) {
        return askEach(checker -> checker.checkSettings(settings));
    }

    @Override
    public List<Problem> checkContent(Settings settings) {
        return askEach(checker -> checker.checkContent(settings));
    }

    private List<Problem> askEach(Function<Checker, List<Problem>> question) {
        var checkers = new ServiceTracker<Checker, Checker>(context, Checker.class, null);
        checkers.open();
        try {
            return checkers.getTracked().entrySet().stream()
                    .flatMap(checker -> OwnerFailure.guard(
                            requireNonNullElse(checker.getKey().getBundle(), context.getBundle()),
                            () -> question.apply(checker.getValue()))
                            .stream())
                    .toList();
        } catch (OwnerFailure failure) {
            return List.of(failure.problem());
        } finally {
            checkers.close();
        }
    }
}
