package dev.gangway.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.zip.GZIPOutputStream;

/** The ways in which a {@link ScriptedBackend} can fail to give a whole response. Each asks to be cached, and must not be. */
public enum Misbehaviour implements ScriptedBackend.Answer {
    SILENT(504, "was silent", BackendCall::hang),
    SILENT_AFTER_ITS_HEAD(504, "was silent", call -> {
        begin(call, "Content-Length: 100");
        call.hang();
    }),
    CLOSES_WITHOUT_ANSWERING(502, "without answering", call -> {
        call.body();
        call.close();
    }),
    CLOSES_IN_ITS_HEAD(502, "in the middle of its response", call -> {
        call.body();
        call.write((call.isFastCgi() ? "" : "HTTP/1.1 200 OK\r\n") + "Cache-Control: max-age=600\r\n");
        call.close();
    }),
    CUTS_ITS_BODY_SHORT(502, "", call -> {
        begin(call, "Content-Length: 100");
        call.write("partial");
        call.end();
        call.close();
    }),
    SENDS_MORE_THAN_ITS_LENGTH(502, "longer than its Content-Length", call -> {
        begin(call, "Content-Length: 4");
        call.write("partial");
        call.end();
    }),
    BREAKS_ITS_FRAMING(502, "is not", call -> {
        call.body();
        call.raw(
                call.isFastCgi()
                        ? "\1\6\0\1\0\2\0\0St\7\7\7\7\7\7\7\7"
                        : "HTTP/1.1 200 OK\r\nCache-Control: max-age=600\r\nTransfer-Encoding: chunked\r\n\r\n7\r\npartial\r\nzz\r\n");
    }),
    SPEAKS_ANOTHER_PROTOCOL(502, "is not", call -> {
        call.body();
        call.raw("SSH-2.0-partial\r\n\r\n");
    }),
    NEVER_ENDS_ITS_HEAD(502, "limits.response-head", call -> {
        call.body();
        call.write(call.isFastCgi() ? "" : "HTTP/1.1 200 OK\r\n");
        while (true) {
            call.write("X-More: " + "x".repeat(1000) + "\r\n");
        }
    }),
    GIVES_NO_STATUS(502, "700", call -> call.respond(700, "partial")),
    SENDS_BROKEN_GZIP(502, "gzip", call -> {
        String whole = gzip("partial".repeat(100));
        call.respond(
                200, whole.substring(0, whole.length() - 3), "Cache-Control: max-age=600", "Content-Encoding: gzip");
    });

    private final int status;
    private final String logged;

    @SuppressWarnings("ImmutableEnumChecker") // None has any state.
    private final ScriptedBackend.Answer answer;

    Misbehaviour(int status, String logged, ScriptedBackend.Answer answer) {
        this.status = status;
        this.logged = logged;
        this.answer = answer;
    }

    /** What the visitor should get. */
    public int status() {
        return status;
    }

    /** Part of what the log should say. */
    public String logged() {
        return logged;
    }

    @Override
    public void give(BackendCall call) throws Exception {
        answer.give(call);
    }

    /** Octets, compressed. */
    public static String gzip(String text) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(bytes)) {
            out.write(text.getBytes(ISO_8859_1));
        }
        return bytes.toString(ISO_8859_1);
    }

    private static void begin(BackendCall call, String framing) throws IOException {
        call.body();
        call.open(200, "Content-Type: text/html", "Cache-Control: max-age=600", framing);
    }
}
