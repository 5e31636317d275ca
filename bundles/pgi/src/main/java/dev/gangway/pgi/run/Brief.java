package dev.gangway.pgi.run;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.text.Key;
import dev.gangway.pgi.sales.Order;
import dev.gangway.pgi.wire.Block;
import dev.gangway.pgi.wire.Position;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * What a porthole is told for one run.
 *
 * @param request the CGI variables, but for those that describe the body
 */
public record Brief(
        Map<String, String> request,
        Position position,
        List<Key> preferons,
        Optional<Key> product,
        boolean wantsSales,
        boolean fronted) {

    public static final String REVISION = "1";

    /** The brief for a product, which is made from its order and constants of the server alone. */
    public static Brief of(Order order, String software) {
        return new Brief(
                order.variables(software),
                order.position(),
                order.preferons(),
                Optional.of(order.product()),
                false,
                false);
    }

    /** The same for a pipe, which is given the previous output as the body of a POST. */
    public Brief forPipe(Key pipe, String contentType) {
        Map<String, String> post = new TreeMap<>(request);
        post.put("REQUEST_METHOD", "POST");
        post.put("CONTENT_TYPE", contentType);
        return new Brief(post, position.withKey(pipe), preferons, Optional.empty(), false, false);
    }

    /** Every variable, PGI's first, as CGI spells them. */
    public Map<String, String> variables(long contentLength) {
        Map<String, String> all = new LinkedHashMap<>(64);
        all.put("PGI_REVISION", REVISION);
        all.put("PGI_REQUEST", position.encode());
        if (!preferons.isEmpty()) {
            all.put("PGI_PREFERONS", preferons.stream().map(Key::text).collect(joining(",")));
        }
        product.ifPresent(name -> all.put("PGI_PRODUCT", name.text()));
        if (wantsSales) {
            all.put("PGI_GET_SALES", "1");
        }
        if (fronted) {
            all.put("PGI_FRONTED", "1");
        }
        all.putAll(request);
        all.put("CONTENT_LENGTH", Long.toString(contentLength));
        return all;
    }

    /** The environment block of the conversation. */
    public Block block(long contentLength) {
        List<Block.Line> lines = new ArrayList<>(request.size() + 7);
        variables(contentLength).forEach((name, value) -> lines.add(new Block.Line(new Key(name), value)));
        return new Block(lines);
    }
}
