package dev.gangway.testing;

import static dev.gangway.testing.Folder.io;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.api.text.Octets;
import java.io.ByteArrayOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import javax.tools.ToolProvider;

/** A jar to put in a site's {@code deploy} folder. */
public final class Jar {
    public static final Path API = Checkout.DISTRIBUTION.resolve("lib/dev.gangway.api.jar");

    private static final String MANIFEST = "META-INF/MANIFEST.MF";

    private final Map<String, byte[]> entries = new TreeMap<>();

    /** A plain jar of one portlet, {@code example.Main}. {@code render} is Java, and sees a request and a response. */
    public static Jar portlet(String key, String render) {
        return portlet(key, render, "");
    }

    /** The same, with more members in its class. */
    public static Jar portlet(String key, String render, String members) {
        return new Jar()
                .with("META-INF/services/dev.gangway.api.portlet.Portlet", "example.Main\n")
                .compile(
                        """
                        package example;
                        import dev.gangway.api.portlet.*;
                        import java.util.*;
                        public class Main implements Portlet {
                            public String key() { return "%s"; }
                            public void render(PortletRequest request, PortletResponse response) throws Exception { %s }
                            %s
                        }
                        """
                                .formatted(key, render, members));
    }

    /** The portlet {@code page}, which includes the porthole that the query names, and has "fallback" as its fallback. */
    public static Jar pageThatIncludesByQuery() {
        return portlet(
                "page",
                """
                response.html("<pgi-include pgi-name='" + request.variable("QUERY_STRING").get() + "'>fallback</pgi-include>");
                """);
    }

    /** A copy of one of the distribution's bundles. */
    public static Jar shipped(String name) {
        return new Jar().unpack(Checkout.DISTRIBUTION.resolve("bundles/" + name + ".jar"));
    }

    /** Adds all that another jar holds, its manifest too. */
    public Jar unpack(Path other) {
        return io(() -> {
            try (ZipFile zip = new ZipFile(other.toFile())) {
                for (ZipEntry entry : Collections.list(zip.entries())) {
                    entries.put(entry.getName(), zip.getInputStream(entry).readAllBytes());
                }
                return this;
            }
        });
    }

    /** Adds the classes of a source whose public class is called Main, compiled against the API jar alone. */
    public Jar compile(String source) {
        return compile(source, API);
    }

    /** The same, against the classes or the sources in {@code api}. None of those goes into the jar. */
    public Jar compile(String source, Path api) {
        try (Folder folder = new Folder().write("Main.java", source)) {
            Path classes = folder.resolve("classes");
            String[] arguments = Stream.of(
                            "-proc:none",
                            "-implicit:none",
                            "--release=17",
                            "-cp",
                            api,
                            "-d",
                            classes,
                            folder.resolve("Main.java"))
                    .map(Object::toString)
                    .toArray(String[]::new);
            ByteArrayOutputStream said = new ByteArrayOutputStream();
            int status = ToolProvider.getSystemJavaCompiler().run(null, said, said, arguments);
            assertThat(status).as(said.toString(UTF_8)).isZero();
            return io(() -> {
                try (Stream<Path> tree = Files.walk(classes)) {
                    for (Path file : tree.filter(Files::isRegularFile).toList()) {
                        entries.put(classes.relativize(file).toString(), Files.readAllBytes(file));
                    }
                    return this;
                }
            });
        }
    }

    /** Adds the classes of a source that is compiled against the API, SLF4J and {@code library}, but not the library's. */
    public Jar compileAgainst(Jar library, String source) {
        try (Folder folder = new Folder().write("library.jar", library.bytes())) {
            return compile(source, Path.of(API + ":" + slf4j() + ":" + folder.resolve("library.jar")));
        }
    }

    /** The installation's copy of {@code slf4j-api}. */
    public static Path slf4j() {
        return io(() -> {
            try (var jars = Files.newDirectoryStream(API.getParent(), "slf4j-api-*.jar")) {
                return jars.iterator().next();
            }
        });
    }

    /** Adds all that another jar holds, as a build does that packs a library. */
    public Jar pack(Jar library) {
        entries.putAll(library.entries);
        return this;
    }

    /** Makes it a real bundle. The headers are whole lines. */
    public Jar asBundle(String name, String... headers) {
        return with(
                MANIFEST,
                "Manifest-Version: 1.0\nBundle-ManifestVersion: 2\nBundle-SymbolicName: " + name + "\n"
                        + String.join("\n", headers) + "\n");
    }

    public Jar with(String entry, String text) {
        entries.put(entry, text.getBytes(UTF_8));
        return this;
    }

    /** Changes the entries whose names match, as octets. */
    public Jar edit(String regex, UnaryOperator<String> change) {
        entries.replaceAll((name, bytes) ->
                name.matches(regex) ? Octets.bytes(change.apply(new String(bytes, ISO_8859_1))) : bytes);
        return this;
    }

    public Jar without(String regex) {
        entries.keySet().removeIf(name -> name.matches(regex));
        return this;
    }

    public byte[] bytes() {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        return io(() -> {
            try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
                for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
                    zip.putNextEntry(new ZipEntry(entry.getKey()));
                    zip.write(entry.getValue());
                }
            }
            return bytes.toByteArray();
        });
    }
}
