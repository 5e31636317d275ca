package dev.gangway.fuzz;

import static dev.gangway.fuzz.Target.check;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.gangway.api.text.Key;
import dev.gangway.api.web.Failure;
import dev.gangway.internal.memory.MemoryBudget;
import dev.gangway.pgi.markup.Charsets;
import dev.gangway.pgi.markup.ImplicitPipe;
import dev.gangway.pgi.markup.Include;
import dev.gangway.pgi.markup.IncludeScanner;
import dev.gangway.pgi.markup.Markup;
import dev.gangway.pgi.markup.TextSlice;
import dev.gangway.pgi.run.OutputHead;
import dev.gangway.pgi.run.RunEnvironment;
import dev.gangway.pgi.sales.PageContext;
import dev.gangway.pgi.sales.ProductRequest;
import dev.gangway.pgi.sales.SalesLine;
import dev.gangway.pgi.session.SessionChange;
import dev.gangway.pgi.session.TelegramRequest;
import dev.gangway.pgi.wire.Block;
import dev.gangway.pgi.wire.BlockParser;
import dev.gangway.pgi.wire.Position;
import dev.gangway.pgi.wire.ResponseBlock;
import dev.gangway.pgi.wire.SyntaxError;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

final class PgiTargets {
    private static final Position ROOT = Position.root(new Key("root"));

    private PgiTargets() {}

    static void lineEscape(byte[] input) {
        Target.checkSplits(input, pieces -> {
            BlockParser parser = new BlockParser(1024);
            try {
                return pieces.stream().anyMatch(parser::feed) ? interpret(parser.block()) : "unfinished";
            } catch (Failure refused) {
                return refused.getMessage();
            }
        });
    }

    private static String interpret(Block block) {
        BlockParser again = new BlockParser(Integer.MAX_VALUE);
        check(again.feed(block.encode()) && again.block().equals(block), "a block reads back as it was written");
        List<Object> meanings = new ArrayList<>();
        for (Block.Line line : block.lines()) {
            try {
                meanings.add(TelegramRequest.parse(line));
            } catch (SyntaxError e) {
                meanings.add(e.column());
            }
        }
        ResponseBlock response = ResponseBlock.of(block);
        try {
            meanings.add(SessionChange.of(response.headers()));
        } catch (Failure refusal) {
            meanings.add(refusal.getMessage());
        }
        meanings.add(new OutputHead(response.status(), response.reason(), response.headers(), 0).forBurst());
        return meanings.toString();
    }

    static void salesLine(byte[] input) {
        String text = new String(input, ISO_8859_1);
        PageContext shopper = new PageContext(
                new PageContext.Origin("http", false, "h", "h", "80"),
                new PageContext.Location("", "/x"),
                "page=1&q&mode=edit",
                Set.of(new Key("g-skin-dark")),
                () -> Map.of("A", "b", "REMOTE_USER", "\1"));
        try {
            SalesLine line = SalesLine.parse(text);
            line.when().holds(shopper, ROOT);
            String told = ISO_8859_1
                    .decode(RunEnvironment.of(ProductRequest.of(line, shopper, ROOT), "s")
                            .encode(0))
                    .toString();
            check(told.contains("\1") == line.vary().variables().contains("REMOTE_USER"), "only what is named is told");
        } catch (SyntaxError e) {
            check(e.column() >= 1 && e.column() <= text.length() + 1, "the column is in the line");
        }
    }

    static void includes(byte[] input) {
        try {
            byte[] html = Charsets.toUtf8(input, "text/html");
            String source = new String(html, ISO_8859_1);
            check(
                    source.contains(new String(
                            ImplicitPipe.strip(html, MemoryBudget.HEAP.openUncut())
                                    .body(),
                            ISO_8859_1)),
                    "the body is part of the document");
            Markup markup = IncludeScanner.scan(html);
            StringBuilder kept = new StringBuilder();
            check(gather(markup.parts(), kept, 0) == markup.includes(), "every include is counted");
            check(
                    source.toLowerCase(Locale.ROOT).contains("pgi-")
                            || kept.toString().equals(source),
                    "other bytes stay");
        } catch (Failure refused) {
            check(refused.getMessage().contains("; "), "a refusal has a remedy");
        }
    }

    private static int gather(List<Markup.Part> parts, StringBuilder kept, int before) {
        int count = before;
        for (Markup.Part part : parts) {
            if (part instanceof TextSlice text) {
                kept.append(ISO_8859_1.decode(text.slice()));
            } else if (part instanceof Include include) {
                check(include.ordinal() == count + 1, "includes are numbered in order");
                check(
                        Block.canCarry(ROOT.child(include.name(), 1, include.name(), include.arguments())
                                .encode()),
                        "arguments can be sent");
                count = gather(include.fallback(), kept, count + 1);
            }
        }
        return count;
    }
}
