package dev.gangway.store;

import dev.gangway.api.store.Store;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;

class EmbeddedContractTest extends StoreContract {
    @TempDir
    Path folder;

    @Override
    protected Store open() {
        EmbeddedStore embedded = new EmbeddedStore(() -> StoreFile.open(folder), () -> quota, InstantSource.system());
        opened.push(embedded);
        return embedded;
    }

    @Override
    protected List<Store> nodes() {
        return List.of(store);
    }
}
