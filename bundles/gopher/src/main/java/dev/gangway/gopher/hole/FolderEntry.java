package dev.gangway.gopher.hole;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.gopher.files.Node;
import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.model.MediaTypeSniffer;
import dev.gangway.gopher.settings.Compatibility;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** A node as its folder knows it. */
record FolderEntry(Folder folder, Node node, NodeRole role, boolean isForm) {
    static FolderEntry of(Folder folder, Node node) throws IOException {
        boolean form = folder.sidecar(node, Folder.ASK).isPresent();
        return new FolderEntry(folder, node, NodeRole.of(node, form, folder.like()), form);
    }

    /** Its line in a listing, under its file's name. */
    Item item() throws IOException {
        String mediaType = mediaType();
        char type = gophernicusType().orElseGet(() -> mediaType.isEmpty() ? programType() : ItemType.of(mediaType));
        boolean titled = folder.like() == Compatibility.UMN && role == NodeRole.DOCUMENT;
        return new Item(
                type,
                folder.label(titled ? UmnNames.title(node.name()) : node.name()),
                node.selector(),
                "",
                0,
                isForm ? Item.FORM : "+",
                mediaType,
                List.of());
    }

    /** By its extension and then by its content. A program's is not known until it runs. */
    String mediaType() throws IOException {
        if (role == NodeRole.FOLDER || NodeRole.syntax(node, folder.like()).isPresent()) {
            return ItemType.PLUS_MENU;
        }
        if (role != NodeRole.DOCUMENT) {
            return "";
        }
        if (gophernicusType().equals(Optional.of(ItemType.MENU))) {
            return ItemType.GOPHER_MENU;
        }
        Optional<String> named = FileName.of(node.name()).mediaType();
        return named.isPresent()
                ? named.get()
                : MediaTypeSniffer.mediaType(new String(node.start(MediaTypeSniffer.LENGTH), ISO_8859_1));
    }

    private Optional<Character> gophernicusType() {
        return folder.like() == Compatibility.GOPHERNICUS && !node.isFolder()
                ? GophernicusTypes.of(node.name())
                : Optional.empty();
    }

    private char programType() {
        return node.name().endsWith(".q") || node.name().endsWith(".qry") ? ItemType.SEARCH : ItemType.TEXT;
    }
}
