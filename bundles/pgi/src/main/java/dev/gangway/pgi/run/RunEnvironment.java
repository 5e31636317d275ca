package dev.gangway.pgi.run;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.text.Key;
import dev.gangway.pgi.sales.ProductRequest;
import dev.gangway.pgi.wire.BlockWriter;
import dev.gangway.pgi.wire.Position;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;

/**
 * What a porthole is told for one run.
 *
 * @param request the CGI variables, but for those that describe the body
 */
public record RunEnvironment(
        Map<String, String> request,
        Position position,
        List<Key> preferons,
        Optional<Key> product,
        boolean wantsSales,
        boolean fronted) {

    public static final String REVISION = "1";

    /** The environment for a product, which is made from its order and constants of the server alone. */
    public static RunEnvironment of(ProductRequest order, String software) {
        return new RunEnvironment(
                order.variables(software),
                order.position(),
                order.preferons(),
                Optional.of(order.product()),
                false,
                false);
    }

    /** The same for a pipe, which is given the previous output as the body of a POST. */
    public RunEnvironment forPipe(Key pipe, String contentType) {
        Map<String, String> post = new TreeMap<>(request);
        post.put("REQUEST_METHOD", "POST");
        post.put("CONTENT_TYPE", contentType);
        return new RunEnvironment(post, position.withKey(pipe), preferons, Optional.empty(), false, false);
    }

    /** Every variable, as CGI spells them. */
    public Map<String, String> variables(long contentLength) {
        Map<String, String> all = new HashMap<>();
        tell(contentLength, all::put);
        return all;
    }

    /** The environment block of the conversation. */
    public ByteBuffer encode(long contentLength) {
        BlockWriter block = new BlockWriter();
        tell(contentLength, block::line);
        return block.finish();
    }

    private void tell(long contentLength, BiConsumer<String, String> variable) {
        variable.accept("PGI_REVISION", REVISION);
        variable.accept("PGI_REQUEST", position.encode());
        if (!preferons.isEmpty()) {
            variable.accept("PGI_PREFERONS", preferons.stream().map(Key::text).collect(joining(",")));
        }
        product.ifPresent(name -> variable.accept("PGI_PRODUCT", name.text()));
        if (wantsSales) {
            variable.accept("PGI_GET_SALES", "1");
        }
        if (fronted) {
            variable.accept("PGI_FRONTED", "1");
        }
        request.forEach(variable);
        variable.accept("CONTENT_LENGTH", Long.toString(contentLength));
    }
}
