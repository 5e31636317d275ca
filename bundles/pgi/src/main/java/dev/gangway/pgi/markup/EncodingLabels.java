package dev.gangway.pgi.markup;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.gangway.api.web.Failure;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Maps the names of encodings to charsets as browsers do. Many names stand for a larger encoding: {@code latin1} means
 * windows-1252, and {@code gb2312} means GBK.
 */
final class EncodingLabels {
    private static final Map<String, String> NAMES = read();
    private static final Map<String, Charset> CHARSETS = new ConcurrentHashMap<>();

    private EncodingLabels() {}

    /**
     * Returns the charset for a name that browsers know, or that only Java knows, such as cp437. Throws a {@link
     * Failure} for any other name.
     */
    static Charset charset(String label) {
        String name = NAMES.get(label.strip().toLowerCase(Locale.ROOT));
        if (name != null) {
            return CHARSETS.computeIfAbsent(name, EncodingLabels::named);
        }
        try {
            Charset javas = Charset.forName(label.strip());
            return NAMES.containsKey(javas.name().toLowerCase(Locale.ROOT)) ? charset(javas.name()) : javas;
        } catch (IllegalArgumentException e) {
            throw new Failure(502, "it declares the unknown charset \"" + label + "\"; declare one such as utf-8");
        }
    }

    private static Charset named(String name) {
        return switch (name) {
            case "utf-8" -> UTF_8;
            case "utf-16le" -> UTF_16LE;
            case "utf-16be" -> UTF_16BE;
            case "shift_jis" -> MultiByteDecoder.SHIFT_JIS;
            case "euc-jp" -> MultiByteDecoder.EUC_JP;
            case "euc-kr" -> MultiByteDecoder.EUC_KR;
            case "gb18030" -> MultiByteDecoder.GB18030;
            case "big5" -> MultiByteDecoder.BIG5;
            case "iso-2022-jp" -> Charset.forName("x-windows-iso2022jp");
            default -> new SingleByteCharset(name);
        };
    }

    private static Map<String, String> read() {
        Map<String, String> names = new HashMap<>();
        try (InputStream in = requireNonNull(EncodingLabels.class.getResourceAsStream("encoding-labels.txt"))) {
            new String(in.readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> !line.startsWith("#"))
                    .map(line -> List.of(line.split(" ", -1)))
                    .forEach(labels -> labels.forEach(label -> names.put(label, labels.get(0))));
        } catch (IOException e) {
            throw new AssertionError("encoding-labels.txt cannot be read from the bundle", e);
        }
        return Map.copyOf(names);
    }
}
