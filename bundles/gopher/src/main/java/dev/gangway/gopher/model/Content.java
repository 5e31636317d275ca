package dev.gangway.gopher.model;

import dev.gangway.api.io.Body;
import dev.gangway.api.io.Bytes;
import dev.gangway.api.text.Octets;
import dev.gangway.api.web.MediaTypes;
import java.util.List;

/** What a selector yields, in no dialect yet. */
public sealed interface Content permits Menu, Content.Document, Content.Moved {
    /**
     * Bytes. Whoever takes the document closes its body.
     *
     * @param mediaType empty for a program's raw output
     */
    record Document(String mediaType, Body body) implements Content {
        public static Document of(String mediaType, String octets) {
            return new Document(mediaType, Bytes.of(Octets.bytes(octets)));
        }

        public boolean is(String essence) {
            return MediaTypes.essence(mediaType).equals(essence);
        }
    }

    /** A redirect. */
    record Moved(Item to) implements Content {
        /** For a dialect that has no word for it. */
        public Menu asMenu() {
            return new Menu(List.of(Item.info("This item has moved:"), to));
        }
    }
}
