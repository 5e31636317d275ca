package dev.gangway.gopher.hole;

import dev.gangway.gopher.model.AskForm;
import dev.gangway.gopher.model.GopherError;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.model.RefusedRequest;
import java.util.Optional;

/** The outcome of looking a selector up: its target, and the questions that must be answered first. */
public record LookupResult(Target target, Optional<AskForm> form) {
    public static LookupResult of(Target target) {
        return new LookupResult(target, Optional.empty());
    }

    public static LookupResult refused(GopherError error, String message) {
        return of(new Target.Refused(new RefusedRequest(error, message)));
    }

    public boolean isMissing() {
        return target instanceof Target.Refused refused && refused.why().error() == GopherError.NOT_FOUND;
    }

    /** Whether it is a document, as can be told without running anything. */
    public boolean isDocument() {
        return (target instanceof Target.SmallFile small && !small.mediaType().equals(ItemType.GOPHER_MENU))
                || target instanceof Target.LargeFile
                || target instanceof Target.BuiltIn;
    }

    /** Whether only running it can tell what it is. */
    public boolean isGenerated() {
        return target instanceof Target.Program || target instanceof Target.Routed;
    }

    /** Whether it could be a search. A map that a program prints may link to any program as one. */
    public boolean takesSearch() {
        return form.isEmpty() && (isGenerated() || target instanceof Target.DynamicMenu);
    }

    public boolean isSearch() {
        return target instanceof Target.Program program && program.isSearch();
    }
}
