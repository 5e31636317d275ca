package dev.gangway.api.web;

import static java.util.Objects.requireNonNullElse;

import dev.gangway.api.text.Octets;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** An HTTP status, with its reason phrase as {@link Octets}. */
public record Status(int code, String reason) {
    public static final Status OK = of(200);

    private static final Pattern STATED = Pattern.compile("([2-5]\\d\\d)(?:[ \\t]+(.*))?", Pattern.DOTALL);

    public static Status of(int code) {
        return new Status(code, reason(code));
    }

    /** Reads a program's Status header: a code from 200 to 599, and perhaps a reason. */
    public static Optional<Status> parse(String text) {
        Matcher parts = STATED.matcher(text);
        if (!parts.matches()) {
            return Optional.empty();
        }
        int code = Integer.parseInt(parts.group(1));
        return Optional.of(new Status(code, requireNonNullElse(parts.group(2), reason(code))));
    }

    /** Whether a response with this status has a body. */
    public static boolean allowsBody(int status) {
        return status >= 200 && status != 204 && status != 304;
    }

    /** Whether it is one of those that have a name here. */
    public static boolean isKnown(int status) {
        return !reason(status).startsWith("Status ");
    }

    public static String reason(int status) {
        return switch (status) {
            case 200 -> "OK";
            case 201 -> "Created";
            case 202 -> "Accepted";
            case 203 -> "Non-Authoritative Information";
            case 204 -> "No Content";
            case 205 -> "Reset Content";
            case 206 -> "Partial Content";
            case 300 -> "Multiple Choices";
            case 301 -> "Moved Permanently";
            case 302 -> "Found";
            case 303 -> "See Other";
            case 304 -> "Not Modified";
            case 307 -> "Temporary Redirect";
            case 308 -> "Permanent Redirect";
            case 400 -> "Bad Request";
            case 401 -> "Unauthorized";
            case 402 -> "Payment Required";
            case 403 -> "Forbidden";
            case 404 -> "Not Found";
            case 405 -> "Method Not Allowed";
            case 406 -> "Not Acceptable";
            case 407 -> "Proxy Authentication Required";
            case 408 -> "Request Timeout";
            case 409 -> "Conflict";
            case 410 -> "Gone";
            case 411 -> "Length Required";
            case 412 -> "Precondition Failed";
            case 413 -> "Content Too Large";
            case 414 -> "URI Too Long";
            case 415 -> "Unsupported Media Type";
            case 416 -> "Range Not Satisfiable";
            case 417 -> "Expectation Failed";
            case 421 -> "Misdirected Request";
            case 422 -> "Unprocessable Content";
            case 426 -> "Upgrade Required";
            case 428 -> "Precondition Required";
            case 429 -> "Too Many Requests";
            case 431 -> "Request Header Fields Too Large";
            case 451 -> "Unavailable For Legal Reasons";
            case 500 -> "Internal Server Error";
            case 501 -> "Not Implemented";
            case 502 -> "Bad Gateway";
            case 503 -> "Service Unavailable";
            case 504 -> "Gateway Timeout";
            case 505 -> "HTTP Version Not Supported";
            case 507 -> "Insufficient Storage";
            case 508 -> "Loop Detected";
            default -> "Status " + status;
        };
    }
}
