package dev.gangway.core.assets;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gangway.api.text.Octets;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** The files under a folder, on the disk or in an open jar, by their relative names. Its methods block. */
record AssetFiles(SortedMap<String, Path> files) {
    /** Lists a folder, which need not exist. What starts with a dot is left out, as it is on a {@code files} route. */
    static AssetFiles in(Path folder) throws IOException {
        SortedMap<String, Path> files = new TreeMap<>();
        if (Files.isDirectory(folder)) {
            try (Stream<Path> tree = Files.walk(folder, FileVisitOption.FOLLOW_LINKS)) {
                tree.filter(Files::isRegularFile)
                        .forEach(file -> files.put(folder.relativize(file).toString(), file));
            } catch (UncheckedIOException e) {
                throw e.getCause();
            }
        }
        files.keySet().removeIf(name -> ("/" + name).contains("/."));
        return new AssetFiles(files);
    }

    /** Returns a hash of the names and contents alone. So every node finds the same, and so does a build that changes only classes. */
    String hash() throws IOException {
        MessageDigest digest = sha256();
        try (OutputStream out = new DigestOutputStream(OutputStream.nullOutputStream(), digest)) {
            for (Map.Entry<String, Path> file : files.entrySet()) {
                out.write((file.getKey() + "\0" + Files.size(file.getValue()) + "\0").getBytes(UTF_8));
                Files.copy(file.getValue(), out);
            }
        }
        return HexFormat.of().formatHex(digest.digest()).substring(0, AssetVersion.HASH_LENGTH);
    }

    void copyTo(Path folder) throws IOException {
        for (Map.Entry<String, Path> file : files.entrySet()) {
            Path copy = Octets.path(Octets.of(folder) + "/" + Octets.of(file.getKey()));
            Files.createDirectories(copy.getParent());
            try (InputStream in = Files.newInputStream(file.getValue())) {
                Files.copy(in, copy);
            }
        }
    }

    /** Returns the files as a zip archive, or nothing if that would have more than {@code most} bytes. */
    Optional<byte[]> zip(int most) throws IOException {
        ByteArrayOutputStream archive = new ByteArrayOutputStream();
        byte[] buffer = new byte[16 << 10];
        try (ZipOutputStream zip = new ZipOutputStream(archive)) {
            for (Map.Entry<String, Path> file : files.entrySet()) {
                zip.putNextEntry(new ZipEntry(file.getKey()));
                try (InputStream in = Files.newInputStream(file.getValue())) {
                    for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                        zip.write(buffer, 0, count);
                        if (archive.size() > most) {
                            return Optional.empty();
                        }
                    }
                }
            }
        }
        return archive.size() > most ? Optional.empty() : Optional.of(archive.toByteArray());
    }

    private static MessageDigest sha256() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError("every JDK has SHA-256", e);
        }
    }
}
