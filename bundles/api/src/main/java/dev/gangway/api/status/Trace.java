package dev.gangway.api.status;

import dev.gangway.api.web.Response;
import java.time.Duration;
import java.util.List;

/**
 * What one include of a page did, with those nested in it.
 *
 * @param path the include names from the root, joined by slashes
 * @param start when it began, counted from the start of the page
 * @param time how long its own output took, without that of its includes
 * @param detail the reason for the verdict, for people
 * @param withheld the variables, query keys and preferons that the run of a product was not given
 */
public record Trace(
        String path,
        String porthole,
        String mode,
        Duration start,
        Duration time,
        Verdict verdict,
        String detail,
        List<String> withheld,
        List<Trace> includes) {

    /** Its include name, and its porthole's key if that differs. */
    public String title() {
        String name = path.substring(path.lastIndexOf('/') + 1);
        return name.equals(porthole) ? name : name + " = " + porthole;
    }

    /** Where a fragment came from. */
    public enum Verdict {
        /** A template: there is nothing to run. */
        TEMPLATE,
        /** From the cache. */
        HIT,
        /** From the cache, past its age. */
        STALE,
        /** From a run that another request had begun. */
        SHARED,
        /** Run, and stored. */
        STORED,
        /** Run, and not stored. */
        UNCACHED,
        /** The fallback was shown. */
        FAILED
    }

    /** A page and how it was made: the fronted porthole, if any, and then the root. The caller closes the body. */
    public record Page(Response response, List<Trace> runs) {}
}
