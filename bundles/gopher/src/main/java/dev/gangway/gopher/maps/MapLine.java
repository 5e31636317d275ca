package dev.gangway.gopher.maps;

import dev.gangway.gopher.model.Item;

/** What one line of a map asks for. */
public sealed interface MapLine {
    /** An item. Its selector may still be relative. */
    record Show(Item item) implements MapLine {}

    /** {@code -name}: leave a file out of the listing. */
    record Hide(String name) implements MapLine {}

    /** {@code :extension=type}: list such files under this type. */
    record Retype(String extension, char type) implements MapLine {}

    /** {@code =target}: another map, a program or a shell command. */
    record Include(String target) implements MapLine {}

    /** The lines that say one fixed thing. */
    enum Word implements MapLine {
        /** A comment, or a line that Gangway does not take. */
        NOTHING,
        /** {@code *}: stop, and list the folder. */
        LISTING,
        /** {@code ~}: list the users' folders. */
        USERS,
        /** {@code .}: stop. */
        STOP
    }
}
