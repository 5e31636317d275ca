package dev.gangway.pgi.portlet;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.portlet.BadFormException;
import dev.gangway.api.portlet.PortletUpload;
import dev.gangway.api.text.Octets;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads multipart/form-data (RFC 7578) by the rules of the Python and Perl kits. Files stay in the body. */
final class MultipartForm {
    private static final int PIECE = 64 * 1024;
    private static final int LONGEST_HEAD = 16 * 1024;

    /** RFC 2046 allows 70 characters. Some clients send more. */
    private static final int LONGEST_BOUNDARY = 256;

    private static final int LONGEST_PADDING = 64;

    /**
     * Browsers do not escape a backslash, so one before the quote that ends a value is part of the value. The repetition is possessive,
     * because Java would otherwise use stack for each character.
     */
    private static final Pattern PARAMETER =
            Pattern.compile(";\\s*+([\\w*-]++)\\s*+=\\s*+(?:\"((?:\\\\\"(?!\\s*+(?:;|$))|[^\"])*+)\"|([^;\\s]*+))");

    private record Part(long start, long end) {}

    private record Upload(Form.Source body, long start, long size, String filename, String contentType)
            implements PortletUpload {
        @Override
        public InputStream open() {
            return body.open(start, size);
        }
    }

    private final Form.Source body;
    private final Map<String, List<String>> fields = new LinkedHashMap<>();
    private final Map<String, List<PortletUpload>> uploads = new LinkedHashMap<>();

    /** The bytes of heads and fields that have been read so far. */
    private long text;

    private MultipartForm(Form.Source body) {
        this.body = body;
    }

    static Form read(Form.Source body, String contentType) throws IOException {
        String boundary = parameters(contentType).getOrDefault("boundary", "");
        if (boundary.isEmpty()) {
            throw new BadFormException("its Content-Type names no boundary");
        } else if (boundary.length() > LONGEST_BOUNDARY) {
            throw new BadFormException("its boundary is over " + LONGEST_BOUNDARY + " bytes");
        }
        MultipartForm form = new MultipartForm(body);
        for (Part part : form.parts(boundary)) {
            form.add(part);
        }
        return new Form(form.fields, form.uploads);
    }

    /** Finds the parts in one pass. Each piece is searched with the end of the one before, in which a delimiter may have begun. */
    private List<Part> parts(String boundary) throws IOException {
        Pattern delimiter =
                Pattern.compile("\r\n--" + Pattern.quote(boundary) + "(?:(--)|[ \t]{0," + LONGEST_PADDING + "}\r\n)");
        int overlap = "\r\n--\r\n".length() + boundary.length() + LONGEST_PADDING;
        List<Part> parts = new ArrayList<>();
        // The first delimiter need not follow a line end.
        String window = "\r\n";
        long offset = -window.length();
        long start = -1;
        try (InputStream in = body.open(0, body.length())) {
            for (byte[] piece = in.readNBytes(PIECE); piece.length > 0; piece = in.readNBytes(PIECE)) {
                window = window.concat(new String(piece, ISO_8859_1));
                int used = 0;
                for (Matcher found = delimiter.matcher(window); found.find(); ) {
                    if (start >= 0) {
                        parts.add(new Part(start, offset + found.start()));
                        Form.checkParts(parts.size());
                    }
                    if (found.group(1) != null) {
                        return parts;
                    }
                    used = found.end();
                    start = offset + used;
                }
                used = Math.max(used, window.length() - overlap);
                window = window.substring(used);
                offset += used;
            }
        }
        throw new BadFormException("it ends before its last boundary");
    }

    private void add(Part part) throws IOException {
        String opening = body.octets(part.start(), (int) Math.min(part.end() - part.start(), LONGEST_HEAD));
        int blankLine = opening.indexOf("\r\n\r\n");
        Map<String, String> headers = headers(opening.substring(0, Math.max(0, blankLine)));
        Map<String, String> disposition = parameters(headers.getOrDefault("content-disposition", ""));
        String name = disposition.get("name");
        if (name == null) {
            throw new BadFormException("a part has no name");
        }
        String filename = disposition.get("filename");
        long start = part.start() + blankLine + "\r\n\r\n".length();
        long size = part.end() - start;
        text += blankLine + (filename == null ? size : 0);
        Form.checkText(text);
        if (filename == null) {
            Form.add(fields, unescape(name), Octets.text(body.octets(start, (int) size)));
        } else if (!filename.isEmpty() || size > 0) {
            // A browser sends an empty part with an empty name if no file was chosen.
            String type = Octets.text(headers.getOrDefault("content-type", "text/plain"));
            Form.add(uploads, unescape(name), new Upload(body, start, size, unescape(filename), type));
        }
    }

    private static Map<String, String> headers(String head) {
        Map<String, String> headers = new HashMap<>();
        for (String line : head.split("\r\n", -1)) {
            String[] halves = line.split(":", 2);
            headers.put(halves[0].toLowerCase(Locale.ROOT), halves.length < 2 ? "" : halves[1].trim());
        }
        return headers;
    }

    private static Map<String, String> parameters(String header) {
        Map<String, String> parameters = new HashMap<>();
        PARAMETER
                .matcher(header)
                .results()
                .forEach(found -> parameters.putIfAbsent(
                        found.group(1).toLowerCase(Locale.ROOT),
                        requireNonNullElse(found.group(3), found.group(2)).replace("\\\"", "\"")));
        return parameters;
    }

    /** Browsers escape just these three characters in a name. */
    private static String unescape(String name) {
        return Octets.text(name).replace("%22", "\"").replace("%0D", "\r").replace("%0A", "\n");
    }
}
