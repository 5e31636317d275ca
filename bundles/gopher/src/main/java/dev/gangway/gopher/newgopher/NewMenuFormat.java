package dev.gangway.gopher.newgopher;

import dev.gangway.api.text.Hosts;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.MediaTypes;
import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.model.Menu;
import dev.gangway.gopher.text.Utf8;
import java.util.List;

/** Menus as New Gopher writes them. An item of this server leaves out the host and the port; any other is a URI. */
public record NewMenuFormat(String host) implements Menu.Format {

    @Override
    public String render(List<Item> items) {
        StringBuilder menu = new StringBuilder();
        for (Item item : items) {
            // Only a menu's first item may be an error.
            menu.append(item.type() == ItemType.ERROR && menu.isEmpty() ? "e\t" + item.label() : line(item))
                    .append("\r\n");
        }
        return menu.toString();
    }

    private String line(Item item) {
        if (item.isText()) {
            return "i\t" + item.label();
        }
        if (item.isLocal()) {
            String selector = Utf8.isValid(item.selector()) ? item.selector() : Percent.encodePath(item.selector());
            return type(item) + "\t" + item.label() + "\t" + selector;
        }
        return "u\t" + item.label() + "\t" + item.url().map(Utf8::repair).orElseGet(() -> url(item));
    }

    private static String type(Item item) {
        if (item.mark().equals(Item.FORM) || item.type() == ItemType.SEARCH) {
            return "s";
        }
        if (item.type() == ItemType.MENU) {
            return "m";
        }
        String type = item.mediaType().isEmpty() ? ItemType.mediaType(item.type()) : item.mediaType();
        return type.equals(MediaTypes.BINARY) ? "b" : type.equals(ItemType.PLUS_MENU) ? "m" : type;
    }

    /** RFC 4266, and RFC 4248 for the telnet types. */
    private String url(Item item) {
        String name = Utf8.repair(Hosts.bracket(item.host().isEmpty() ? host : item.host()));
        String server = name + (item.port() == 0 ? "" : ":" + item.port());
        String login = item.selector().isEmpty() ? "" : Percent.encode(item.selector()) + "@";
        return item.type() == '8' || item.type() == 'T'
                ? (item.type() == '8' ? "telnet://" : "tn3270://") + login + server
                : "gopher://" + server + "/" + Percent.encodePath(item.type() + item.selector());
    }
}
