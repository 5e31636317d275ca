package dev.gangway.gopher.hole;

import dev.gangway.api.text.Octets;
import dev.gangway.gopher.files.Node;
import dev.gangway.gopher.maps.MapSyntax;
import dev.gangway.gopher.model.Menu;
import dev.gangway.gopher.model.RefusedRequest;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.util.Optional;

/** What a selector leads to. Nothing in it belongs to one request, so it can be kept for the next. */
public sealed interface Target {
    /** A menu that is whole. */
    record StaticMenu(Menu menu) implements Target {}

    /** A menu that includes programs, and so is built for each request: that of a folder, or of a map. */
    record DynamicMenu(Node node) implements Target {}

    /** A menu under another form of its selector. However many there are, the menu is made and kept once. */
    record Alias(String selector) implements Target {}

    /** A document that is small enough to hold. */
    record SmallFile(String mediaType, ByteBuffer bytes) implements Target {}

    /**
     * A document that is streamed.
     *
     * @param legacy its encoding, if it is to be converted
     */
    record LargeFile(String mediaType, Node file, Optional<Charset> legacy) implements Target {}

    /**
     * A program.
     *
     * @param folder where the visitor found it, or the folder of the menu that includes it
     * @param pathInfo what the selector has after the program's name
     * @param syntax that of its output, if that is a map
     */
    record Program(Node file, Node folder, String pathInfo, boolean isSearch, Optional<MapSyntax> syntax)
            implements Target {}

    /** A route of the site. */
    record Routed() implements Target {}

    /** A document that the server has made up, as {@link Octets}. */
    record BuiltIn(String mediaType, String text) implements Target {}

    /** Nothing that is served. */
    record Refused(RefusedRequest why) implements Target {}
}
