package dev.gangway.store;

import java.nio.file.Path;
import java.util.Map;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.SingleFileStore;

/**
 * An MVStore file that is searched all through for its newest commit. Left to itself, MVStore follows a chain of chunks
 * from the header, and a write that is cut short can break that chain many commits back. Its recovery mode searches too,
 * but also reads a damaged page as an empty one.
 */
final class ScannedFile extends SingleFileStore {
    /** 4 MiB. */
    private static final Map<String, Object> PAGE_CACHE = Map.of("cacheSize", 4, "cacheConcurrency", 1);

    private ScannedFile() {
        super(PAGE_CACHE);
    }

    static MVStore store(Path path, boolean readOnly) {
        ScannedFile file = new ScannedFile();
        file.open(path.toString(), readOnly, null);
        try {
            // With neither a delay nor a buffer size, MVStore starts no thread and never commits half a change.
            return new MVStore.Builder()
                    .adoptFileStore(file)
                    .autoCommitDisabled()
                    .autoCommitBufferSize(0)
                    .open();
        } catch (RuntimeException | AssertionError e) {
            file.close();
            throw e;
        }
    }

    @Override
    protected void readStoreHeader(boolean recoveryMode) {
        super.readStoreHeader(true);
    }
}
