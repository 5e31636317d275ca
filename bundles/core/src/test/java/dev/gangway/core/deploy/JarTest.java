package dev.gangway.core.deploy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.api.text.Octets;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JarTest {
    private static final String CONTENT = "the bytes of a class";

    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({
        "hello.jar, hello",
        "hello-1.2.jar, hello 1.2.0",
        "hello-1.2.3-SNAPSHOT.jar, hello 1.2.3-SNAPSHOT",
        "shop-2fa.jar, shop-2fa",
        "page-2.jar, page-2",
        "my café; 2.jar, my_caf___2"
    })
    void aPlainJarIsNamedAfterItsFile(String file, String bundle) throws Exception {
        assertThat(take(file, zip(Map.of("A.class", CONTENT)))).hasToString(bundle);
    }

    @Test
    void filesAreInMavensOrderWhicheverWasCopiedLast() throws Exception {
        List<String> oldestFirst = Stream.of(
                        "1.0.9",
                        "1.1-alpha-2",
                        "1.1-alpha-10",
                        "1.1-M1",
                        "1.1-rc1",
                        "1.1-SNAPSHOT",
                        "1.1-20270101.093000-4",
                        "1.1-20270102.080000-5",
                        "1.1",
                        "1.1.0.1",
                        "1.1.1-SNAPSHOT",
                        "1.1.1",
                        "1.10")
                .map(version -> "shop-" + version + ".jar")
                .toList();
        Random random = new Random(1);
        for (int round = 0; round < 10; round++) {
            List<String> files = new ArrayList<>(oldestFirst);
            Collections.shuffle(files, random);
            List<Jar> jars = new ArrayList<>();
            for (String file : files) {
                jars.add(take(file, zip(Map.of("A.class", CONTENT))));
            }
            jars.sort(Jar.NEWEST_FIRST.reversed());
            assertThat(jars)
                    .map(jar -> String.valueOf(jar.source().getFileName()))
                    .isEqualTo(oldestFirst);
        }
    }

    @ParameterizedTest
    @CsvSource({"other.jar, 1.1.0.SNAPSHOT", "shop-1.1-SNAPSHOT.jar, 1.1.0.202701010930"})
    void aBundlesSnapshotComesBeforeItsRelease(String file, String version) throws Exception {
        String manifest = "Bundle-SymbolicName: shop\nBundle-Version: %s\n";
        Jar release = take("shop-1.1.jar", zip(Map.of("META-INF/MANIFEST.MF", manifest.formatted("1.1.0"))));
        Jar snapshot = take(file, zip(Map.of("META-INF/MANIFEST.MF", manifest.formatted(version))));

        assertThat(snapshot.version()).isLessThan(release.version());
    }

    @Test
    void theOptionalImportsAreFoundAmongAnyOthers() throws Exception {
        Random random = new Random(2);
        for (int round = 0; round < 50; round++) {
            List<String> clauses = new ArrayList<>();
            List<String> optional = new ArrayList<>();
            for (String name : List.of("a", "b.c", "d.e.f", "g")) {
                String clause = name + (random.nextBoolean() ? ";version=\"[1,2)\"" : "");
                if (random.nextBoolean()) {
                    optional.add(name + ".");
                    clause += random.nextBoolean() ? ";resolution:=optional" : " ; resolution:=\"optional\"";
                }
                clauses.add(clause);
            }
            optional.add("h.");
            String manifest = "Import-Package: " + String.join(", ", clauses) + "\nDynamicImport-Package: h.*\n";

            assertThat(take("a.jar", zip(Map.of("META-INF/MANIFEST.MF", manifest)))
                            .optional())
                    .isEqualTo(optional);
        }
    }

    @Test
    void theCopyHasAnEntryForEachFolder() throws Exception {
        try (JarFile copy = new JarFile(
                take("a.jar", zip(Map.of("a/b/C.class", CONTENT))).copy().toFile())) {
            assertThat(copy.stream().map(JarEntry::getName))
                    .containsExactly("META-INF/MANIFEST.MF", "a/", "a/b/", "a/b/C.class");
        }
    }

    @Test
    void aBundleIsNamedByItsManifest() throws Exception {
        String manifest = "Bundle-SymbolicName: org.example; singleton:=true\nBundle-Version: 3.1\n";

        assertThat(take("other-1.0.jar", zip(Map.of("META-INF/MANIFEST.MF", manifest))))
                .hasToString("org.example 3.1.0");
    }

    @Test
    void theCopyKeepsEntriesAndHeadersButNoSignature() throws Exception {
        Jar jar = take(
                "a.jar",
                zip(Map.of("META-INF/MANIFEST.MF", "Multi-Release: true\n", "META-INF/A.SF", "", "A.class", CONTENT)));

        try (JarFile copy = new JarFile(jar.copy().toFile())) {
            assertThat(copy.stream().map(JarEntry::getName)).containsExactly("META-INF/MANIFEST.MF", "A.class");
            assertThat(copy.getInputStream(copy.getEntry("A.class"))).hasContent(CONTENT);
            assertThat(copy.getManifest().getMainAttributes().getValue("Multi-Release"))
                    .isEqualTo("true");
        }
    }

    @Test
    void everyUnfinishedCopyIsRefused() throws Exception {
        byte[] whole = zip(Map.of("A.class", CONTENT));
        for (int length = 0; length < whole.length; length++) {
            byte[] part = Arrays.copyOf(whole, length);
            assertThatThrownBy(() -> take("a.jar", part)).hasMessageContaining("is not a whole jar");
        }
    }

    @Test
    void aDamagedEntryIsRefused() throws Exception {
        byte[] damaged =
                Octets.bytes(new String(zip(Map.of("A.class", CONTENT)), ISO_8859_1).replace("bytes", "bites"));

        assertThatThrownBy(() -> take("a.jar", damaged)).hasMessageContaining("A.class is damaged");
    }

    @ParameterizedTest
    @CsvSource({"Bundle-Version: one, is malformed", "Fragment-Host: system.bundle, is a fragment"})
    void aBadManifestIsRefused(String header, String reason) throws Exception {
        byte[] jar = zip(Map.of("META-INF/MANIFEST.MF", "Bundle-SymbolicName: a\n" + header + "\n"));

        assertThatThrownBy(() -> take("a.jar", jar)).isInstanceOf(BadJar.class).hasMessageContaining(reason);
    }

    private Jar take(String file, byte[] bytes) throws IOException, BadJar {
        return Jar.take(Files.write(folder.resolve(file), bytes), folder.resolve("copy"));
    }

    private static byte[] zip(Map<String, String> entries) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            zip.setLevel(Deflater.NO_COMPRESSION);
            for (Map.Entry<String, String> entry : entries.entrySet()) {
                zip.putNextEntry(new ZipEntry(entry.getKey()));
                zip.write(entry.getValue().getBytes(UTF_8));
            }
        }
        return bytes.toByteArray();
    }
}
