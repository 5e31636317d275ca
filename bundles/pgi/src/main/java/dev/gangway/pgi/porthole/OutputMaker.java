package dev.gangway.pgi.porthole;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.gangway.api.memory.MemoryAccount;
import dev.gangway.api.text.Html;
import dev.gangway.api.text.Octets;
import dev.gangway.api.text.Percent;
import dev.gangway.internal.text.SavedText;
import dev.gangway.pgi.markup.Charsets;
import dev.gangway.pgi.markup.EsiScanner;
import dev.gangway.pgi.markup.HeadItems;
import dev.gangway.pgi.markup.ImplicitPipe;
import dev.gangway.pgi.markup.IncludeScanner;
import dev.gangway.pgi.markup.Markup;
import dev.gangway.pgi.markup.Omission;
import dev.gangway.pgi.markup.TextSlice;
import dev.gangway.pgi.run.Output;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.settings.PortholeSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Turns the bytes that a porthole and its pipes produce in one run into an {@link Output}. It also holds what must get
 * past the pipes untouched: the items of the document's head, and the places of disarmed PGI tags.
 */
final class OutputMaker {
    private static final Omission ESI_OUT_OF_REACH = new Omission(
            "its ESI tags are ignored, because a porthole's tags are obeyed only in the body of an HTML response;"
                    + " move them there, or serve the application from a route of its own",
            true);

    private final MemoryAccount memory;
    private HeadItems lifted = HeadItems.NONE;
    private @Nullable InertTags inert;

    OutputMaker(MemoryAccount memory) {
        this.memory = memory;
    }

    /** Disarms the PGI tags in a pipe's input, so that they are not obeyed if the pipe passes them on. */
    byte[] mask(byte[] input) {
        InertTags tags = new InertTags();
        inert = tags;
        return convert(10L * input.length, () -> tags.mask(input));
    }

    boolean hasMasked() {
        return inert != null;
    }

    Output whole(OutputHead head, byte[] bytes, boolean bursts) {
        return new Output.Whole(head, TextSlice.of(unmask(bytes)), bursts);
    }

    private byte[] unmask(byte[] output) {
        InertTags tags = inert;
        return tags == null ? output : convert(3L * output.length, () -> tags.unmask(output));
    }

    /**
     * Makes the output for a part of a page. If the bytes are an HTTP response, {@code target} is the URL that was
     * asked for.
     */
    Output fragment(OutputHead head, byte[] bytes, Porthole maker, boolean stripped, Optional<String> target) {
        if (!head.isHtml() && !head.isText()) {
            return whole(head, bytes, false);
        }
        byte[] utf8 = toUtf8(bytes, head);
        List<TextSlice> extras = new ArrayList<>(0);
        head.headers().all("x-head").forEach(value -> extras.add(TextSlice.of(Octets.bytes(Percent.decode(value)))));
        boolean esi = target.isPresent() && head.isHttp() && head.http().asksForEsi();
        boolean outOfReach = esi
                && (!head.isHtml()
                        || (stripped
                                && EsiScanner.hasTagInHead(utf8, head.http().asksForSsi())));
        if (!head.isHtml()) {
            utf8 = escape(utf8);
        } else if (stripped) {
            utf8 = strip(utf8, maker.settings());
        }
        utf8 = unmask(utf8);
        HeadItems items = outOfReach ? lifted.plus(extras).omitting(List.of(ESI_OUT_OF_REACH)) : lifted.plus(extras);
        Optional<Output> template =
                esi ? Output.Html.ofEsi(head, utf8, items, target.orElseThrow(), memory) : Optional.empty();
        if (template.isPresent()) {
            return template.get();
        }
        Markup markup = !maker.producer().mayInclude()
                ? Markup.plain(utf8)
                : inert == null
                        ? IncludeScanner.scan(utf8, memory)
                        : IncludeScanner.scan(utf8, memory, inert::startsAt);
        return new Output.Html(head, markup, items);
    }

    /** Makes the output for a response that is not HTML, replaces the whole page and asks for ESI, such as a feed. */
    Output burstWithEsi(OutputHead head, byte[] bytes, String target) {
        return Output.Html.ofEsi(head.bursting(), bytes, HeadItems.NONE, target, memory)
                .orElseGet(() -> whole(head, bytes, true));
    }

    /**
     * Converts the bytes to UTF-8 without a byte-order mark. The charge of eight bytes for each covers the worst case:
     * two for the decoded text, three for the encoded text and three for its copy.
     */
    byte[] toUtf8(byte[] bytes, OutputHead head) {
        boolean recoded =
                !Charsets.declared(bytes, head.contentType()).orElse(UTF_8).equals(UTF_8);
        boolean marked = SavedText.markedCharset(bytes).isPresent();
        return recoded || marked
                ? convert(recoded ? 8L * bytes.length : bytes.length, () -> Charsets.toUtf8(bytes, head.contentType()))
                : bytes;
    }

    private byte[] escape(byte[] text) {
        long escaped = text.length;
        for (byte b : text) {
            escaped += b == '&' || b == '<' || b == '>' || b == '"' || b == '\'' ? "&quot;".length() - 1 : 0;
        }
        return convert(text.length + 2 * escaped, () -> Octets.bytes(Html.escape(new String(text, ISO_8859_1))));
    }

    /**
     * Runs a conversion with {@code peak} bytes charged to the memory account, and then leaves only its result charged.
     */
    private byte[] convert(long peak, Supplier<byte[]> conversion) {
        memory.charge(peak);
        byte[] result = conversion.get();
        memory.release(peak - result.length);
        return result;
    }

    /** Cuts a whole document down to its body, and keeps the items of its head for the final output. */
    byte[] strip(byte[] document, PortholeSettings settings) {
        ImplicitPipe.Stripped stripped = ImplicitPipe.strip(document, settings.attributes(), memory);
        lifted = stripped.head();
        return stripped.body();
    }
}
