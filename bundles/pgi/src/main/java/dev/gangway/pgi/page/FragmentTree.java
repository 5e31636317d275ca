package dev.gangway.pgi.page;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.site.Limits;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.pgi.markup.EsiTag;
import dev.gangway.pgi.markup.Include;
import dev.gangway.pgi.markup.Markup;
import dev.gangway.pgi.markup.Omission;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.settings.Errors;
import dev.gangway.pgi.settings.EsiErrors;
import dev.gangway.pgi.wire.Position;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Puts outputs and fallbacks in their places in one page's tree, within the page's limits, and finds the includes in them. */
final class FragmentTree {
    private final BiFunction<Position, Include, Position> placing;
    private final Limits limits;
    private final EsiErrors esiErrors;

    /** This is null if the whole page is wanted. */
    private @Nullable InstanceSearch search;

    /**
     * These fragments have not been begun. They are queued because cached ones settle at once, and recursion could then outgrow the
     * stack.
     */
    private final Deque<Fragment> unbegun = new ArrayDeque<>();
    /**
     * This is the first include past {@code limits.includes}. It is failed, so that the log says why, and those after it are not
     * tried.
     */
    private @Nullable Fragment surplus;

    private @Nullable Fragment fronted;
    private int includes;
    private long size;

    /** {@code placing} gives the position of an include, from the position of the fragment that has its tag. */
    FragmentTree(
            Limits limits,
            BiFunction<Position, Include, Position> placing,
            EsiErrors esiErrors,
            @Nullable InstanceSearch search) {
        this.esiErrors = esiErrors;
        this.search = search;
        this.limits = limits;
        this.placing = placing;
    }

    @Nullable
    Fragment nextUnbegun() {
        return unbegun.poll();
    }

    /** Queues the root, or an include. */
    void add(Fragment fragment) {
        if (search == null || search.admit(fragment)) {
            unbegun.add(fragment);
        }
    }

    /** Queues the fronted porthole, which has no place in the tree. */
    void addFronted(Fragment fronted) {
        this.fronted = fronted;
        unbegun.add(fronted);
    }

    /** Makes the tree take every include from now on. */
    void endSearch() {
        search = null;
    }

    void abandon() {
        unbegun.clear();
    }

    /** Throws a {@link Failure} if a fragment's tag has a mistake, or the page has too many includes or nests them too deeply. */
    void checkLimits(Fragment fragment) {
        if (fragment == surplus) {
            throw new Failure(502, "the page has over " + limits.includes() + " includes; raise limits.includes");
        }
        Include include = fragment.tag();
        if (include != null && include.mistake().isPresent()) {
            throw new Failure(
                    502, "line " + include.line() + ": " + include.mistake().get());
        }
        if (fragment.depth() > limits.depth()) {
            throw new Failure(
                    502, "includes nest over " + limits.depth() + " deep; break the loop, or raise limits.depth");
        }
    }

    /**
     * Gives a fragment its output, and queues the includes in that. It throws a {@link Failure} if the output cannot be part of the
     * page.
     */
    void show(Fragment fragment, FetchedOutput fetched) {
        Output output = fetched.output();
        if (output.head().status() >= 300
                && fragment.parent() != null
                && !fragment.position().isMain()
                && !isRefusalOfFronted(output)
                && !output.bursts()) {
            applyErrors(fragment, output.head().status());
        }
        if (output instanceof Output.Html html) {
            int more = html.markup().size() + html.headItems().size();
            grow(more);
            fragment.deliver(fetched);
            expand(fragment, html.markup().parts());
        } else if (output instanceof Output.Whole whole && fragment.esi() != null) {
            grow(whole.bytes().length());
            fragment.deliver(fetched);
        } else if (output.bursts()) {
            fragment.deliver(fetched);
        } else {
            throw new Failure(
                    502, "its " + output.head().contentType() + " cannot be part of a page; send HTML, or Burst: 1");
        }
    }

    /** The page takes the status of such an output, so it is no error of the fragment that shows it. */
    private boolean isRefusalOfFronted(Output output) {
        return fronted != null && fronted.output() == output && output.head().status() / 100 == 4;
    }

    private void grow(int more) {
        if (size + more > limits.page()) {
            throw new Failure(502, "with it the page would be over " + limits.page() + " bytes; raise limits.page");
        }
        size += more;
    }

    /**
     * Queues the includes in the fallback of a fragment that has failed. If ESI requires the fragment, the one that includes it
     * fails instead, and so on outwards. The method returns the outermost fragment that has failed.
     */
    Fragment showFallback(Fragment fragment) {
        Fragment owner = fragment.parent();
        Include include = fragment.tag();
        if (owner == null || include == null || owner.failure() != null) {
            return fragment;
        } else if (include.esi().filter(EsiTag::required).isPresent()
                && (esiErrors == EsiErrors.FAIL || isAttempt(owner))) {
            Failure cause = requireNonNull(fragment.failure());
            owner.fail(cause.isForbidden() ? cause : new Failure(502, "an include that it requires has failed"));
            return showFallback(owner);
        }
        expand(owner, include.fallback());
        return fragment;
    }

    /** An {@code esi:attempt} asks to fail with its includes, so that its {@code esi:except} is shown. */
    private static boolean isAttempt(Fragment fragment) {
        EsiTag tag = fragment.esi();
        return tag != null && tag.content() instanceof EsiTag.Attempt;
    }

    private static void applyErrors(Fragment fragment, int status) {
        Errors errors = requireNonNull(fragment.chain()).errors();
        if (errors == Errors.FALLBACK) {
            throw new Failure(
                    502,
                    fragment.position().source().map(Octets::text).orElse("it") + " answered with status " + status);
        }
        String text = "its status " + status + " is not the page's, since it is not the primary, and its body is shown";
        fragment.omit(
                errors == Errors.SHOW
                        ? new Omission(text, false)
                        : new Omission(text + "; set its errors to \"fallback\" or \"show\"", true));
    }

    private void expand(Fragment owner, List<Markup.Part> parts) {
        for (int i = 0; i < parts.size(); i++) {
            if (parts.get(i) instanceof Include include
                    && surplus == null
                    && (search == null || search.needs(owner, include))) {
                Fragment fragment = owner.add(include, placing.apply(owner.position(), include));
                surplus = ++includes > limits.includes() ? fragment : null;
                add(fragment);
            }
        }
    }
}
