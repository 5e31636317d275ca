package dev.gangway.store.redis;

import dev.gangway.api.store.Purge;
import dev.gangway.api.text.Key;

/** A purge on its way between nodes: {@code NODE tag NAME}, {@code NODE porthole KEY} or {@code NODE all}. */
record PurgeMessage(String node, Purge purge) {
    /** What is not understood, perhaps from a newer node, drops everything: that is never wrong. */
    static PurgeMessage parse(String text) {
        String[] words = text.split(" ", -1);
        boolean named = words.length == 3 && Key.isValid(words[2]);
        Purge purge =
                switch (named ? words[1] : "all") {
                    case "tag" -> new Purge.Tag(new Key(words[2]));
                    case "porthole" -> new Purge.Porthole(new Key(words[2]));
                    default -> new Purge.All();
                };
        return new PurgeMessage(words[0], purge);
    }

    String format() {
        if (purge instanceof Purge.Tag tag) {
            return node + " tag " + tag.tag();
        }
        return purge instanceof Purge.Porthole porthole ? node + " porthole " + porthole.key() : node + " all";
    }
}
