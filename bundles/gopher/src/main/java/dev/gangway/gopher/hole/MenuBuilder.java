package dev.gangway.gopher.hole;

import dev.gangway.gopher.maps.MapLine;
import dev.gangway.gopher.maps.MapSyntax;
import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.Menu;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A menu in the making. It follows maps and their includes until it needs a program's output, and goes on when it is
 * given that, so no thread waits while the program runs. Its methods block, and one thread calls them at a time.
 */
public final class MenuBuilder {
    private static final Logger LOG = LoggerFactory.getLogger(MenuBuilder.class);
    private static final int DEEPEST = 4;
    private static final int MOST_INCLUDES = 1_000;

    private final Hole hole;
    private final Folder folder;
    private final Deque<Iterator<MapLine>> maps = new ArrayDeque<>();
    private final List<Item> items = new ArrayList<>();
    private final Set<String> hidden = new HashSet<>();
    private final Map<String, Character> types = new HashMap<>();
    private Iterator<FolderListing.Row> rows = Collections.emptyIterator();
    private boolean listed;
    private int includes;
    private long newlyHeld;

    MenuBuilder(Hole hole, Node folder) {
        this.hole = hole;
        this.folder = new Folder(hole.tree(), folder);
    }

    /** Takes a map, or a program's output, as the next lines. */
    public MenuBuilder read(MapSyntax syntax, byte[] map) {
        List<MapLine> lines = syntax.parse(map);
        newlyHeld += map.length + (long) Menu.ITEM_BYTES * lines.size();
        maps.push(lines.iterator());
        return this;
    }

    /** Starts with the listing, for a folder that has no map. */
    MenuBuilder list() throws IOException {
        folder.tag().ifPresent(tag -> items.addAll(List.of(Item.title(tag), Item.info(""))));
        beginListing();
        return this;
    }

    /** Goes on until the menu is whole, or up to a program or a command, whose output is to be {@link #read}. */
    public Optional<MapInclude> advance() throws IOException {
        while (items.size() <= Menu.MOST_ITEMS && (!maps.isEmpty() || rows.hasNext())) {
            MapInclude inclusion = (maps.isEmpty() ? nextRow() : nextLine()).orElse(null);
            if (inclusion == null) {
                continue;
            }
            if (maps.size() > DEEPEST || ++includes > MOST_INCLUDES) {
                LOG.warn("{}: its map's includes go too far; see that none includes itself", folder.node());
            } else if (inclusion instanceof MapInclude.Text text) {
                read(
                        NodeRole.syntax(text.map()).orElse(MapSyntax.GOPHERMAP),
                        text.map().read());
            } else if (inclusion instanceof MapInclude.Invalid invalid) {
                LOG.warn("{}: {}; {}", folder.node(), invalid.cause(), invalid.remedy());
            } else {
                return Optional.of(inclusion);
            }
        }
        return Optional.empty();
    }

    /** About how many bytes of the heap it has taken since this was last asked. */
    public long takeNewlyHeld() {
        long bytes = newlyHeld;
        newlyHeld = 0;
        return bytes;
    }

    public Menu menu() {
        return new Menu(items);
    }

    private Optional<MapInclude> nextRow() throws IOException {
        FolderListing.Row row = rows.next();
        newlyHeld += Menu.ITEM_BYTES;
        if (row.inlined().isPresent()) {
            return Optional.of(MapInclude.of(row.inlined().get()));
        }
        // Only the rows that a link file adds have not been looked at yet.
        items.add(row.item().mark().isEmpty() ? hole.annotate(row.item()) : row.item());
        return Optional.empty();
    }

    private Optional<MapInclude> nextLine() throws IOException {
        MapLine line = maps.element().hasNext() ? maps.element().next() : MapLine.Word.STOP;
        if (line instanceof MapLine.Show show) {
            items.add(hole.annotate(show.item().under(folder.node().path())));
        } else if (line instanceof MapLine.Hide hide) {
            hidden.add(hide.name());
        } else if (line instanceof MapLine.Retype retype) {
            types.put(retype.extension(), retype.type());
        } else if (line instanceof MapLine.Include include) {
            return Optional.of(include(include.target()));
        } else if (line != MapLine.Word.NOTHING) {
            maps.pop();
            // As in Gophernicus, a star in an included map only ends that map.
            if (line == MapLine.Word.LISTING && maps.isEmpty() && !listed) {
                beginListing();
            }
        }
        return Optional.empty();
    }

    private MapInclude include(String target) throws IOException {
        MapInclude inclusion = MapInclude.of(
                hole.tree(), folder.node(), target, hole.settings().shellIncludes());
        if (inclusion instanceof MapInclude.Program run
                && run.program().parent().equals(folder.node().path())) {
            hidden.add(run.program().name());
        }
        return inclusion;
    }

    private void beginListing() throws IOException {
        listed = true;
        rows = new FolderListing(hole.tree(), folder, hidden, types).rows().iterator();
    }
}
