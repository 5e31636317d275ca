package dev.gangway.internal.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.Response;

/** The answer to a request that {@link Admission} has refused. A browser tries again by itself, and by then counts as having been here. */
public final class BusyResponse {
    private static final String SECONDS = "3";

    /** The page that a browser is shown. */
    public static final String PAGE =
            """
            <!doctype html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width">
            <meta http-equiv="refresh" content="%s">
            <title>One moment</title>
            <main>
            <h1>One moment</h1>
            <p>This site is very busy. The page will load by itself in a few seconds.</p>
            </main>
            </html>
            """
                    .formatted(SECONDS);

    private static final byte[] BODY = PAGE.getBytes(UTF_8);

    private BusyResponse() {}

    /** A browser would repeat a refused POST as a GET and lose its form, so only a GET is refreshed. */
    public static Response to(Request request) {
        Response plain = Response.error(503);
        Headers headers = plain.headers().without("Retry-After").with("Retry-After", SECONDS);
        if (!request.method().equals("GET") || !request.variable("HTTP_ACCEPT").contains("text/html")) {
            return plain.withHeaders(headers);
        }
        // The header keeps the refresh if the site's own page for 503 takes the place of this one.
        Headers html = headers.without("Content-Type")
                .with("Content-Type", "text/html; charset=utf-8")
                .with("Refresh", SECONDS);
        return new Response(503, plain.reason(), html, Bytes.of(BODY), true);
    }
}
