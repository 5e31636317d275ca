package dev.gangway.pgi.page;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.pgi.markup.Include;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.wire.Position;
import java.util.Optional;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Narrows the assembly of a page to the way from its root to the instance that has one id. Only that instance's ancestors are assembled,
 * so the instance is found only if the page would show it to this visitor.
 */
final class InstanceSearch {
    private final String id;
    private final BiFunction<Position, Include, Position> placing;
    private final Purpose purpose;
    private @Nullable Fragment found;

    /** What the instance is wanted for. */
    enum Purpose {
        /** Its output is to be the response, so it and its includes are assembled too. */
        SHOW,
        /** It is to be fronted, so only its position is wanted. */
        LOCATE
    }

    InstanceSearch(String id, BiFunction<Position, Include, Position> placing, Purpose purpose) {
        this.id = id;
        this.placing = placing;
        this.purpose = purpose;
    }

    /** Tells whether an include of {@code owner} is on the way to the instance, or is the instance, or lies within it. */
    boolean needs(Fragment owner, Include include) {
        for (Fragment outer = owner; found != null && outer != null; outer = outer.parent()) {
            if (outer == found) {
                return true;
            }
        }
        // The body of a redirect is never shown.
        return !requireNonNull(owner.output()).head().isRedirect() && leadsToInstance(owner.position(), include);
    }

    /** The instance may stand in an include's fallback, and is then on the page only if that include fails. An ESI include is no instance. */
    private boolean leadsToInstance(Position owner, Include include) {
        String own = placing.apply(owner, include).id();
        return (id.equals(own) && include.esi().isEmpty())
                || id.startsWith(own + "-")
                || include.fallback().stream()
                        .anyMatch(part -> part instanceof Include inner && leadsToInstance(owner, inner));
    }

    /** Looks at a fragment that has been added to the tree, and tells whether it is to be assembled. */
    boolean admit(Fragment fragment) {
        if (found == null && fragment.esi() == null && fragment.position().id().equals(id)) {
            found = fragment;
            return purpose == Purpose.SHOW;
        }
        return true;
    }

    /** Returns the instance once the tree is finished. It throws a {@link Failure} if the page does not include the instance. */
    Fragment result(Fragment root) {
        if (found != null) {
            return found;
        }
        root.walk(ancestor -> Optional.ofNullable(ancestor.output()).ifPresent(Output::discard));
        root.walk(ancestor -> {
            Failure failure = ancestor.failure();
            if (failure != null
                    && !failure.isForbidden()
                    && id.startsWith(ancestor.position().id() + "-")) {
                throw new Failure(
                        ancestor.failureStatus(),
                        "the instance cannot be found, since "
                                + ancestor.position().path() + " has failed");
            }
        });
        throw new Failure(404, "the page has no instance with the id " + Octets.text(id) + " for this visitor");
    }
}
