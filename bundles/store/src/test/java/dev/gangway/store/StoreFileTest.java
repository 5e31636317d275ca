package dev.gangway.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.h2.mvstore.MVStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoreFileTest {
    @TempDir
    Path folder;

    @TempDir
    Path copy;

    /** A copy of the open files is what kill -9 would leave. Space is being reused and compacted all the while. */
    @Test
    void everyCommitSurvivesACrashRightAfterIt() throws IOException {
        Random random = new Random(1);
        Map<String, String> expected = new HashMap<>();
        try (StoreFile file = StoreFile.open(folder)) {
            for (int commit = 0; commit < 400; commit++) {
                scribble(file, random, expected);
                for (String name : List.of(StoreFile.DATA, StoreFile.SEAL)) {
                    Files.copy(folder.resolve(name), copy.resolve(name), StandardCopyOption.REPLACE_EXISTING);
                }
                assertThat(contents(copy)).as("after commit %d", commit).isEqualTo(expected);
            }
        }
    }

    /** Only the first blocks of a commit have been written, and the seal is still the old one. */
    @Test
    void aCommitThatIsCutShortIsWholeOrAbsent() throws IOException {
        Random random = new Random(2);
        Map<String, String> after = new HashMap<>();
        try (StoreFile file = StoreFile.open(folder)) {
            for (int commit = 0; commit < 400; commit++) {
                Map<String, String> before = Map.copyOf(after);
                byte[] old = Files.readAllBytes(data());
                Files.copy(seal(), copy.resolve(StoreFile.SEAL), StandardCopyOption.REPLACE_EXISTING);
                scribble(file, random, after);
                Files.write(copy.resolve(StoreFile.DATA), cutShort(old, Files.readAllBytes(data()), random));
                assertThat(contents(copy)).as("in commit %d", commit).isIn(before, after);
            }
        }
    }

    @Test
    void theFileStaysInProportionToWhatItHolds() throws IOException {
        Random random = new Random(3);
        try (StoreFile file = StoreFile.open(folder)) {
            for (int commit = 0; commit < 4_000; commit++) {
                file.records().put("k/" + random.nextInt(2_000), "x".repeat(200));
                file.commit();
            }
        }
        assertThat(Files.size(data())).isLessThan(10 * 2_000 * 200);
    }

    @Test
    void aFileCutToAnyLengthIsRefusedAndKeptUnlessNothingIsLost() throws IOException {
        Map<String, String> expected = fill();
        byte[] whole = Files.readAllBytes(data());
        int refused = 0;
        for (int length = 0; length < whole.length; length += 2_048) {
            refused += isRefused(Arrays.copyOf(whole, length), expected) ? 1 : 0;
        }
        assertThat(refused).isGreaterThan(10);
    }

    @Test
    void aFileOverwrittenAnywhereIsRefusedAndKeptUnlessNothingIsLost() throws IOException {
        Map<String, String> expected = fill();
        byte[] whole = Files.readAllBytes(data());
        Random random = new Random(4);
        int refused = 0;
        for (int trial = 0; trial < 400; trial++) {
            byte[] damaged = whole.clone();
            byte[] noise = new byte[1 << random.nextInt(13)];
            random.nextBytes(noise);
            System.arraycopy(noise, 0, damaged, random.nextInt(whole.length - noise.length), noise.length);
            refused += isRefused(damaged, expected) ? 1 : 0;
        }
        assertThat(refused).isGreaterThan(10);
    }

    @Test
    void anOlderFileIsRefusedUntilTheSealIsRemoved() throws IOException {
        Map<String, String> older = fill();
        byte[] backup = Files.readAllBytes(data());
        try (StoreFile file = StoreFile.open(folder)) {
            scribble(file, new Random(5), new HashMap<>());
        }
        Files.write(data(), backup);

        assertRefused("it ends at commit 31 of the 32 acknowledged");
        Files.delete(seal());
        assertThat(contents(folder)).isEqualTo(older);
    }

    @Test
    void aMissingFileIsNotReplaced() throws IOException {
        fill();
        Files.delete(data());

        assertRefused("the file is missing");
        assertThat(data()).doesNotExist();
    }

    @Test
    void aDamagedSealIsRefused() throws IOException {
        fill();
        Files.writeString(seal(), "");

        assertRefused("the seal cannot be read");
    }

    @Test
    void aNewerFormatIsRefusedByEitherFile() throws IOException {
        fill();
        Files.writeString(seal(), "gangway-store 2 whatever comes next");
        assertRefused("the store has format 2, and this Gangway reads only 1");

        Files.delete(seal());
        try (MVStore newer = MVStore.open(data().toString())) {
            newer.setStoreVersion(3);
        }
        assertRefused("the store has format 3");
    }

    @Test
    void aDraftLeftByACrashAtTheFirstStartIsDiscarded() throws IOException {
        Files.writeString(folder.resolve("data.mv.new"), "half");

        assertThat(contents(folder)).isEmpty();
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder(StoreFile.DATA, StoreFile.SEAL);
    }

    private boolean isRefused(byte[] damaged, Map<String, String> expected) throws IOException {
        Files.write(data(), damaged);
        try {
            assertThat(contents(folder)).isEqualTo(expected);
            return false;
        } catch (UnusableStore e) {
            assertThat(e).hasMessageContaining("data.mv: the store ");
            assertThat(Files.readAllBytes(data())).isEqualTo(damaged);
            return true;
        }
    }

    private void assertRefused(String cause) {
        assertThatThrownBy(() -> StoreFile.open(folder))
                .isInstanceOf(UnusableStore.class)
                .hasMessageContaining(cause);
    }

    private Map<String, String> fill() throws IOException {
        Random random = new Random(0);
        Map<String, String> written = new HashMap<>();
        try (StoreFile file = StoreFile.open(folder)) {
            for (int commit = 0; commit < 30; commit++) {
                scribble(file, random, written);
            }
        }
        return written;
    }

    private static void scribble(StoreFile file, Random random, Map<String, String> written) throws IOException {
        for (int change = random.nextInt(8); change >= 0; change--) {
            String key = Integer.toString(random.nextInt(300));
            if (change > 0 && random.nextInt(4) == 0) {
                written.remove(key);
                file.records().remove("k/" + key);
            } else {
                written.put(key, Long.toString(random.nextLong()).repeat(1 << random.nextInt(7)));
                file.records().put("k/" + key, written.get(key));
            }
        }
        file.commit();
    }

    /** What is left when a write stops partway: some of the blocks that differ, and the old header, which is written last. */
    private static byte[] cutShort(byte[] old, byte[] next, Random random) {
        int block = 4_096;
        byte[] torn = old.clone();
        for (int at = 2 * block; at < next.length; at += block) {
            if (at >= old.length || !Arrays.equals(old, at, at + block, next, at, at + block)) {
                if (random.nextInt(4) == 0) {
                    break;
                }
                torn = Arrays.copyOf(torn, Math.max(torn.length, at + block));
                System.arraycopy(next, at, torn, at, block);
            }
        }
        return torn;
    }

    private static Map<String, String> contents(Path folder) {
        Map<String, String> contents = new HashMap<>();
        try (StoreFile file = StoreFile.open(folder)) {
            file.records().forEach("k/", contents::put);
        }
        return contents;
    }

    private Path data() {
        return folder.resolve(StoreFile.DATA);
    }

    private Path seal() {
        return folder.resolve(StoreFile.SEAL);
    }
}
