package dev.gangway.testing;

import static dev.gangway.testing.Folder.io;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.internal.site.Control;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;

/** Somebody with the console's password and the control socket of a running daemon. */
public record Operator(Gangway gangway) {
    public static final String CONSOLE = "/system/console/";

    /** The output of a Gogo line that must succeed. It is {@code gangway shell} without the cost of a new JVM. */
    public String shell(String line) {
        Control.Answer answer = io(() -> {
            try (Control control = Control.connect(gangway.site().resolve("state"))) {
                return control.ask(List.of("shell", line));
            }
        });
        assertThat(answer.succeeded()).as("%s: %s", line, answer.text()).isTrue();
        return answer.text();
    }

    /** A client of the admin listener that has no password. */
    public Client stranger() {
        return new Client(gangway.port("admin"));
    }

    /** The random password of a site that sets none. */
    public String password() {
        return gangway.site().read("state/admin-password").strip();
    }

    public Reply get(String page, String... headers) {
        return stranger().get(CONSOLE + page, withPassword(headers));
    }

    public Reply post(String page, String form, String... headers) {
        return stranger().post(CONSOLE + page, form, withPassword(headers));
    }

    /** The value of one series of {@code /metrics}, labels included. */
    public double metric(String series) {
        String all = stranger().get("/metrics").ok();
        return all.lines()
                .filter(line -> line.startsWith(series + " "))
                .mapToDouble(line -> Double.parseDouble(line.substring(series.length())))
                .findFirst()
                .orElseThrow(() -> new AssertionError(series + " is not in\n" + all));
    }

    public static String authorization(String user, String password) {
        return "Authorization: Basic " + Base64.getEncoder().encodeToString((user + ":" + password).getBytes(UTF_8));
    }

    private String[] withPassword(String... headers) {
        return Stream.concat(Stream.of(authorization("admin", password())), Stream.of(headers))
                .toArray(String[]::new);
    }
}
