package dev.gangway.gopher.classic;

import dev.gangway.api.io.Body;
import dev.gangway.api.text.Octets;
import dev.gangway.gopher.model.Attributes;
import dev.gangway.gopher.model.GopherError;
import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.Menu;
import dev.gangway.gopher.serve.GopherRequest;
import dev.gangway.gopher.settings.GopherSettings;
import dev.gangway.gopher.wire.DataBlock;
import dev.gangway.gopher.wire.Replies;
import java.util.List;

/**
 * The replies of Gopher+. Each opens with a line that says how it went, and how it ends:
 *
 * <pre>
 * +5340   that many bytes follow
 * +-1     text follows, up to a period on a line of its own
 * +-2     bytes follow, until the connection closes
 * --1     an error follows, as text: 1 not available, 2 try again later, 3 moved
 * </pre>
 */
final class PlusReplies {

    private final GopherSettings settings;
    private final ClassicMenuFormat format;

    PlusReplies(GopherRequest request) {
        this.settings = GopherSettings.of(request.settings());
        this.format = ClassicMenuFormat.of(request);
    }

    /** The UMN client takes {@code +0} for an error. */
    Body document(Body body) {
        return Replies.after("+" + (body.length() > 0 ? body.length() : DataBlock.UNTIL_CLOSE), body);
    }

    Body menu(Menu menu) {
        return Replies.after("+-1", menu.in(format));
    }

    Body error(GopherError error) {
        return error((error == GopherError.BUSY ? "2 " : "1 ") + admin(), error.lines());
    }

    Body moved(Item to) {
        return error("3 " + format.descriptor(to), List.of("This item has moved."));
    }

    private static Body error(String first, List<String> message) {
        return Replies.of("--1\r\n" + first + "\r\n" + String.join("\r\n", message) + "\r\n.\r\n");
    }

    Body attributes(List<Attributes> items, String filter) {
        return Replies.after("+-1", new AttributeBlocks(items, filter, format, admin(), settings.about()));
    }

    /** The address has to stand in angle brackets. */
    private String admin() {
        String admin = Octets.of(settings.admin().orElse("root@" + format.host()));
        if (admin.contains("<")) {
            return admin;
        }
        return admin.contains("@") ? admin.replaceFirst("\\S+@\\S+", "<$0>") : admin + " <root@" + format.host() + ">";
    }
}
