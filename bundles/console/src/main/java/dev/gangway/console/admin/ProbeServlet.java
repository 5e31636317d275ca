package dev.gangway.console.admin;

import dev.gangway.console.status.DaemonStatus;
import dev.gangway.console.status.Health;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.List;

/** What machines ask: {@code /healthz} and {@code /metrics}. Neither needs the password. */
final class ProbeServlet extends HttpServlet {
    static final List<String> PATHS = List.of("/healthz", "/metrics");

    private static final long serialVersionUID = 1;

    private final transient DaemonStatus daemon;

    ProbeServlet(DaemonStatus daemon) {
        this.daemon = daemon;
    }

    @Override
    protected void doGet(HttpServletRequest request, HttpServletResponse response) throws IOException {
        if (request.getServletPath().equals("/metrics")) {
            response.setContentType("text/plain; version=0.0.4; charset=utf-8");
            Metrics.write(daemon, response.getOutputStream());
        } else {
            Health health = daemon.health();
            AccessFilter.sendText(response, health.state() == Health.State.FAILING ? 503 : 200, health.toString());
        }
    }
}
