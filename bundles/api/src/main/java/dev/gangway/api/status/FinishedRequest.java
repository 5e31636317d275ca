package dev.gangway.api.status;

import dev.gangway.api.web.Request;
import java.time.Duration;

/**
 * A request that has ended.
 *
 * @param status 499 if the client left before there was a response
 * @param bytes how much of the response's body was handed to the listener
 */
public record FinishedRequest(Request request, int status, long bytes, Duration time) {}
