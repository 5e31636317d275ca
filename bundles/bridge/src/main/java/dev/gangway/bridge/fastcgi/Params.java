package dev.gangway.bridge.fastcgi;

import dev.gangway.api.io.Body;
import dev.gangway.api.site.Settings;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestId;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.bridge.RequestHeads;
import dev.gangway.internal.fastcgi.MalformedRecord;
import dev.gangway.internal.fastcgi.NameValuePairs;
import dev.gangway.internal.text.WarnOnce;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import org.slf4j.LoggerFactory;

/** A request's PARAMS stream, and what front ends mean by the variables in it. */
public final class Params {
    private static final WarnOnce CONFLICTS = new WarnOnce(LoggerFactory.getLogger(Params.class));

    private final int limit;
    private ByteBuffer stream = Body.end();
    private long size;
    private Map<String, String> repeated = Map.of();

    /** Nothing past {@code limit} bytes is kept. */
    public Params(int limit) {
        this.limit = limit;
    }

    /** Takes the content of one record. A pair may be split between records. */
    public void add(ByteBuffer content) {
        size += content.remaining();
        if (size > limit) {
            return;
        }
        if (stream.capacity() == 0) {
            stream = content.slice().position(content.remaining());
            return;
        }
        if (stream.remaining() < content.remaining()) {
            stream = ByteBuffer.allocate((int) Math.min(2 * size, limit)).put(stream.flip());
        }
        stream.put(content);
    }

    /** The bytes that it keeps alive. The first record stays in the array that it came in. */
    @SuppressWarnings("ByteBufferBackingArray") // The whole array is what stays alive.
    int held() {
        return stream.array().length;
    }

    /**
     * The variables, once the stream has ended.
     *
     * @throws Failure 431, if it was over the limit
     */
    public Map<String, String> variables(Settings.RepeatedParams kept) throws MalformedRecord {
        if (size > limit) {
            throw RequestHeads.tooLarge(limit);
        }
        Map<String, String> variables = new HashMap<>(64);
        Map<String, StringBuilder> joined = new HashMap<>();
        Map<String, String> last = new HashMap<>();
        ByteBuffer whole = stream.flip();
        stream = Body.end();
        NameValuePairs.parse(whole, (name, value) -> {
            String earlier = variables.putIfAbsent(name, value);
            if (earlier != null && isRepeatable(name)) {
                joined.computeIfAbsent(name, first -> new StringBuilder(earlier))
                        .append(Request.separator(name))
                        .append(value);
            } else if (earlier != null) {
                last.put(name, value);
            }
        });
        joined.forEach((name, values) -> variables.put(name, values.toString()));
        variables.remove("HTTP_PROXY");
        last.entrySet().removeIf(repeat -> repeat.getValue().equals(variables.get(repeat.getKey())));
        last.keySet().forEach(name -> warn(name, kept));
        if (kept == Settings.RepeatedParams.LAST) {
            variables.putAll(last);
        } else if (kept == Settings.RepeatedParams.BOTH) {
            // The id is checked, and must be the one that the log has.
            last.remove(RequestId.VARIABLE);
            repeated = last;
        }
        return variables;
    }

    /** The second values that go with the {@link #variables}. */
    Map<String, String> repeated() {
        return repeated;
    }

    private static void warn(String name, Settings.RepeatedParams kept) {
        String effect =
                switch (kept) {
                    case BOTH -> "sh and PHP programs see the last, and everything else the first";
                    case FIRST -> "the first counts";
                    case LAST -> "the last counts";
                };
        CONFLICTS.warn(
                "the FastCGI parameter " + Percent.encode(name),
                "the front end sends it with two values, of which " + effect + "; have it send only one");
    }

    /** Before 1.23, nginx sends a repeated header as a repeated parameter. A second Host is the operator's. */
    private static boolean isRepeatable(String name) {
        return name.startsWith("HTTP_") && !name.equals("HTTP_HOST");
    }

    static boolean isFromNginx(Map<String, String> variables) {
        return variables.getOrDefault("SERVER_SOFTWARE", "").startsWith("nginx");
    }

    /** The decoded path, after the front end's own normalising and rewriting wherever it tells of those. */
    public static String path(Map<String, String> variables) {
        // Only nginx means the whole path by this, and its SCRIPT_NAME may have had an index file added.
        String path = isFromNginx(variables) ? variables.getOrDefault("DOCUMENT_URI", "") : "";
        if (path.isEmpty()) {
            String script = variables.get("SCRIPT_NAME");
            String target = variables.getOrDefault("REQUEST_URI", "");
            path = script == null ? "" : script + variables.getOrDefault("PATH_INFO", "");
            if (path.isEmpty()) {
                path = target.isEmpty()
                        ? variables.getOrDefault("PATH_INFO", "")
                        : Percent.decode(RequestTarget.parse(target).path());
            }
        }
        return path.startsWith("/") ? path : "/" + path;
    }

    /**
     * The length of the body, or {@link Body#UNKNOWN} if only the end of STDIN will tell.
     *
     * @throws Failure 400, if CONTENT_LENGTH is no number
     */
    public static long bodyLength(Map<String, String> variables) {
        String declared = variables.getOrDefault("CONTENT_LENGTH", "");
        // Caddy 2.6 declares -1 for a chunked body.
        long length = declared.equals("-1") ? Body.UNKNOWN : RequestHeads.length(declared);
        if (length != 0) {
            return length;
        }
        // Some clients declare 0 for a chunked body. But jFastCGI never ends an empty STDIN.
        boolean neverEnds = !variables.containsKey("SCRIPT_NAME") && !variables.containsKey("HTTP_TRANSFER_ENCODING");
        return neverEnds || "GET".equals(variables.get("REQUEST_METHOD")) ? 0 : Body.UNKNOWN;
    }
}
