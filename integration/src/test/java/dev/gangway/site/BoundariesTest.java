package dev.gangway.site;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Checkout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The bundles' boundaries, as bnd has worked them out from the classes. */
class BoundariesTest {
    static Stream<Path> bundles() throws IOException {
        try (Stream<Path> jars = Files.list(Checkout.DISTRIBUTION.resolve("bundles"))) {
            return jars.filter(jar -> jar.getFileName().toString().startsWith("dev.gangway.")).toList().stream();
        }
    }

    @ParameterizedTest
    @MethodSource("bundles")
    void aBundleExportsNothingAndKnowsOnlyTheApi(Path bundle) throws IOException {
        try (JarFile jar = new JarFile(bundle.toFile())) {
            Attributes manifest = jar.getManifest().getMainAttributes();
            String name = manifest.getValue("Bundle-SymbolicName");
            assertThat(manifest.getValue("Export-Package")).isNull();
            List<String> imports = Stream.of(manifest.getValue("Import-Package")
                            .replaceAll("\"[^\"]*\"", "")
                            .split(",", -1))
                    .map(clause -> clause.replaceFirst(";.*", ""))
                    .toList();
            assertThat(imports)
                    .filteredOn(used -> used.startsWith("dev.gangway."))
                    .isNotEmpty()
                    .allMatch(used -> used.matches("dev\\.gangway\\.(api|internal)\\..*"));
            assertThat(imports.contains("com.sun.jna"))
                    .as("whether it touches libc")
                    .isEqualTo(name.equals("dev.gangway.native-launcher"));

            for (JarEntry entry : Collections.list(jar.entries())) {
                if (entry.getName().endsWith(".class")) {
                    assertThat(new String(jar.getInputStream(entry).readAllBytes(), ISO_8859_1)
                                    .contains("java/lang/ProcessBuilder"))
                            .as("whether %s starts processes behind the launcher's back", entry)
                            .isFalse();
                }
            }
        }
    }
}
