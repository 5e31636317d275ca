package dev.gangway.pgi.page;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.io.Loop;
import dev.gangway.api.web.Status;
import dev.gangway.pgi.porthole.PipeChain;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.session.VisitorSession;
import dev.gangway.pgi.wire.Position;
import java.util.HashSet;
import java.util.Set;

/**
 * Decides when a page on a route with {@code stream} may send its status and headers: as soon as nothing that could change them is
 * awaited.
 */
final class HeadGate {
    private final boolean hasMain;
    private final Loop loop;
    private final VisitorSession visitor;
    private final Runnable onOpen;
    private final Set<Fragment> awaited = new HashSet<>();
    private boolean primarySettled;
    /**
     * This is true once the page cannot be streamed, because the response is to be a redirect, a burst or an error, or is no longer
     * wanted.
     */
    private boolean shut;

    HeadGate(PageRequest page, VisitorSession visitor, Runnable onOpen) {
        this.hasMain = page.main().isPresent();
        this.loop = page.request().loop();
        this.visitor = visitor;
        this.onOpen = onOpen;
    }

    void begun(Fragment fragment) {
        // An ESI include can fail the porthole that includes it and can set cookies, so it is awaited whenever that
        // porthole is.
        Fragment porthole = fragment;
        while (porthole.esi() != null) {
            porthole = requireNonNull(porthole.parent());
        }
        PipeChain chain = porthole.chain();
        if (porthole.parent() == null || porthole.position().isMain() || (chain != null && chain.holdsHead())) {
            awaited.add(fragment);
        }
    }

    /**
     * Notes that a fragment has its output or has failed. {@code fronted} tells the fronted run from the same porthole in its place
     * on the page.
     */
    void settled(Fragment fragment, boolean fronted) {
        awaited.remove(fragment);
        Output output = fragment.output();
        Position position = fragment.position();
        boolean primary = position.isMain() || (!hasMain && position.isRoot());
        primarySettled |= primary && !fronted;
        if (primary || fragment.parent() == null) {
            shut |= output == null
                    || output.head().isRedirect()
                    || !Status.allowsBody(output.head().status());
        }
        shut |= output != null && output.bursts();
        if (output != null && (output.bursts() || PageHead.offersTitle(output) || PageHead.offersAttributes(output))) {
            fragment.holdHeads();
        }
    }

    /** Keeps the gate shut for good. It is called when the page's tree has been released. */
    void shut() {
        shut = true;
    }

    /** Lets the head be sent if nothing is awaited and no change to the session is under way. This happens at most once. */
    void openIfReady() {
        if (!primarySettled || !awaited.isEmpty() || shut || visitor.isCookieSent()) {
            return;
        }
        if (visitor.idle().isDone()) {
            visitor.markCookieSent();
            onOpen.run();
        } else {
            // Later, so that the run whose change this was has added its cookies by then.
            visitor.idle().thenRunAsync(this::openIfReady, loop);
        }
    }
}
