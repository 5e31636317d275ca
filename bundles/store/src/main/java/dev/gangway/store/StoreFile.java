package dev.gangway.store;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.OptionalLong;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.MVStoreException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The {@link ChecksummedMap} in a folder: checked before it is opened for writing, and sealed after each commit. */
final class StoreFile implements AutoCloseable {
    static final String DATA = "data.mv";
    static final String SEAL = "seal";

    private static final Logger LOG = LoggerFactory.getLogger(StoreFile.class);

    /** So often, what is still live in the emptiest chunks is rewritten, and their space can be used again. */
    private static final int COMMITS_A_COMPACTION = 16;

    private static final int LEAST_PERCENT_LIVE = 50;
    private static final int COMPACTION_BYTES = 2 << 20;

    private final MVStore store;
    private final ChecksummedMap records;
    private final @Nullable CommitMarker seal;

    private StoreFile(MVStore store, @Nullable Path sealFile) throws IOException {
        this.store = store;
        try {
            // MVStore keeps dead chunks for 45 s in case newer ones are not on disk. Here each commit is synced.
            store.setRetentionTime(0);
            records = new ChecksummedMap(store);
            seal = sealFile == null ? null : new CommitMarker(sealFile, records.commits());
        } catch (IOException | RuntimeException e) {
            store.closeImmediately();
            throw e;
        }
    }

    static StoreFile inMemory() {
        try {
            return new StoreFile(new MVStore.Builder().open(), null);
        } catch (IOException e) {
            throw new AssertionError("no file is involved", e);
        }
    }

    /** Opens the store in {@code folder}, or makes one if there has never been one. Throws {@link UnusableStore}. */
    static StoreFile open(Path folder) {
        Path data = folder.resolve(DATA);
        try {
            OptionalLong sealed = CommitMarker.read(folder.resolve(SEAL));
            if (Files.exists(data)) {
                verify(data, sealed.orElse(0));
            } else if (sealed.isPresent()) {
                throw UnusableStore.damaged(data, "the file is missing");
            } else {
                Files.createDirectories(folder);
                create(data);
            }
            return new StoreFile(ScannedFile.store(data, false), folder.resolve(SEAL));
        } catch (IOException | MVStoreException e) {
            throw UnusableStore.unwritable(folder, e);
        }
    }

    ChecksummedMap records() {
        return records;
    }

    /** Returns once the changes would survive a crash. After a failure, only {@link #close} is of use. */
    void commit() throws IOException {
        if (!store.hasUnsavedChanges()) {
            return;
        }
        if (seal != null && records.commits() % COMMITS_A_COMPACTION == 0) {
            store.compact(LEAST_PERCENT_LIVE, COMPACTION_BYTES);
        }
        records.commit();
        if (seal != null) {
            seal.write(records.commits());
        }
    }

    /** Writes nothing, so a stop leaves the same as a crash does, and every start takes the same path. */
    @Override
    public void close() {
        try (seal) {
            store.closeImmediately();
        } catch (IOException e) {
            LOG.warn("closing the store's seal failed: {}", e.toString());
        }
    }

    private static void create(Path data) throws IOException {
        Path draft = AtomicFiles.draftOf(data);
        try (StoreFile fresh = new StoreFile(ScannedFile.store(draft, false), null)) {
            fresh.store.setStoreVersion(ChecksummedMap.FORMAT);
            fresh.commit();
        }
        AtomicFiles.publish(draft, data);
    }

    private static void verify(Path data, long sealed) throws IOException {
        // A file that cannot be opened, for want of a permission or a descriptor, is not a damaged one.
        try (FileChannel file = FileChannel.open(data, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
            if (file.size() == 0) {
                throw UnusableStore.damaged(data, "the file is empty");
            }
        }
        MVStore store = null;
        try {
            store = ScannedFile.store(data, true);
            if (store.getStoreVersion() > ChecksummedMap.FORMAT) {
                throw UnusableStore.newer(data, store.getStoreVersion());
            }
            ChecksummedMap records = new ChecksummedMap(store);
            records.verify();
            if (records.commits() < sealed) {
                throw UnusableStore.damaged(
                        data, "it ends at commit " + records.commits() + " of the " + sealed + " acknowledged");
            }
        } catch (UnusableStore e) {
            throw e;
        } catch (RuntimeException | AssertionError e) {
            throw UnusableStore.damaged(data, requireNonNullElse(e.getMessage(), e.toString()));
        } finally {
            if (store != null) {
                store.closeImmediately();
            }
        }
    }
}
