package dev.gangway.cgi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.testing.Client;
import dev.gangway.testing.Folder;
import dev.gangway.testing.Patience;
import dev.gangway.testing.Reply;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;

/** Pieces of test programs, and ways to see what became of them. */
final class Scripts {
    /** Opens a shell script that has printed its headers. */
    static final String TEXT = "#!/bin/sh\nprintf 'Content-Type: text/plain\\n\\n'\n";

    /** Prints its environment exactly, with its working folder and arguments as two more variables. */
    static final String ENV =
            TEXT + "tr '\\0' '\\n' </proc/$$/environ; echo \"cwd=$(pwd -P)\"; IFS='|'; printf 'args=%s\\n' \"$*\"";

    private Scripts() {}

    /** What {@link #ENV} printed, as octets. Of a repeated variable the first counts, as for getenv. */
    static Map<String, String> variables(Reply reply) {
        reply.ok();
        return new String(reply.bytes(), ISO_8859_1)
                .lines()
                .map(line -> line.split("=", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1], (first, second) -> first));
    }

    /** Waits until a program has written a pid to a file. */
    static long pid(Folder folder, String file) {
        Patience.eventually(() -> assertThat(folder.read(file)).endsWith("\n"));
        return Long.parseLong(folder.read(file).strip());
    }

    /** A zombie is not running: an orphan stays one wherever init is slow to reap. */
    static boolean isRunning(long pid) {
        try {
            return !Files.readString(Path.of("/proc/" + pid + "/stat")).contains(") Z ");
        } catch (IOException gone) {
            return false;
        }
    }

    static void awaitEnd(long pid) {
        Patience.eventually(() ->
                assertThat(isRunning(pid)).as("process %d is running", pid).isFalse());
    }

    /** Sends a GET and leaves the answer unread. */
    static Socket ask(Client client, String target) throws IOException {
        Socket socket = client.connect();
        socket.getOutputStream().write(("GET " + target + " HTTP/1.1\r\nHost: test\r\n\r\n").getBytes(ISO_8859_1));
        return socket;
    }

    static byte[] noise(int size) {
        byte[] bytes = new byte[size];
        new Random(size).nextBytes(bytes);
        return bytes;
    }
}
