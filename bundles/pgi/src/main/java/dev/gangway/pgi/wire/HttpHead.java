package dev.gangway.pgi.wire;

import static java.util.Objects.requireNonNull;

import dev.gangway.api.store.Purge;
import dev.gangway.api.text.Key;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.HttpDate;
import dev.gangway.internal.memory.HeapSize;
import dev.gangway.internal.memory.Interner;
import dev.gangway.internal.web.CacheOverrides;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The status and headers of an HTTP response from a back end or a program. The headers that instruct this cache are
 * parsed once, here.
 */
public final class HttpHead {
    /** The value of Surrogate-Capability, which tells a back end that this cache processes ESI and SSI. */
    public static final String CAPABILITY = "gangway=\"ESI/1.0\", gangway=\"SSI/1.0\"";

    public static final List<String> TAG_HEADERS = List.of(
            "Surrogate-Key", "xkey", "X-Cache-Tags", "Cache-Tags", "Cache-Tag", "Purge-Cache-Tags", "X-Magento-Tags");

    private static final Pattern BETWEEN_TAGS = Pattern.compile("[,\\s]+");

    private static final Pattern PREFERONS = Pattern.compile("(?i)(?<![^,\\s])PGI[-_]Preferons(?![^,\\s])");

    private static final Pattern CONTENT_RANGE = Pattern.compile("bytes \\d+-\\d+/(\\d{1,18})");

    /** A cache must not store these (RFC 9111, 3.1). The client of back ends removes them, but a CGI program may send them. */
    private static final List<String> OF_ONE_PROXY =
            List.of("Proxy-Authenticate", "Proxy-Authentication-Info", "Proxy-Authorization");

    private static final Set<String> SAFE_METHODS = Set.of("GET", "HEAD", "OPTIONS", "TRACE");

    /** The headers that a 304 cannot change, because they describe the stored bytes (RFC 9111, 3.2 and 4.3.4). */
    private static final List<String> OF_THE_BYTES =
            List.of("Content-Encoding", "Content-Range", "Content-Digest", "Content-MD5", "ETag");

    private static final Interner<StorageRules> INTERNED_RULES = new Interner<>(StorageRules::size);
    private static final RecentlyUnpacked<HttpHead, Lines> RECENT =
            new RecentlyUnpacked<>(HttpHead::unpack, Lines::size);

    private final int status;
    private final long cameInEpochMillis;
    private final CacheOverrides overrides;
    private final boolean esi;
    private final boolean ssi;
    private final boolean noStore;
    private StorageRules rules;

    /** This is null once the head is compact. The headers as they were received are then in {@link #packed}. */
    private volatile @Nullable Lines lines;

    private byte @Nullable [] packed;

    /** The headers as they were received, and those of them that a visitor may see. */
    private record Lines(Headers received, Headers visible) {
        /** The two lists hold the same headers, but for a Vary that has been rewritten. */
        int size() {
            return PackedHeaders.sizeUnpacked(received.list())
                    + HeapSize.ofList(visible.list().size())
                    + 200;
        }
    }

    public HttpHead(int status, Headers headers) {
        this(status, headers, Instant.now(), CacheOverrides.NONE);
    }

    private HttpHead(int status, Headers headers, Instant came, CacheOverrides overrides) {
        this.status = status;
        this.cameInEpochMillis = came.toEpochMilli();
        this.overrides = overrides;
        Directives surrogate = Directives.surrogateControl(headers);
        this.ssi = surrogate.text("content").contains("SSI/1.0");
        this.esi = ssi || surrogate.text("content").contains("ESI/1.0");
        this.noStore = surrogate.has("no-store");
        this.rules = StorageRules.of(status, withKeyedCookies(headers), surrogate, overrides, came);
        boolean undated = (rules.objection().isEmpty() || status == 304)
                && headers.first("Date").isEmpty();
        this.lines = linesOf(undated ? headers.with("Date", HttpDate.format(came)) : headers);
    }

    private Lines linesOf(Headers received) {
        List<Header> shown = new ArrayList<>(withKeyedCookies(received).list());
        shown.removeIf(header -> isAmong(TAG_HEADERS, header)
                || header.is("Surrogate-Control")
                || (rules.objection().isEmpty() && isAmong(OF_ONE_PROXY, header)));
        return new Lines(received, withVisitorsVary(new Headers(shown)));
    }

    /** Packs the headers, for a head that the cache is about to store. Other threads may be reading it meanwhile. */
    public synchronized void compact() {
        Lines unpacked = lines;
        if (unpacked != null) {
            rules = INTERNED_RULES.intern(rules);
            packed = PackedHeaders.pack(unpacked.received());
            lines = null;
        }
    }

    private Lines lines() {
        Lines unpacked = lines;
        return unpacked != null ? unpacked : RECENT.get(this);
    }

    private Lines unpack() {
        return linesOf(PackedHeaders.unpack(requireNonNull(packed)));
    }

    private Headers received() {
        return lines().received();
    }

    private Instant came() {
        return Instant.ofEpochMilli(cameInEpochMillis);
    }

    /** Returns this head as the settings amend it, for a request that may use the cache. */
    public HttpHead with(CacheOverrides settings) {
        List<Header> kept = new ArrayList<>(received().list());
        settings.cookies()
                .ifPresent(cookies -> kept.removeIf(
                        header -> header.is("Set-Cookie") && cookies.drop().covers(header.value())));
        return new HttpHead(status, new Headers(kept), came(), settings);
    }

    /** The cookies of {@code cookies.vary} enter the key by way of Vary, which also tells the caches that are nearer the visitor. */
    private Headers withKeyedCookies(Headers headers) {
        boolean keyed = overrides.cookies().isPresent()
                && !overrides.cookies().get().vary().isEmpty();
        return keyed && Directives.items(headers, "vary").stream().noneMatch("Cookie"::equalsIgnoreCase)
                ? headers.with("Vary", "Cookie")
                : headers;
    }

    /**
     * Replaces PGI-Preferons with Cookie in Vary. Caches nearer the visitor cannot see preferons, only the session
     * cookie that they come from.
     */
    public static Headers withVisitorsVary(Headers headers) {
        if (!mayVaryByPreferons(headers)) {
            return headers;
        }
        return new Headers(headers.list().stream()
                .map(header -> header.is("Vary")
                        ? new Header(
                                header.name(), PREFERONS.matcher(header.value()).replaceAll("Cookie"))
                        : header)
                .toList());
    }

    /** This test spares nearly every response the pattern, which it would otherwise meet each time that it is unpacked. */
    private static boolean mayVaryByPreferons(Headers headers) {
        for (String names : headers.all("Vary")) {
            if (Key.fold(names).contains("pgi-preferons")) {
                return true;
            }
        }
        return false;
    }

    private static boolean isAmong(List<String> names, Header header) {
        for (int i = 0; i < names.size(); i++) {
            if (header.is(names.get(i))) {
                return true;
            }
        }
        return false;
    }

    /** Returns the headers that a visitor may see, which excludes the tags and Surrogate-Control. */
    public Headers visible() {
        return lines().visible();
    }

    public StorageRules rules() {
        return rules;
    }

    public Set<String> tags() {
        Headers received = received();
        return tagsIn(TAG_HEADERS.stream().flatMap(name -> received.all(name).stream()));
    }

    /** Returns only the response's Vary headers. */
    public Headers varyAlone() {
        return new Headers(withKeyedCookies(received()).list().stream()
                .filter(header -> header.is("Vary"))
                .toList());
    }

    /** Returns the tags in these header values, where commas or white space separate them. */
    public static Set<String> tagsIn(Stream<String> values) {
        return values.flatMap(BETWEEN_TAGS::splitAsStream)
                .filter(tag -> !tag.isEmpty())
                .collect(Collectors.toCollection(LinkedHashSet::new));
    }

    /**
     * Tells whether Surrogate-Control asks for ESI. Asking for SSI counts too, because Symfony names only SSI for a
     * page that has both.
     */
    public boolean asksForEsi() {
        return esi;
    }

    /** Tells whether Surrogate-Control says no-store, which forbids caching even under a sales line. */
    public boolean forbidsStoring() {
        return noStore;
    }

    public boolean asksForSsi() {
        return ssi;
    }

    /**
     * Returns the CGI variables of a conditional request that revalidates this response. There are none if it has no
     * validator.
     */
    public Map<String, String> conditions() {
        Map<String, String> conditions = new HashMap<>(4);
        if (status == 200) {
            received().first("ETag").ifPresent(tag -> conditions.put("HTTP_IF_NONE_MATCH", tag));
            received().first("Last-Modified").ifPresent(date -> conditions.put("HTTP_IF_MODIFIED_SINCE", date));
        }
        return conditions;
    }

    /** Returns this head as updated by a 304 that revalidated its response (RFC 9111, 4.3.4). */
    public HttpHead after(HttpHead notModified) {
        Headers news = new Headers(notModified.received().list().stream()
                .filter(header -> OF_THE_BYTES.stream().noneMatch(header::is))
                .toList());
        Stream<Header> kept = received().list().stream()
                .filter(header -> !header.is("Age") && news.first(header.name()).isEmpty());
        return new HttpHead(
                status, new Headers(Stream.concat(kept, news.list().stream()).toList()), notModified.came(), overrides);
    }

    /** Returns the length of the whole that a 206 holds one range of, if the 206 states it. */
    public OptionalLong wholeLength() {
        Matcher range = CONTENT_RANGE.matcher(received().first("Content-Range").orElse(""));
        return status == 206 && range.matches()
                ? OptionalLong.of(Long.parseLong(range.group(1)))
                : OptionalLong.empty();
    }

    /** Returns the head that the whole would have, going by that of this range (RFC 9110, section 15.3.7). */
    public HttpHead ofWhole() {
        return new HttpHead(200, received().without("Content-Range"), came(), overrides);
    }

    public int status() {
        return status;
    }

    /**
     * Returns the purges that this response causes if it answers an unsafe request (RFC 9111, 4.4). They cover the
     * request's own URL, and its Location and Content-Location if those are on the same host.
     */
    public List<Purge> outdated(String method, String host, String target) {
        if (status >= 400 || SAFE_METHODS.contains(method)) {
            return List.of();
        }
        Stream<String> others = Stream.of("Location", "Content-Location")
                .flatMap(name -> received().first(name).stream())
                .map(UrlReference::parse)
                .filter(url -> url.isHttp() && !url.isForeignTo(host))
                .map(url -> url.resolve(target));
        return Stream.concat(Stream.of(target), others)
                .<Purge>map(each -> Purge.Url.of(host, each))
                .distinct()
                .toList();
    }

    /** Estimates how many bytes of the heap this head takes. */
    public int size() {
        Lines unpacked = lines;
        return HeapSize.ofObject(4, 15)
                + (overrides.equals(CacheOverrides.NONE) ? 0 : HeapSize.ofObject(1, 16))
                + (unpacked != null
                        ? rules.size() + unpacked.size()
                        : INTERNED_RULES.costOf(rules) + HeapSize.ofBytes(requireNonNull(packed).length));
    }
}
