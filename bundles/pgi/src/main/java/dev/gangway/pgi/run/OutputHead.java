package dev.gangway.pgi.run;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.io.Loop;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.MediaTypes;
import dev.gangway.api.web.Status;
import dev.gangway.internal.cgi.CgiHead;
import dev.gangway.internal.memory.HeapSize;
import dev.gangway.internal.memory.Interner;
import dev.gangway.internal.web.LiveResponses;
import dev.gangway.internal.web.SharedCaching;
import dev.gangway.pgi.cache.Miss;
import dev.gangway.pgi.wire.Directives;
import dev.gangway.pgi.wire.Freshness;
import dev.gangway.pgi.wire.HttpHead;
import dev.gangway.pgi.wire.PackedHeaders;
import dev.gangway.pgi.wire.RecentlyUnpacked;
import dev.gangway.pgi.wire.Uncacheable;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The status and headers of an {@link Output}. What the cache and the assembly need to know of them is worked out once. */
public final class OutputHead {
    public static final String HTML = "text/html; charset=utf-8";
    public static final OutputHead PLAIN = new OutputHead(200, "OK", Headers.NONE, 0);

    private static final Set<String> SESSION = Set.of("session", "preferon-set", "preferon-add", "preferon-remove");

    /** These headers are instructions from a porthole to Gangway, and never reach a visitor. */
    private static final Set<String> INSTRUCTIONS = Set.of(
            "burst",
            "session",
            "preferon-set",
            "preferon-add",
            "preferon-remove",
            "sales-line",
            "x-head",
            "x-purge",
            "x-consumed",
            "x-watch");

    /** These headers are not copied to the response. The listener sets most of them, and cookies are gathered from the whole page. */
    private static final Set<String> NOT_FOR_VISITORS =
            Set.of("set-cookie", "connection", "keep-alive", "transfer-encoding", "upgrade", "date");

    /** Programs write these values in Content-Encoding for a body that is not encoded. Browsers ignore them. */
    private static final Set<String> NO_CODING = Set.of("", "identity", "none", "utf-8");

    private static final Set<String> OF_CACHING = Set.of("cache-control", "expires", "age", "vary");

    /** These headers describe a fragment's own bytes, and so would be untrue of a page. */
    private static final Set<String> OF_THE_FRAGMENT = Set.of(
            "content-type",
            "content-encoding",
            "content-range",
            "content-location",
            "content-digest",
            "content-md5",
            "repr-digest",
            "accept-ranges",
            "etag",
            "last-modified",
            "expires",
            "cache-control",
            "pragma",
            "age",
            "vary");

    private static final Interner<Freshness> INTERNED_FRESHNESS = new Interner<>(Freshness::size);
    private static final RecentlyUnpacked<OutputHead, Lines> RECENT =
            new RecentlyUnpacked<>(OutputHead::unpack, Lines::size);

    private final int status;
    private final String reason;

    /** This is null once the head is compact. */
    private volatile @Nullable Lines lines;

    /** The headers of a compact head, or null if they are just those that {@link #http} shows a visitor. */
    private byte @Nullable [] packed;

    private int compactSize;
    private final boolean allowsConditions;
    private final boolean hasHeadersForPage;
    private final long made;
    private volatile @Nullable Freshness freshness;
    private boolean burst;
    private boolean noStore;
    private boolean isPrivate;
    private boolean encoded;
    private boolean changesSession;
    private @Nullable Miss objection;

    /** This is null unless the output comes from a source that speaks HTTP. */
    private final @Nullable HttpHead http;

    /** The headers with folded names, and those of them that a page takes, with their usual capitals. */
    private record Lines(Headers headers, List<Header> forPage) {
        static Lines of(Headers headers) {
            List<Header> forPage = new ArrayList<>(0);
            for (Header header : headers) {
                if (isForVisitors(header.name()) && !isOfTheFragment(header)) {
                    forPage.add(capitalised(header));
                }
            }
            return new Lines(headers, forPage);
        }

        int size() {
            return PackedHeaders.sizeUnpacked(headers.list()) + PackedHeaders.sizeUnpacked(forPage) + 100;
        }
    }

    /** {@code headers} have folded names. {@code made} is when the head came, by {@link Loop#nanoTime}. */
    public OutputHead(int status, String reason, Headers headers, long made) {
        this(status, reason, HttpHead.withVisitorsVary(headers), null, made);
    }

    /**
     * Makes the head of a response from a back end or a route. With {@code instruct}, which is for portholes, its headers may also change
     * the session, purge and burst.
     */
    public static OutputHead ofHttp(int status, String reason, Headers received, boolean instruct, long made) {
        return ofHttp(new HttpHead(status, received), reason, instruct, made);
    }

    private static OutputHead ofHttp(HttpHead http, String reason, boolean instruct, long made) {
        Headers folded = folded(http.visible());
        return new OutputHead(http.status(), reason, instruct ? folded : withoutInstructions(folded), http, made);
    }

    public static Headers folded(Headers headers) {
        List<Header> folded = new ArrayList<>();
        headers.forEach(header -> folded.add(new Header(Key.fold(header.name()), header.value())));
        return new Headers(folded);
    }

    private OutputHead(int status, String reason, Headers headers, @Nullable HttpHead http, long made) {
        this.made = made;
        this.http = http;
        this.status = status;
        this.reason = reason.equals(Status.reason(status)) ? Status.reason(status) : reason;
        Lines unpacked = Lines.of(headers);
        this.lines = unpacked;
        this.hasHeadersForPage = !unpacked.forPage().isEmpty();
        this.allowsConditions = status == 200 && !CgiHead.delegates(headers);
        if (http != null && http.forbidsStoring()) {
            objection = Uncacheable.NO_STORE.miss("Surrogate-Control");
        }
        note(Directives.cacheControl(headers));
        headers.forEach(this::note);
    }

    /** Packs the headers, for a head that the cache is about to store. Other threads may be reading it meanwhile. */
    synchronized void compact(long now) {
        Lines unpacked = lines;
        if (unpacked == null) {
            return;
        }
        Headers headers = unpacked.headers();
        packed = http != null && headers.equals(folded(http.visible())) ? null : PackedHeaders.pack(headers);
        if (http != null) {
            http.compact();
        }
        Freshness known = INTERNED_FRESHNESS.intern(freshness(now));
        freshness = known;
        compactSize = sizeWithoutHeaders()
                + INTERNED_FRESHNESS.costOf(known)
                + (packed == null ? 0 : HeapSize.ofBytes(packed.length));
        lines = null;
    }

    private Lines lines() {
        Lines unpacked = lines;
        return unpacked != null ? unpacked : RECENT.get(this);
    }

    private Lines unpack() {
        return Lines.of(packed != null ? PackedHeaders.unpack(packed) : folded(http().visible()));
    }

    /** Removes the headers by which a porthole changes the session, purges or bursts. The names must be folded already. */
    public static Headers withoutInstructions(Headers headers) {
        List<Header> others = new ArrayList<>(headers.list());
        others.removeIf(header -> INSTRUCTIONS.contains(header.name()));
        return new Headers(others);
    }

    private void note(Header header) {
        String name = header.name();
        switch (name) {
            case "burst" -> burst = !Set.of("", "0", "false", "no").contains(Key.fold(header.value()));
            case "set-cookie" -> objection = Uncacheable.SETS_COOKIE.miss();
            case "content-encoding" -> encoded |= !NO_CODING.contains(Key.fold(header.value()));
            case "x-purge" -> objection = Uncacheable.PURGES.miss();

            default -> {
                if (SESSION.contains(name)) {
                    changesSession = true;
                    objection = Uncacheable.CHANGES_SESSION.miss();
                }
            }
        }
    }

    private void note(Directives cacheControl) {
        noStore = cacheControl.has("no-store");
        isPrivate = cacheControl.has("private");
        if (noStore || isPrivate) {
            objection = noStore ? Uncacheable.NO_STORE.miss("Cache-Control") : Uncacheable.PRIVATE.miss();
        }
    }

    /**
     * Returns the head of this output after a pipe has rewritten its body. It has the pipe's content type, and the other headers of both.
     */
    public OutputHead through(OutputHead pipe) {
        Stream<Header> own = headers().list().stream()
                .filter(header -> OF_CACHING.contains(header.name()) || !isOfTheFragment(header));
        Stream<Header> pipes = pipe.headers().without("sales-line").list().stream();
        OutputHead decisive = pipe.status == 200 ? this : pipe;
        return new OutputHead(
                decisive.status,
                decisive.reason,
                new Headers(Stream.concat(own, pipes).toList()),
                http,
                pipe.made);
    }

    /** Returns this head as updated by a 304, which has said that the body is still right. */
    public OutputHead revalidated(OutputHead notModified, boolean instruct) {
        return remade(http().after(notModified.http()), instruct, notModified.made);
    }

    /** Returns this head with {@code changed} in place of what it says by the rules of HTTP. */
    public OutputHead with(HttpHead changed, boolean instruct) {
        return remade(changed, instruct, made);
    }

    /** Gangway may have made the output a burst by itself, and the source's own headers do not show that. */
    private OutputHead remade(HttpHead changed, boolean instruct, long time) {
        OutputHead head = ofHttp(changed, reason, instruct, time);
        return burst && !head.burst ? head.bursting() : head;
    }

    /** Returns this head as if it had come at another time, by {@link Loop#nanoTime}. */
    public OutputHead madeAt(long time) {
        return new OutputHead(status, reason, headers(), http, time);
    }

    /** Returns this head with {@code Burst: 1} added. */
    public OutputHead bursting() {
        return new OutputHead(status, reason, headers().with("burst", "1"), http, made);
    }

    public boolean isHttp() {
        return http != null;
    }

    /** Returns what the head says by the rules of HTTP. It must be called only if {@link #isHttp}. */
    public HttpHead http() {
        return requireNonNull(http);
    }

    public int status() {
        return status;
    }

    public String reason() {
        return reason;
    }

    public Headers headers() {
        return lines().headers();
    }

    /** A porthole that names no type makes HTML. */
    public String contentType() {
        return headers().first("content-type").orElse("text/html");
    }

    /** Whether the body is whole, readable HTML. */
    public boolean isHtml() {
        String type = MediaTypes.essence(contentType());
        return (type.equals("text/html") || type.equals("application/xhtml+xml")) && isWholeText();
    }

    public boolean isText() {
        return MediaTypes.essence(contentType()).startsWith("text/") && isWholeText();
    }

    private boolean isWholeText() {
        return status != 206 && status != 304 && !isEncoded();
    }

    public boolean isEncoded() {
        return encoded;
    }

    /** Whether each piece of the body is meant to reach the visitor as it comes. */
    public boolean isLive() {
        return LiveResponses.isLive(headers());
    }

    public boolean isRedirect() {
        return status / 100 == 3 && headers().first("location").isPresent();
    }

    /** Whether Gangway may judge conditions and ranges: it is a 200, and does not ask the front end to send a file in the body's place. */
    public boolean allowsConditions() {
        return allowsConditions;
    }

    public boolean asksToBurst() {
        return burst;
    }

    /** Returns what the headers say to HTTP caches. */
    public Freshness freshness(long now) {
        Freshness known = freshness;
        if (known == null) {
            known = Freshness.of(headers(), Instant.now().minus(age(now)));
            freshness = known;
        }
        return known;
    }

    /** Returns how long ago the head came from its source. */
    public Duration age(long now) {
        return Duration.ofNanos(now - made);
    }

    public boolean saysPrivate() {
        return isPrivate;
    }

    public boolean saysNoStore() {
        return noStore;
    }

    /** Whether the output sets a cookie or changes the session. */
    public boolean changesVisitor() {
        return changesSession
                || (objection != null && headers().first("set-cookie").isPresent());
    }

    public boolean changesSession() {
        return changesSession;
    }

    /** Returns why this output must never be stored, if it must not. */
    public Optional<Miss> objection() {
        return status >= 500 || status == 206 || status == 304
                ? Optional.of(Uncacheable.STATUS.miss(status))
                : Optional.ofNullable(objection);
    }

    /** Returns the headers that a page takes from this output if it is the root or the primary. */
    public List<Header> forPage() {
        return hasHeadersForPage ? lines().forPage() : List.of();
    }

    /** Returns the headers that are sent if this output is the whole response. */
    public List<Header> forBurst() {
        return headers().list().stream()
                .filter(header -> isForVisitors(header.name()))
                .map(OutputHead::capitalised)
                .toList();
    }

    /** Estimates how many bytes of the heap this head takes. */
    public int size() {
        Lines unpacked = lines;
        return unpacked == null ? compactSize : sizeWithoutHeaders() + unpacked.size();
    }

    private int sizeWithoutHeaders() {
        return HeapSize.ofObject(6, 23)
                + (reason.equals(Status.reason(status)) ? 0 : HeapSize.ofString(reason))
                + (objection == null ? 0 : objection.size())
                + (http == null ? 0 : http.size());
    }

    /** A lifetime that a fragment gives to a CDN would overrule the page's own Cache-Control, even if that says private. */
    private static boolean isOfTheFragment(Header header) {
        return OF_THE_FRAGMENT.contains(header.name()) || SharedCaching.isInstruction(header);
    }

    private static boolean isForVisitors(String name) {
        return !INSTRUCTIONS.contains(name) && !NOT_FOR_VISITORS.contains(name) && !name.startsWith("pgi-");
    }

    private static Header capitalised(Header header) {
        char[] name = header.name().toCharArray();
        for (int i = 0; i < name.length; i++) {
            name[i] = i == 0 || name[i - 1] == '-' ? Character.toUpperCase(name[i]) : name[i];
        }
        return new Header(new String(name), header.value());
    }
}
