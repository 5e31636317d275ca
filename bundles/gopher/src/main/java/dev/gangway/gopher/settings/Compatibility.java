package dev.gangway.gopher.settings;

import java.util.List;
import java.util.Locale;

/** {@code gopher.like}: the server whose rules the hole was made for. */
public enum Compatibility {
    /** Gangway's own rules, which read the files of all three servers. */
    NONE,
    GOPHERNICUS,
    GEOMYIDAE,
    /** The UMN server, and pygopherd, which imitates it. */
    UMN;

    /** As the setting spells it. */
    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** The files that stand for their folder, the preferred one first. */
    public List<String> indexes() {
        return switch (this) {
            case NONE -> List.of("gophermap", "index.gph", "index.cgi", "index.dcgi");
            case GOPHERNICUS, UMN -> List.of("gophermap");
            case GEOMYIDAE -> List.of("index.gph", "index.cgi", "index.dcgi", "index.bin");
        };
    }

    /**
     * Whether a symbolic link is a file like any other: it may lead anywhere, and its own name says what it is. The UMN
     * server and pygopherd lock themselves into their root.
     */
    public boolean ignoresLinkTargets() {
        return this == GOPHERNICUS || this == GEOMYIDAE;
    }

    /** Whether {@code gophertag} names a folder, and {@code *.gophermap} files are inlined in its listing. */
    public boolean readsGophernicusFiles() {
        return this == NONE || this == GOPHERNICUS;
    }

    /** Whether link files amend a listing, and sidecars are left out of it. */
    public boolean readsUmnFiles() {
        return this == NONE || this == UMN;
    }
}
