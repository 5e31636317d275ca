package dev.gangway.gopher.model;

import dev.gangway.api.web.MediaTypes;
import java.util.regex.Pattern;

/** The characters that open a menu's lines, and the media types that they stand for. */
public final class ItemType {
    public static final char TEXT = '0';
    public static final char MENU = '1';
    public static final char ERROR = '3';
    public static final char SEARCH = '7';
    public static final char BINARY = '9';
    public static final char HTML = 'h';
    public static final char INFO = 'i';

    public static final String PLAIN_TEXT = "text/plain";
    public static final String GOPHER_MENU = "application/gopher-menu";
    public static final String PLUS_MENU = "application/gopher+-menu";
    public static final String NEW_MENU = "text/x-menu";
    public static final String INTERACTIVE = "application/x-interactive";

    private static final Pattern TEXTUAL = Pattern.compile("text/.*|application/(.*\\+)?(json|xml)");
    private static final Pattern PRINTED =
            Pattern.compile("application/(pdf|postscript|rtf|epub\\+zip|msword|vnd\\.(ms-|oasis|openxml).*)");

    private ItemType() {}

    /** The type under which most clients do the right thing with this media type. */
    public static char of(String mediaType) {
        String essence = MediaTypes.essence(mediaType);
        return switch (essence) {
            case PLAIN_TEXT -> TEXT;
            case GOPHER_MENU, PLUS_MENU, NEW_MENU -> MENU;
            case INTERACTIVE -> SEARCH;
            case "text/html", "application/xhtml+xml" -> HTML;
            case "text/calendar" -> 'c';
            case "image/gif" -> 'g';
            case "application/mac-binhex40" -> '4';
            case "text/x-uuencode" -> '6';
            case "application/mbox" -> 'M';
            default -> ofFamily(essence);
        };
    }

    private static char ofFamily(String essence) {
        return switch (essence.substring(0, essence.indexOf('/') + 1)) {
            case "image/" -> 'I';
            case "audio/" -> 's';
            case "video/" -> ';';
            default -> {
                if (TEXTUAL.matcher(essence).matches()) {
                    yield TEXT;
                }
                yield PRINTED.matcher(essence).matches() ? 'd' : BINARY;
            }
        };
    }

    /** Whether a media type is that of text, marked up or not. */
    public static boolean isTextual(String mediaType) {
        return TEXTUAL.matcher(MediaTypes.essence(mediaType)).matches();
    }

    /** Whether its selector is asked of a Gopher server. A telnet item's is a login, and a {@code w} item's is a URL. */
    public static boolean isGopher(char type) {
        return "28Tw".indexOf(type) < 0;
    }

    /** The media type that an item type implies. Most imply only bytes. */
    public static String mediaType(char type) {
        return switch (type) {
            case TEXT -> PLAIN_TEXT;
            case MENU, SEARCH -> PLUS_MENU;
            case HTML -> "text/html";
            case 'g' -> "image/gif";
            case 'p' -> "image/png";
            case 'c' -> "text/calendar";
            default -> MediaTypes.BINARY;
        };
    }

    /** The full media type for one of New Gopher's short ones; any other as it is. */
    public static String expand(String type) {
        return switch (type) {
            case "m" -> NEW_MENU;
            case "s" -> INTERACTIVE;
            case "b" -> MediaTypes.BINARY;
            case "u" -> "text/uri-list";
            case "i", "e" -> PLAIN_TEXT;
            default -> type;
        };
    }
}
