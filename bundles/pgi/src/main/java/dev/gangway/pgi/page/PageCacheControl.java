package dev.gangway.pgi.page;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.status.Trace;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Request;
import dev.gangway.pgi.policy.Storability;
import dev.gangway.pgi.porthole.PipeChain;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.session.VisitorSession;
import dev.gangway.pgi.wire.Freshness;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Works out a page's Cache-Control from its parts: how private it is, and on a route that merges, its lifetime and Vary. */
final class PageCacheControl {
    private static final Header SHARED = new Header("Cache-Control", "no-cache");
    private static final Header PRIVATE = new Header("Cache-Control", "private, no-cache");
    static final Header NO_STORE = new Header("Cache-Control", "private, no-store");
    private static final long UNBOUNDED = Long.MAX_VALUE;

    private final Request request;
    private final VisitorSession visitor;
    private final boolean merges;
    private boolean sameForAll = true;
    private boolean noStore;

    private long lifetime = UNBOUNDED;
    private long sharedLifetime = UNBOUNDED;
    private boolean isPrivate;
    private boolean isPublic = true;
    private boolean mustRevalidate;
    private boolean noTransform;
    private @Nullable Set<String> vary;

    PageCacheControl(Request request, VisitorSession visitor, boolean merges) {
        this.visitor = visitor;
        this.request = request;
        this.merges = merges;
    }

    /** Marks the page as good for this request alone, because it sets a cookie, changes the session, was fronted or shows a fallback. */
    void forbidReuse() {
        sameForAll = false;
        lifetime = 0;
        sharedLifetime = 0;
    }

    void add(Fragment part) {
        FetchedOutput fetched = part.fetched();
        if (fetched == null) {
            forbidReuse();
            return;
        }
        if (fetched.output().head().changesVisitor()) {
            forbidReuse();
        }
        sameForAll &= fetched.shared();
        Audience audience = audience(part);
        if (audience.byLanguage()) {
            varyBy("Accept-Language");
        }
        sameForAll &= !audience.isPrivate();
        isPrivate |= audience.isPrivate();
        noStore |= fetched.output().head().saysNoStore();
        if (merges && fetched.verdict() != Trace.Verdict.TEMPLATE) {
            merge(part, fetched);
        }
    }

    /** Returns the audience of a part that has its output. Sales lines that look at the visitor overrule a header that says public. */
    Audience audience(Fragment part) {
        if (Audience.isEveryone(visitor)) {
            return Audience.EVERYONE;
        }
        FetchedOutput fetched = requireNonNull(part.fetched());
        if (fetched.shared() && fetched.request() != null && visitor.language().isEmpty()) {
            // The run of a shared product was told nothing about its visitor.
            return Audience.EVERYONE;
        }
        Freshness said = fetched.output().head().freshness(request.loop().nanoTime());
        boolean forAllUsers = fetched.shared() || (said.explicitlyShared() && fetched.request() == null);
        return Audience.of(visitor, said, forAllUsers, dependsOnLanguage(part, fetched));
    }

    /** Whatever is not a template or a product has been told the language, and may have used it. */
    private static boolean dependsOnLanguage(Fragment part, FetchedOutput fetched) {
        PipeChain chain = part.chain();
        return (chain != null && fetched.request() != null)
                ? chain.knownSales().salesLines().dependsOnLanguage()
                : fetched.verdict() != Trace.Verdict.TEMPLATE;
    }

    private void merge(Fragment part, FetchedOutput fetched) {
        long now = request.loop().nanoTime();
        OutputHead head = fetched.output().head();
        Freshness said = head.freshness(now);
        long age = head.age(now).toSeconds();
        long left = head.status() >= 500 ? 0 : Math.max(0, said.lifetime() - age);
        long sharedLeft = head.status() >= 500 ? 0 : Math.max(0, said.sharedLifetime() - age);
        if (left == 0 && sharedLeft == 0) {
            part.note("it has no max-age left, so the page has none");
        }
        lifetime = Math.min(lifetime, left);
        sharedLifetime = Math.min(sharedLifetime, sharedLeft);
        mustRevalidate |= said.mustRevalidate();
        noTransform |= said.noTransform();
        isPublic &= said.explicitlyShared();
        said.vary().forEach(this::varyBy);
        PipeChain chain = part.chain();
        boolean product = fetched.request() != null && fetched.verdict() != Trace.Verdict.UNCACHED;
        if (!fetched.shared()
                && (product
                        || (chain != null
                                && chain.knownSales().salesLines().isPersonal(visitor.hasLanguageOfHeader())))) {
            // Its sales lines look at the visitor, so a browser must not keep it across a login.
            isPrivate = true;
            varyBy("Cookie");
            if (!visitor.namedPreferons().isEmpty()) {
                varyBy("Authorization");
            }
        }
        // Programs forget to say private, so an uncached answer to a known visitor counts as private unless it says
        // otherwise.
        isPrivate |= said.isPrivate() || (!fetched.shared() && !said.explicitlyShared() && isIdentified());
    }

    private boolean isIdentified() {
        return Storability.isIdentified((String name) -> !request.variable(name).isEmpty());
    }

    private void varyBy(String name) {
        if (vary == null) {
            vary = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        }
        vary.add(name);
    }

    Header cacheControl() {
        Header reuse = reuse();
        return noTransform ? new Header(reuse.name(), reuse.value() + ", no-transform") : reuse;
    }

    private Header reuse() {
        long longest = isPrivate ? lifetime : Math.max(lifetime, sharedLifetime);
        if (noStore) {
            return NO_STORE;
        } else if (longest == 0 || longest == UNBOUNDED || !request.isGetOrHead()) {
            return sameForAll ? SHARED : PRIVATE;
        }
        return new Header(
                "Cache-Control",
                (isPrivate ? "private, " : isPublic ? "public, " : "") + "max-age=" + lifetime
                        + (isPrivate || sharedLifetime == lifetime ? "" : ", s-maxage=" + sharedLifetime)
                        + (mustRevalidate ? ", must-revalidate" : ""));
    }

    Optional<Header> vary() {
        return Optional.ofNullable(vary)
                .map(names -> new Header("Vary", names.contains("*") ? "*" : String.join(", ", names)));
    }
}
