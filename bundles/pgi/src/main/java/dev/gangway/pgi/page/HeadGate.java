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

/** Says when a page on a route with {@code stream} may send its head: once nothing that could change it is awaited. */
final class HeadGate {
    private final boolean hasMain;
    private final Loop loop;
    private final VisitorSession visitor;
    private final Runnable onOpen;
    private final Set<Fragment> awaited = new HashSet<>();
    private boolean primarySettled;
    /** Whether the response is to be something other than a page that is sent in parts. */
    private boolean shut;

    HeadGate(PageRequest page, VisitorSession visitor, Runnable onOpen) {
        this.hasMain = page.main().isPresent();
        this.loop = page.request().loop();
        this.visitor = visitor;
        this.onOpen = onOpen;
    }

    void begun(Fragment fragment) {
        // An ESI include may fail the porthole that has it, and brings cookies as that does.
        Fragment porthole = fragment;
        while (porthole.esi() != null) {
            porthole = requireNonNull(porthole.parent());
        }
        PipeChain chain = porthole.chain();
        if (porthole.parent() == null || porthole.position().isMain() || (chain != null && chain.holdsHead())) {
            awaited.add(fragment);
        }
    }

    /** {@code fronted} tells the fronted run from the same porthole in its place on the page. */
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

    /** The page has been let go. */
    void shut() {
        shut = true;
    }

    /** Opens, once, if nothing is awaited and no change to the session is under way. */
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
