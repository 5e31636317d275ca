package dev.gangway.api.text;

import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** One JSON object on one line. Control characters are escaped, so no text can end the line. */
public final class JsonObject {
    private final StringBuilder members = new StringBuilder();

    /** The value is text, a finite number, a boolean, an object, or a list or map of those. */
    public JsonObject put(String name, Object value) {
        quote(name, members.append(members.isEmpty() ? "" : ","));
        write(value, members.append(':'));
        return this;
    }

    public static JsonObject of(Map<?, ?> members) {
        JsonObject object = new JsonObject();
        members.forEach((name, value) -> object.put(name.toString(), value));
        return object;
    }

    @Override
    public String toString() {
        return "{" + members + "}";
    }

    private static void write(Object value, StringBuilder out) {
        if (value instanceof String text) {
            quote(text, out);
        } else if (value instanceof List<?> list) {
            out.append('[');
            for (int i = 0; i < list.size(); i++) {
                write(list.get(i), out.append(i == 0 ? "" : ","));
            }
            out.append(']');
        } else {
            out.append(value instanceof Map<?, ?> map ? of(map) : value);
        }
    }

    private static void quote(String text, StringBuilder out) {
        out.append('"');
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (Character.isISOControl(c) || c == '\u2028' || c == '\u2029') {
                out.append("\\u").append(HexFormat.of().toHexDigits(c));
            } else {
                out.append(c == '"' || c == '\\' ? "\\" : "").append(c);
            }
        }
        out.append('"');
    }
}
