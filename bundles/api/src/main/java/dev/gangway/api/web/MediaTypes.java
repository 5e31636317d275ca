package dev.gangway.api.web;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** The media types of files, by their extensions. */
public final class MediaTypes {
    public static final String BINARY = "application/octet-stream";

    private static final Map<String, String> BY_EXTENSION = index(
            """
            text/html html htm
            text/plain txt text asc log conf c h py pl sh diff patch
            text/markdown md
            text/css css
            text/csv csv
            text/calendar ics
            text/javascript js mjs
            application/json json map
            application/manifest+json webmanifest
            application/xml xml
            application/xhtml+xml xhtml
            application/atom+xml atom
            application/rss+xml rss
            application/pdf pdf
            application/postscript ps eps
            application/rtf rtf
            application/epub+zip epub
            application/wasm wasm
            application/zip zip
            application/gzip gz tgz
            application/x-bzip2 bz2
            application/x-xz xz
            application/zstd zst
            application/x-tar tar
            image/png png
            image/jpeg jpg jpeg
            image/gif gif
            image/webp webp
            image/avif avif
            image/svg+xml svg
            image/x-icon ico
            image/bmp bmp
            image/tiff tif tiff
            audio/mpeg mp3
            audio/ogg ogg oga opus
            audio/flac flac
            audio/wav wav
            audio/basic au
            video/mp4 mp4
            video/mpeg mpg mpeg
            video/webm webm
            video/quicktime mov
            font/woff woff
            font/woff2 woff2
            font/ttf ttf
            font/otf otf
            """);

    private MediaTypes() {}

    /** The type, without parameters, that a file's name suggests. */
    public static Optional<String> ofName(String name) {
        int dot = name.lastIndexOf('.');
        String extension = dot < 0 ? "" : name.substring(dot + 1).toLowerCase(Locale.ROOT);
        return Optional.ofNullable(BY_EXTENSION.get(extension));
    }

    /** A Content-Type's type and subtype alone, in lower case. */
    public static String essence(String contentType) {
        int parameters = contentType.indexOf(';');
        return (parameters < 0 ? contentType : contentType.substring(0, parameters))
                .strip()
                .toLowerCase(Locale.ROOT);
    }

    private static Map<String, String> index(String table) {
        Map<String, String> types = new HashMap<>();
        table.lines().map(line -> List.of(line.split(" ", -1))).forEach(words -> words.subList(1, words.size())
                .forEach(name -> types.put(name, words.get(0))));
        return Map.copyOf(types);
    }
}
