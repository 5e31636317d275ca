package dev.gangway.gopher.hole;

import dev.gangway.api.web.RequestId;
import dev.gangway.gopher.files.FileTree;
import dev.gangway.gopher.files.Node;
import dev.gangway.gopher.maps.MapLine;
import dev.gangway.gopher.maps.MapSyntax;
import dev.gangway.gopher.model.Item;
import dev.gangway.gopher.model.ItemType;
import dev.gangway.gopher.model.Menu;
import dev.gangway.gopher.settings.Compatibility;
import java.io.IOException;
import java.time.Instant;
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
import org.slf4j.event.Level;
import org.slf4j.spi.LoggingEventBuilder;

/**
 * A menu in the making. It follows maps and their includes until it needs a program's output, and goes on when it is
 * given that, so no thread waits while the program runs. Its methods block, and one thread calls them at a time.
 */
public final class MenuBuilder {
    private static final Logger LOG = LoggerFactory.getLogger(MenuBuilder.class);
    static final int DEEPEST = 4;
    static final int MOST_INCLUDES = 1_000;

    private final Hole hole;
    private final FileTree tree;
    private final Folder folder;
    private final Deque<OpenMap> maps = new ArrayDeque<>();
    private final List<Item> items = new ArrayList<>();
    private final Set<String> hidden = new HashSet<>();
    private final Map<String, Character> types = new HashMap<>();
    private Iterator<FolderListing.Row> rows = Collections.emptyIterator();
    private Optional<Instant> modified = Optional.empty();
    private boolean listed;
    private int includes;
    private long newlyHeld;

    /** The lines that are left of a map, and the file or the program that they come from. */
    private record OpenMap(Node source, Iterator<MapLine> lines) {}

    /**
     * A program that the menu waits for.
     *
     * @param command a shell command to run in its place, in which case the program's file is only the folder
     */
    public record Run(Target.Program program, Optional<String> command) {}

    MenuBuilder(Hole hole, Node folder) {
        this.hole = hole;
        this.tree = hole.tree();
        this.folder = new Folder(tree, folder);
    }

    /** Takes a program's output as the next lines. */
    public MenuBuilder readOutput(Target.Program program, byte[] output) {
        return push(program.file(), program.syntax().orElseThrow(), output);
    }

    /** Takes a map as the next lines. */
    MenuBuilder readMap(Node map) throws IOException {
        if (map.name().equals("gophermap")) {
            showOwnAbstract();
        }
        noteDate(map);
        return push(map, syntaxOf(map, tree), map.read());
    }

    /** Starts with the listing, for a folder that has no map. */
    MenuBuilder list() throws IOException {
        folder.tag().ifPresent(tag -> items.addAll(List.of(Item.title(tag), Item.info(""))));
        showOwnAbstract();
        beginListing();
        return this;
    }

    /** Goes on until the menu is whole, or up to a program, whose output is to be given to {@link #readOutput}. */
    public Optional<Run> advance() throws IOException {
        while (items.size() <= Menu.MOST_ITEMS && (!maps.isEmpty() || rows.hasNext())) {
            MapInclude include = (maps.isEmpty() ? nextRow() : nextLine()).orElse(null);
            if (include == null) {
                continue;
            }
            if (maps.size() > DEEPEST || ++includes > MOST_INCLUDES) {
                warning().log("{}: its map's includes go too far; see that none includes itself", folder.node());
            } else if (include instanceof MapInclude.Text text) {
                readMap(text.map());
            } else if (include instanceof MapInclude.Invalid invalid) {
                warning().log("{}: {}; {}", folder.node(), invalid.cause(), invalid.remedy());
            } else if (include instanceof MapInclude.Program program) {
                return Optional.of(new Run(included(program.program()), Optional.empty()));
            } else if (include instanceof MapInclude.Shell shell) {
                return Optional.of(new Run(included(folder.node()), Optional.of(shell.command())));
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
        return new Menu(items, modified);
    }

    private LoggingEventBuilder warning() {
        return RequestId.log(LOG, Level.WARN, hole.requestId());
    }

    private MenuBuilder push(Node source, MapSyntax syntax, byte[] map) {
        List<MapLine> lines = syntax.parse(map, tree.settings().legacyCharset());
        newlyHeld += map.length + (long) Menu.ITEM_BYTES * lines.size();
        maps.push(new OpenMap(source, lines.iterator()));
        return this;
    }

    static MapSyntax syntaxOf(Node source, FileTree tree) {
        return NodeRole.syntax(source, tree.like()).orElse(MapSyntax.GOPHERMAP);
    }

    private Target.Program included(Node program) {
        return new Target.Program(program, folder.node(), "", false, Optional.of(syntaxOf(program, tree)));
    }

    private void noteDate(Node source) {
        modified = modified.filter(source.modified()::isBefore).or(() -> Optional.of(source.modified()));
    }

    private Optional<MapInclude> nextRow() throws IOException {
        FolderListing.Row row = rows.next();
        newlyHeld += Menu.ITEM_BYTES;
        if (row.inlined().isPresent()) {
            return Optional.of(MapInclude.of(tree, row.inlined().get()));
        }
        // Only the rows that a link file adds have not been looked at yet.
        items.add(row.item().mark().isEmpty() ? hole.annotate(row.item()) : row.item());
        if (tree.like() == Compatibility.UMN) {
            showText(row.item().summary());
        }
        return Optional.empty();
    }

    private Optional<MapInclude> nextLine() throws IOException {
        OpenMap map = maps.element();
        MapLine line = map.lines().hasNext() ? map.lines().next() : MapLine.Word.STOP;
        if (line instanceof MapLine.Show show) {
            Item item = hole.annotate(show.item().under(folder.node().path()));
            items.add(item);
            if (tree.like() == Compatibility.UMN) {
                showText(hole.abstractOf(item));
            }
        } else if (line instanceof MapLine.Hide hide) {
            hidden.add(hide.name());
        } else if (line instanceof MapLine.Retype retype) {
            types.put(retype.extension(), retype.type());
        } else if (line instanceof MapLine.Include include) {
            return Optional.of(include(map.source(), include.target()));
        } else if (line == MapLine.Word.USERS) {
            showUsers();
        } else if (line != MapLine.Word.NOTHING) {
            maps.pop();
            // As in Gophernicus, a star in an included map only ends that map.
            if (line == MapLine.Word.LISTING && maps.isEmpty() && !listed) {
                beginListing();
            }
        }
        return Optional.empty();
    }

    /** An include acts with the rights of the menu's author, so lines that someone else may have written have none. */
    private MapInclude include(Node source, String target) throws IOException {
        if (!source.isFolder() && !tree.isServed(source)) {
            return new MapInclude.Invalid(
                    source + " is world-writable, so its = lines are left out", "run chmod o-w on it");
        } else if (source.root().isUsers()
                && !source.root().equals(folder.node().root())) {
            return new MapInclude.Invalid(
                    source + " is a user's, so its = lines are left out here", "link to its folder");
        }
        MapInclude include = MapInclude.of(tree, folder.node(), target);
        if (tree.like() == Compatibility.NONE
                && include instanceof MapInclude.Program run
                && run.program().parent().equals(folder.node().path())) {
            hidden.add(run.program().name());
        }
        return include;
    }

    /** Each such line looks at every home, so it counts as an include. */
    private void showUsers() throws IOException {
        for (Node user : ++includes > MOST_INCLUDES ? List.<Node>of() : tree.userFolders()) {
            if (tree.isServed(user)) {
                newlyHeld += Menu.ITEM_BYTES;
                items.add(Item.local(ItemType.MENU, folder.label(user.name()), user.selector()));
            }
        }
    }

    private void showOwnAbstract() throws IOException {
        if (tree.like() == Compatibility.UMN) {
            showText(folder.lines(tree.file(folder.node(), ".abstract")));
        }
    }

    private void showText(List<String> lines) {
        newlyHeld += (long) Menu.ITEM_BYTES * lines.size();
        lines.forEach(line -> items.add(Item.info(line.stripTrailing())));
    }

    private void beginListing() throws IOException {
        listed = true;
        rows = new FolderListing(tree, folder, hidden, types).rows().iterator();
        folder.linkFiles().forEach(this::noteDate);
    }
}
