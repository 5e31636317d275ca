package dev.gangway.gopher.hole;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.model.MediaTypeSniffer;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** A node as its folder knows it. */
record FolderEntry(Folder folder, Node node, NodeRole role, boolean isForm) {
    static FolderEntry of(Folder folder, Node node) throws IOException {
        boolean form = folder.sidecar(node, Folder.ASK).isPresent();
        return new FolderEntry(folder, node, NodeRole.of(node, form), form);
    }

    /** Its line in a listing, under its file's name. */
    Item item() throws IOException {
        String mediaType = mediaType();
        char type = mediaType.isEmpty() ? programType() : ItemType.of(mediaType);
        return new Item(type, node.name(), node.selector(), "", 0, isForm ? Item.FORM : "+", mediaType, List.of());
    }

    /** By its extension and then by its content. A program's is not known until it runs. */
    String mediaType() throws IOException {
        if (role == NodeRole.FOLDER || NodeRole.syntax(node).isPresent()) {
            return ItemType.PLUS_MENU;
        }
        if (role != NodeRole.DOCUMENT) {
            return "";
        }
        Optional<String> named = FileName.of(node.name()).mediaType();
        return named.isPresent()
                ? named.get()
                : MediaTypeSniffer.mediaType(new String(node.start(MediaTypeSniffer.LENGTH), ISO_8859_1));
    }

    private char programType() {
        return node.name().endsWith(".q") || node.name().endsWith(".qry") ? ItemType.SEARCH : ItemType.TEXT;
    }
}
