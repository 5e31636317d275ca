package dev.gangway.pgi.porthole;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.gangway.api.io.Bytes;
import dev.gangway.api.site.Place;
import dev.gangway.api.site.Problem;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Headers;
import dev.gangway.api.web.Response;
import dev.gangway.internal.text.SavedText;
import dev.gangway.pgi.markup.Charsets;
import dev.gangway.pgi.markup.HeadItems;
import dev.gangway.pgi.markup.IncludeScanner;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.Producer;
import dev.gangway.pgi.run.Run;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.concurrent.CompletableFuture;

/** A porthole that is an HTML file. The file is read and split at its includes only once. */
final class Template implements Producer {
    private final byte[] html;
    private final Output.Html output;

    private Template(byte[] html) {
        this.html = html;
        this.output = new Output.Html(OutputHead.PLAIN, IncludeScanner.scan(html), HeadItems.NONE);
    }

    static Producer read(PortholeDefinition.File file, int limit) {
        Place place = new Place(file.name(), 0);
        try (InputStream in = Files.newInputStream(file.path())) {
            byte[] bytes = in.readNBytes(limit + 1);
            if (bytes.length > limit) {
                return new BrokenPorthole(Problem.error(
                        place, "it is over " + limit + " bytes", "raise limits.fragment, and save it again"));
            }
            if (Charsets.declared(bytes, "text/html").orElse(UTF_8).equals(UTF_8)
                    && SavedText.decode(bytes).isEmpty()) {
                return new BrokenPorthole(Problem.error(
                        new Place(file.name(), SavedText.firstBadLine(bytes)),
                        "the text is not UTF-8",
                        "save it as UTF-8, or name its encoding in <meta charset>"));
            }
            return new Template(Charsets.toUtf8(bytes, "text/html"));
        } catch (IOException e) {
            return new BrokenPorthole(
                    Problem.error(place, "it cannot be read (" + e + ")", "let Gangway's user read it"));
        } catch (Failure e) {
            return new BrokenPorthole(Problem.error(place, e.getMessage()));
        }
    }

    Output.Html output() {
        return output;
    }

    /**
     * Returns the file's text. This is called only for a template that has pipes, since a page uses {@link #output}
     * directly otherwise.
     */
    @Override
    public CompletableFuture<Response> run(Run run) {
        return completedFuture(new Response(200, Headers.of("content-type", OutputHead.HTML), Bytes.of(html)));
    }

    @Override
    public String kind() {
        return "template";
    }
}
