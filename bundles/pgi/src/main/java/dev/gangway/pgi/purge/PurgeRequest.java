package dev.gangway.pgi.purge;

import static dev.gangway.pgi.purge.BanPattern.ANYTHING;
import static dev.gangway.pgi.purge.BanPattern.END;
import static dev.gangway.pgi.purge.BanPattern.START;

import dev.gangway.api.store.Purge;
import dev.gangway.api.text.Hosts;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.internal.web.FrontController;
import dev.gangway.pgi.wire.HttpHead;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Works out which purges a request asks for. Where the request selects more finely than the cache can, as by a content
 * type, the purges cover more than it names. A request that cannot be understood is refused.
 */
public final class PurgeRequest {
    private static final int MOST_URLS = 500;

    /** The headers that hold a list of tags, or in a BAN a pattern of tags. */
    private static final List<String> TAG_LISTS = Stream.concat(HttpHead.TAG_HEADERS.stream(), Stream.of("xkey-purge"))
            .toList();

    /** The headers that hold a pattern of tags whatever the method is. */
    private static final List<String> TAG_PATTERNS =
            List.of("X-Magento-Tags-Pattern", "ApiPlatform-Ban-Regex", "X-Cache-Tags-Pattern");

    /** Matches the variables of headers that seem to say what to purge, in some form that is not known here. */
    private static final Pattern OTHER_SELECTOR = Pattern.compile(
            "HTTP_(X_(TAGS?|POOL|URL)|.*(CACHE_?TAG|PURGE_(TAG|METHOD|URL|HOST|ALL|TYPE)|REGEX|PATTERN|INVALIDAT).*|(.*_)?BAN(_.*)?)");

    /** Finds the signs that a header of tags holds a pattern: a wildcard, a group of alternatives, or an anchor at its start. */
    private static final Pattern SIGN_OF_PATTERN = Pattern.compile("\\.[*+]|\\(\\^\\||^(\\^|\\\\b|\\([^|]*\\|)");

    private final Request request;
    private final boolean ban;

    private PurgeRequest(Request request) {
        this.request = request;
        this.ban = request.method().equals("BAN");
    }

    /** Returns at least one purge, or throws a {@link Failure} with 400 that says what was not understood. */
    public static List<Purge> parse(Request request) {
        List<Purge> purges = new PurgeRequest(request).purges();
        return purges.contains(new Purge.All())
                ? List.of(new Purge.All())
                : purges.stream().distinct().toList();
    }

    private List<Purge> purges() {
        if (Stream.of(TAG_LISTS, TAG_PATTERNS, List.of("xkey-softpurge"))
                .anyMatch(names -> !values(names).isEmpty())) {
            return byTags();
        } else if (header("Clear-Cache").isPresent()) {
            return List.of(new Purge.All());
        } else if (ban && (header("X-Url").isPresent() || header("X-Host").isPresent())) {
            return byHostAndUrl();
        }
        return byTarget();
    }

    private List<Purge> byTags() {
        List<Purge> purges = new ArrayList<>();
        values(TAG_PATTERNS).forEach(pattern -> purges.addAll(tagPattern(pattern, false)));
        values(TAG_LISTS).forEach(value -> purges.addAll(tags(value, false)));
        header("xkey-softpurge").ifPresent(value -> purges.addAll(tags(value, true)));
        if (purges.isEmpty()) {
            throw new Failure(400, "the request's header of tags is empty; name at least one tag in it");
        }
        return purges;
    }

    /** In a list, a bar may be part of a tag or may separate tags as it does in a pattern. Both readings are purged. */
    private List<Purge> tags(String value, boolean soft) {
        if (ban || SIGN_OF_PATTERN.matcher(value).find()) {
            return tagPattern(value, soft);
        }
        return HttpHead.tagsIn(Stream.of(value, value.replace('|', ' '))).stream()
                .<Purge>map(tag -> new Purge.Tag(tag, soft))
                .toList();
    }

    /** Anchors, commas and spaces only mark where a tag ends, since tags are always compared whole. */
    private static List<Purge> tagPattern(String pattern, boolean soft) {
        List<Purge> purges = new ArrayList<>();
        for (String alternative : BanPattern.alternatives(pattern)) {
            Set<String> tags =
                    HttpHead.tagsIn(Stream.of(alternative.replace(START, " ").replace(END, " ")));
            // A dot alone is Varnish's usual way to match every object.
            if (tags.removeAll(Set.of(ANYTHING, ".")) && tags.isEmpty()) {
                purges.add(new Purge.All());
            }
            for (String tag : tags) {
                if (tag.contains(ANYTHING)) {
                    throw BanPattern.refuse(pattern, "has a wildcard inside a tag", "name each tag in full");
                }
                purges.add(new Purge.Tag(tag, soft));
            }
        }
        return purges;
    }

    /** Reads FOSHttpCache's BAN, whose X-Url and X-Host are patterns. Its X-Content-Type is ignored. */
    private List<Purge> byHostAndUrl() {
        String pattern = header("X-Url").orElse(".*");
        List<String> urls = BanPattern.alternatives(pattern);
        List<String> hosts = hosts(header("X-Host").orElse(".*"));
        checkCount((long) urls.size() * hosts.size());
        return hosts.stream()
                .flatMap(host -> urls.stream().map(url -> url(host, url, pattern)))
                .toList();
    }

    /** A host that is not anchored at both ends would also match longer names, so it is taken for every host. */
    private static List<String> hosts(String pattern) {
        List<String> hosts = BanPattern.alternatives(pattern);
        return hosts.stream().allMatch(host -> host.matches(START + "[\\w.:\\[\\]-]+" + END))
                ? hosts.stream()
                        .map(host -> host.substring(1, host.length() - 1))
                        .toList()
                : List.of("");
    }

    /** Returns the purge for one alternative of a pattern of URLs. */
    private static Purge url(String host, String alternative, String pattern) {
        boolean anchored = alternative.startsWith(START);
        String rest = alternative.substring(anchored ? 1 : 0);
        boolean exact = rest.endsWith(END) && !rest.endsWith(ANYTHING + END);
        String text = rest.replaceFirst(ANYTHING + "?" + END + "?$", "");
        if (!exact && (text.isEmpty() || text.equals("/"))) {
            return Purge.Prefix.of(host, "/");
        } else if (!anchored || !text.startsWith("/") || text.chars().anyMatch(c -> c > 0xff || c == ' ')) {
            throw BanPattern.refuse(
                    pattern, "is neither a whole URL nor the start of one", "write it like ^/blog/ or ^/about$");
        }
        // A dot at the end of a prefix may stand for any character. The prefix without it covers both readings.
        return exact ? Purge.Url.of(host, text) : Purge.Prefix.of(host, text.replaceFirst("\\.$", ""));
    }

    private List<Purge> byTarget() {
        String target = FrontController.visitorsTarget(request);
        String method = Hosts.lowerCase(header("X-Purge-Method").orElse("default"));
        if (method.equals("regex")) {
            List<String> urls = BanPattern.alternatives(target);
            checkCount(urls.size());
            return urls.stream()
                    .map(url -> url(request.host(), START + url, target))
                    .toList();
        } else if (!method.equals("default") && !method.equals("exact")) {
            throw new Failure(
                    400,
                    "X-Purge-Method is \"" + Octets.text(method)
                            + "\", and no tag is named; use default, exact or regex");
        } else if (target.endsWith("*")) {
            return List.of(wildcard(target));
        } else if (!request.method().equals("PURGE")) {
            throw new Failure(
                    400,
                    "the request does not say what to purge; put tags in Surrogate-Key, xkey or Cache-Tags, or send PURGE for a URL");
        } else if (target.equals("/")) {
            refuseOtherSelectors();
        }
        return List.of(Purge.Url.of(request.host(), target));
    }

    /** A target that ends in a star may also be a real URL. The purge of its prefix covers that URL too. */
    private Purge wildcard(String target) {
        String start = target.substring(0, target.length() - (target.endsWith(".*") ? 2 : 1));
        if (start.contains(".*")) {
            throw BanPattern.refuse(target, "has a wildcard before its end", "write it like /blog/.*");
        }
        return Purge.Prefix.of(request.host(), start);
    }

    /** Applications that select by a header send their purges to the root. Purging the home page instead would hide that. */
    private void refuseOtherSelectors() {
        for (String variable : request.variables().keySet()) {
            if (OTHER_SELECTOR.matcher(variable).matches() && !variable.equals("HTTP_X_PURGE_METHOD")) {
                throw new Failure(
                        400,
                        "the header " + Key.fold(variable.substring("HTTP_".length()))
                                + " seems to say what to purge, but Gangway does not know it; put tags in Surrogate-Key, xkey or Cache-Tags");
            }
        }
    }

    private static void checkCount(long urls) {
        if (urls > MOST_URLS) {
            throw new Failure(400, "the request names over " + MOST_URLS + " URLs; send them in several requests");
        }
    }

    private Optional<String> header(String name) {
        return Optional.ofNullable(request.variables().get("HTTP_" + Key.variable(name)));
    }

    private List<String> values(List<String> headers) {
        return headers.stream().flatMap(name -> header(name).stream()).toList();
    }
}
