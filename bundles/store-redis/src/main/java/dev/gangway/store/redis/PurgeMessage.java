package dev.gangway.store.redis;

import dev.gangway.api.store.Purge;
import dev.gangway.api.text.Key;
import dev.gangway.api.text.Percent;

/**
 * A purge on its way between nodes: {@code NODE tag NAME}, {@code NODE porthole KEY} or {@code NODE all}; or, with TEXT percent-escaped,
 * {@code NODE text-tag TEXT}, {@code NODE soft-tag TEXT}, {@code NODE url TEXT} or {@code NODE prefix TEXT}. In the last two,
 * TEXT is the host and then the target.
 */
record PurgeMessage(String node, Purge purge) {
    /** What is not understood, perhaps from a newer node, drops everything: that is never wrong. */
    static PurgeMessage parse(String text) {
        String[] words = text.split(" ", -1);
        return new PurgeMessage(words[0], words.length == 3 ? parse(words[1], words[2]) : new Purge.All());
    }

    private static Purge parse(String kind, String word) {
        String text = Percent.decode(word);
        int slash = text.indexOf('/');
        return switch (kind) {
            case "tag" -> Key.isValid(word) ? new Purge.Tag(word, false) : new Purge.All();
            case "porthole" -> Key.isValid(word) ? new Purge.Porthole(new Key(word)) : new Purge.All();
            case "text-tag", "soft-tag" -> new Purge.Tag(text, kind.equals("soft-tag"));
            case "url" -> slash < 0 ? new Purge.All() : new Purge.Url(text.substring(0, slash), text.substring(slash));
            case "prefix" ->
                slash < 0 ? new Purge.All() : new Purge.Prefix(text.substring(0, slash), text.substring(slash));
            default -> new Purge.All();
        };
    }

    String format() {
        if (purge instanceof Purge.Tag tag) {
            return node
                    + (tag.soft() ? " soft-tag " : Key.isValid(tag.text()) ? " tag " : " text-tag ")
                    + Percent.encode(tag.text());
        } else if (purge instanceof Purge.Url url) {
            return node + " url " + Percent.encode(url.host() + url.target());
        } else if (purge instanceof Purge.Prefix prefix) {
            return node + " prefix " + Percent.encode(prefix.host() + prefix.start());
        }
        return purge instanceof Purge.Porthole porthole ? node + " porthole " + porthole.key() : node + " all";
    }
}
