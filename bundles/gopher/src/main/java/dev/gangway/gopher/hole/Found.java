package dev.gangway.gopher.hole;

import dev.gangway.gopher.model.Form;
import dev.gangway.gopher.model.Refusal;
import dev.gangway.gopher.model.Refused;
import java.util.Optional;

/** The outcome of looking a selector up: its target, and the questions that must be answered first. */
public record Found(Target target, Optional<Form> form) {
    public static Found of(Target target) {
        return new Found(target, Optional.empty());
    }

    public static Found barred(Refusal refusal, String message) {
        return of(new Target.Barred(new Refused(refusal, message)));
    }

    public boolean isMissing() {
        return target instanceof Target.Barred barred && barred.why().refusal() == Refusal.NOT_FOUND;
    }

    /** Whether it is a document, as can be told without running anything. */
    public boolean isDocument() {
        return target instanceof Target.Held || target instanceof Target.Large || target instanceof Target.Made;
    }

    /** Whether only running it can tell what it is. */
    public boolean isGenerated() {
        return target instanceof Target.Program || target instanceof Target.Routed;
    }

    public boolean isSearch() {
        return target instanceof Target.Program program && program.isSearch();
    }
}
