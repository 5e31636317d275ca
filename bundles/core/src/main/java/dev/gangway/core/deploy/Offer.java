package dev.gangway.core.deploy;

import dev.gangway.core.deploy.Installer.Running;
import dev.gangway.internal.status.Deployment;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.osgi.framework.Bundle;

/** What a file in the deploy folder holds now: a jar, a reason to refuse it, or both if it is worth another try. */
record Offer(Path file, Optional<Jar> jar, Optional<BadJar> refusal, Instant since) {

    static Offer of(Jar jar) {
        return new Offer(jar.source(), Optional.of(jar), Optional.empty(), Instant.now());
    }

    /** Why it is refused, or else the flaw with which it runs. */
    Optional<BadJar> fault(Map<String, Running> running) {
        return refusal.or(() -> own(running).flatMap(Running::flaw));
    }

    private Optional<Running> own(Map<String, Running> running) {
        return running.values().stream()
                .filter(each -> each.jar().source().equals(file))
                .findFirst();
    }

    /** What has become of it, given what runs under each name. Nothing, while it is on trial. */
    Optional<Deployment> describe(Map<String, Running> running, Function<Running, Optional<String>> warning) {
        Optional<Running> own = own(running);
        Optional<Running> rival = jar.map(Jar::name).map(running::get);
        if (refusal.isPresent()) {
            return Optional.of(
                    deployment(Deployment.State.REFUSED, own, refusal.get().reason()));
        } else if (own.isPresent()) {
            return Optional.of(deployment(
                    own.get().bundle().getState() == Bundle.ACTIVE ? Deployment.State.LIVE : Deployment.State.STOPPED,
                    own,
                    Installer.isSwappable(own.get().jar().name())
                            ? "in place of the shipped bundle"
                            : fault(running)
                                    .map(BadJar::reason)
                                    .or(() -> own.flatMap(warning))
                                    .orElse("")));
        }
        return rival.map(winner -> deployment(
                Deployment.State.SUPERSEDED, own, "by " + winner.jar().source().getFileName()));
    }

    private Deployment deployment(Deployment.State state, Optional<Running> own, String detail) {
        return new Deployment(
                String.valueOf(file.getFileName()),
                state,
                since,
                own.map(each -> each.jar().toString()).orElse(""),
                own.map(Running::portlets).orElse(List.of()),
                detail);
    }
}
