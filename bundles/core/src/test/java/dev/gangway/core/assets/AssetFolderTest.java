package dev.gangway.core.assets;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AssetFolderTest {
    private static final Key SHOP = new Key("shop");

    private final Path work;
    private final AssetFolder folder;

    AssetFolderTest(@TempDir Path work) {
        this.work = work;
        this.folder = new AssetFolder(work.resolve("assets"));
    }

    @Test
    void aVersionGoesWhenItIsTooOldOrOneTooManyUnlessItIsInUse() throws IOException {
        AssetVersion used = usedAgo("used", Duration.ofDays(30));
        AssetVersion old = usedAgo("old", AssetFolder.KEPT_FOR.plusMinutes(1));
        folder.sweep(Set.of(used));
        assertThat(List.of(used, old)).filteredOn(folder::has).containsExactly(used);

        List<AssetVersion> recent = new ArrayList<>();
        for (int i = 0; i < AssetFolder.MOST_KEPT + 2; i++) {
            recent.add(usedAgo("recent " + i, Duration.ofHours(i)));
        }
        folder.sweep(Set.of(used));
        assertThat(recent).filteredOn(folder::has).isEqualTo(recent.subList(0, AssetFolder.MOST_KEPT));
        assertThat(folder.has(used)).isTrue();
    }

    @Test
    void aDamagedVersionIsUnpackedAgain() throws IOException {
        Path file = folder.of(folder.add(SHOP, files("whole"))).resolve("css/a.css");
        Files.writeString(file, "");

        folder.add(SHOP, files("whole"));

        assertThat(file).hasContent("whole");
    }

    @Test
    void anArchiveIsKeptOnlyUnderItsOwnHashAndMadeOnlyWithinItsLimit() throws IOException {
        AssetVersion version = new AssetVersion(SHOP, files("right").hash());
        byte[] wrong = files("wrong").zip(1000).orElseThrow();

        assertThatThrownBy(() -> folder.addZipped(version, wrong)).hasMessageContaining("hash");
        assertThat(folder.has(version)).isFalse();
        folder.addZipped(version, files("right").zip(1000).orElseThrow());
        assertThat(folder.of(version).resolve("css/a.css")).hasContent("right");
        assertThat(files("right").zip(50)).isEmpty();
    }

    @Test
    void aUrlIsReadAsItWasSpelledAndNeverLeavesItsFolder() {
        List<String> pieces = List.of("a", "é", "/", ".", "..", "%2F", " ", "\"", "\n", "\0", "#");
        AssetVersion version = new AssetVersion(SHOP, "0".repeat(AssetVersion.HASH_LENGTH));
        Random random = new Random(29);
        for (int round = 0; round < 5000; round++) {
            StringBuilder name = new StringBuilder();
            random.ints(random.nextInt(6), 0, pieces.size()).forEach(index -> name.append(pieces.get(index)));
            AssetUrl url = new AssetUrl(version, Octets.of(name.toString()));
            boolean servable = List.of(name.toString().split("/", -1)).stream()
                    .noneMatch(segment -> segment.isEmpty() || segment.startsWith(".") || segment.contains("\0"));

            assertThat(url.spelled()).matches("[\\w/.%-]+");
            assertThat(AssetUrl.parse(Percent.decode(url.spelled())))
                    .isEqualTo(servable ? Optional.of(url) : Optional.empty());
        }
        assertThat(AssetUrl.parse("/_pgi/" + version.name() + "/a".repeat(30_000)))
                .isPresent();
    }

    private AssetVersion usedAgo(String content, Duration age) throws IOException {
        AssetVersion version = folder.add(SHOP, files(content));
        Files.setLastModifiedTime(
                folder.of(version), FileTime.from(Instant.now().minus(age)));
        return version;
    }

    private AssetFiles files(String content) throws IOException {
        Path source = Files.createTempDirectory(work, "static");
        Files.writeString(Files.createDirectory(source.resolve("css")).resolve("a.css"), content);
        return AssetFiles.in(source);
    }
}
