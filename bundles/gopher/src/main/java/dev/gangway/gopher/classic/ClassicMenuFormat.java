package dev.gangway.gopher.classic;

import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.Menu;
import dev.gangway.gopher.serve.GopherRequest;
import java.util.List;

/** Menus as RFC 1436 writes them, with the Gopher+ field on this server's own items, and the closing period. */
public record ClassicMenuFormat(String host, int port) implements Menu.Format {
    static ClassicMenuFormat of(GopherRequest request) {
        return new ClassicMenuFormat(request.host(), request.port());
    }

    @Override
    public String render(List<Item> items) {
        StringBuilder menu = new StringBuilder();
        items.forEach(item -> menu.append(descriptor(item)).append("\r\n"));
        return menu.append(".\r\n").toString();
    }

    /** An item's line, without its end. */
    String descriptor(Item item) {
        String mark = item.mark().isEmpty() && item.isLocal() ? "+" : item.mark();
        return item.type()
                + item.label()
                + '\t'
                + item.selector()
                + '\t'
                + (item.host().isEmpty() ? host : item.host())
                + '\t'
                + (item.port() != 0 ? item.port() : item.host().isEmpty() ? port : 70)
                + (mark.isEmpty() ? "" : '\t' + mark);
    }
}
