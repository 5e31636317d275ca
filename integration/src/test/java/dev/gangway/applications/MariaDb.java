package dev.gangway.applications;

import dev.gangway.testing.Folder;
import dev.gangway.testing.Server;
import java.nio.file.Path;

/** An empty MariaDB that listens on a Unix socket alone, and asks for no password. */
final class MariaDb implements AutoCloseable {
    private final Folder folder = new Folder();
    private final Server server;

    /** Without its grant tables it needs no system database, which takes seconds to make. */
    MariaDb(String database) {
        folder.write("data/" + database + "/db.opt", "default-character-set=utf8mb4\n");
        server = new Server(new ProcessBuilder(
                "/usr/sbin/mariadbd",
                "--no-defaults",
                "--user=" + System.getProperty("user.name"),
                "--datadir=" + folder.resolve("data"),
                "--socket=" + socket(),
                "--skip-networking",
                "--skip-grant-tables",
                "--innodb-log-file-size=4M",
                "--innodb-flush-log-at-trx-commit=0"));
        server.awaitReady(() -> server.err().contains("ready for connections"));
    }

    Path socket() {
        return folder.resolve("socket");
    }

    @Override
    public void close() {
        try (folder) {
            server.close();
        }
    }
}
