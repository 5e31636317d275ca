package dev.gangway.fuzz;

import static dev.gangway.fuzz.Target.check;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.store.Purge;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Header;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.UrlPath;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.pgi.markup.EsiScanner;
import dev.gangway.pgi.markup.EsiTag;
import dev.gangway.pgi.markup.Include;
import dev.gangway.pgi.markup.Markup;
import dev.gangway.pgi.markup.TextSlice;
import dev.gangway.pgi.purge.PurgeRequest;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.wire.HttpHead;
import dev.gangway.pgi.wire.StorageRules;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import java.util.stream.Stream;

final class CachingTargets {
    private CachingTargets() {}

    static void esi(byte[] input) {
        String source = new String(input, ISO_8859_1).toLowerCase(Locale.ROOT);
        try (MemoryAccount memory = MemoryBudget.HEAP.openUncut()) {
            EsiScanner.scan(input, true, "/a/b?c", memory).ifPresent(scanned -> {
                check(source.contains("esi") || source.contains("<!--#"), "text with no tag is left alone");
                check(walk(scanned.markup()) <= input.length, "no byte is sent twice");
            });
        } catch (Failure refused) {
            check(refused.getMessage().contains("; "), "a refusal has a remedy");
        }
    }

    /** Checks one fragment's includes, and returns how much text it has. */
    private static int walk(Markup markup) {
        BitSet ordinals = new BitSet();
        int text = walk(markup.parts(), ordinals);
        check(
                ordinals.cardinality() == markup.includes() && ordinals.length() <= markup.includes() + 1,
                "includes are numbered from 1");
        return text;
    }

    private static int walk(List<Markup.Part> parts, BitSet ordinals) {
        int text = 0;
        for (Markup.Part part : parts) {
            if (part instanceof TextSlice slice) {
                text += slice.length();
            } else if (part instanceof Include include) {
                ordinals.set(include.ordinal());
                text += walk(include.fallback(), ordinals);
                EsiTag.Content content = include.esi().orElseThrow().content();
                if (content instanceof EsiTag.Attempt attempt) {
                    text += walk(attempt.markup());
                } else if (content instanceof EsiTag.Url url) {
                    check((url.spelling() + url.query()).matches("/[!-~]*"), "a URL can stand in a request line");
                    check(
                            UrlPath.normalise(Percent.decode(url.spelling())).equals(url.path()),
                            "what is asked for is what is routed");
                }
            }
        }
        return text;
    }

    /** Each line is a header, both of a response and of a purge. */
    static void headers(byte[] input) {
        List<Header> headers = Stream.of(new String(input, ISO_8859_1).split("[\r\n\0]", -1))
                .map(line -> line.split(":", 2))
                .filter(parts -> parts.length == 2 && Header.isName(parts[0]))
                .map(parts -> new Header(parts[0], parts[1].strip()))
                .toList();
        OutputHead head = OutputHead.ofHttp(200, "OK", new Headers(headers), false, 0);
        StorageRules rules = head.http().rules();
        check(
                LongStream.of(
                                rules.lifetime(),
                                rules.age(),
                                rules.onError(),
                                rules.whileRenewing(),
                                head.freshness(0).lifetime())
                        .allMatch(time -> time >= 0 && time <= 1L << 31),
                "times are within bounds");
        check(
                rules.objection().isPresent() || headers.stream().noneMatch(header -> header.is("Set-Cookie")),
                "a cookie is never stored");
        check(
                HttpHead.TAG_HEADERS.stream()
                        .allMatch(name -> head.http().visible().first(name).isEmpty()),
                "tags are hidden");
        check(
                head.revalidated(head, false).http().tags().equals(head.http().tags()),
                "a 304 that repeats them changes no tag");
        check(head.http().outdated("POST", "h", "/a").contains(new Purge.Url("h", "/a")), "a POST outdates its URL");

        Map<String, String> variables = new HashMap<>(Map.of("REQUEST_METHOD", "BAN"));
        headers.forEach(header -> variables.put("HTTP_" + Key.variable(header.name()), header.value()));
        CompletableFuture<Void> ended = CompletableFuture.completedFuture(null);
        try {
            check(
                    PurgeRequest.parse(new Request("/", variables, Bytes.empty(), null, ended)).stream()
                            .allMatch(purge -> !(purge instanceof Purge.Tag tag)
                                    || tag.text().matches("[\\x00-\\xff&&[^,\\s]]+")),
                    "a banned tag is one that a response could have");
        } catch (Failure refused) {
            check(refused.status() == 400 && refused.getMessage().contains("; "), "a refusal has a remedy");
        }
    }
}
