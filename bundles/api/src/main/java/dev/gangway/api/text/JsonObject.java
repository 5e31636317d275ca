package dev.gangway.api.text;

import java.util.HexFormat;

/** One JSON object on one line, for a log. Control characters are escaped, so no text can end the line. */
public final class JsonObject {
    private final StringBuilder members = new StringBuilder();

    public JsonObject put(String name, String text) {
        quote(text, name(name));
        return this;
    }

    /** The number must be finite. */
    public JsonObject put(String name, Number number) {
        name(name).append(number);
        return this;
    }

    public JsonObject put(String name, JsonObject object) {
        name(name).append(object);
        return this;
    }

    @Override
    public String toString() {
        return "{" + members + "}";
    }

    private StringBuilder name(String name) {
        return quote(name, members.append(members.isEmpty() ? "" : ",")).append(':');
    }

    private static StringBuilder quote(String text, StringBuilder out) {
        out.append('"');
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (Character.isISOControl(c) || c == '\u2028' || c == '\u2029') {
                out.append("\\u").append(HexFormat.of().toHexDigits(c));
            } else {
                out.append(c == '"' || c == '\\' ? "\\" : "").append(c);
            }
        }
        return out.append('"');
    }
}
