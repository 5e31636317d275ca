package dev.gangway.pgi.run;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.text.Key;
import dev.gangway.api.text.Percent;
import dev.gangway.api.web.Failure;
import dev.gangway.api.web.Request;
import dev.gangway.api.web.RequestTarget;
import dev.gangway.api.web.UrlTemplate;
import dev.gangway.pgi.load.InputHash;
import dev.gangway.pgi.sales.ProductRequest;
import dev.gangway.pgi.wire.BlockWriter;
import dev.gangway.pgi.wire.Position;
import dev.gangway.pgi.wire.Query;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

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

    private static final List<String> INPUTS =
            List.of("REQUEST_METHOD", "HTTP_HOST", "SCRIPT_NAME", "PATH_INFO", "QUERY_STRING", "HTTP_COOKIE");

    /** Returns the environment for a product. It is made from the product's request and the server's constants, and from nothing else. */
    public static RunEnvironment of(ProductRequest request, String software) {
        return new RunEnvironment(
                request.variables(software),
                request.position(),
                request.preferons(),
                Optional.of(request.product()),
                false,
                false);
    }

    /** Returns this environment as a pipe gets it, which is given the previous output as the body of a POST. */
    public RunEnvironment forPipe(Key pipe, String contentType) {
        Map<String, String> post = new TreeMap<>(request);
        post.put("REQUEST_METHOD", "POST");
        post.put("CONTENT_TYPE", contentType);
        return new RunEnvironment(post, position.withKey(pipe), preferons, Optional.empty(), false, false);
    }

    /**
     * Returns the path and query that a porthole asks its back end for. It throws a {@link Failure} if the arguments do not fit the
     * template.
     */
    public String target(UrlTemplate template) {
        if (template.equals(UrlTemplate.OF_THE_PAGE)) {
            return pageTarget();
        }
        Map<Key, String> arguments = position.arguments().stream()
                .collect(Collectors.toMap(Position.Argument::name, Position.Argument::value, (first, later) -> first));
        if (!template.takesRest()) {
            return template.fill(arguments);
        }
        RequestTarget page = RequestTarget.parse(pageTarget());
        RequestTarget filled = RequestTarget.parse(template.fill(arguments, restOf(page.path())));
        return new RequestTarget(filled.path(), Query.extend(filled.query(), page.query())).toString();
    }

    private String pageTarget() {
        String path = request.getOrDefault("SCRIPT_NAME", "") + request.getOrDefault("PATH_INFO", "");
        return Request.target(path.isEmpty() ? "/" : path, request);
    }

    /** Returns PATH_INFO without its first slash, with the escapes that the visitor used for it in the path {@code spelled}. */
    private String restOf(String spelled) {
        String rest = request.getOrDefault("PATH_INFO", "");
        int start = 0;
        for (char c : request.getOrDefault("SCRIPT_NAME", "").toCharArray()) {
            start = c == '/' && start >= 0 ? spelled.indexOf('/', start + 1) : start;
        }
        boolean faithful =
                start >= 0 && Percent.decode(spelled.substring(start)).equals(rest);
        return rest.isEmpty() ? "" : (faithful ? spelled.substring(start) : Percent.encodePath(rest)).substring(1);
    }

    /**
     * Returns the key under which a circuit breaker counts the timeouts of this run. It covers every input that may make a porthole slow.
     */
    public long inputHash() {
        InputHash hash = new InputHash().add(position.key().text());
        position.arguments()
                .forEach(argument -> hash.add(argument.name().text()).add(argument.value()));
        preferons.forEach(preferon -> hash.add(preferon.text()));
        INPUTS.forEach(name -> hash.add(request.get(name)));
        return hash.value();
    }

    /** Returns the value of PGI_PREFERONS, or null if there are no preferons and the variable is to be unset. */
    public static @Nullable String spell(Collection<Key> preferons) {
        return preferons.isEmpty()
                ? null
                : preferons.stream().map(Key::text).sorted().collect(joining(","));
    }

    /** Returns every variable of the run under its CGI name. */
    public Map<String, String> variables(long contentLength) {
        Map<String, String> all = new HashMap<>();
        tell(contentLength, all::put);
        return all;
    }

    /** Returns the block of variables that begins a run in PGI's wire format. */
    public ByteBuffer encode(long contentLength) {
        BlockWriter block = new BlockWriter();
        tell(contentLength, block::line);
        return block.finish();
    }

    private void tell(long contentLength, BiConsumer<String, String> variable) {
        variable.accept("PGI_REVISION", REVISION);
        variable.accept("PGI_REQUEST", position.encode());
        String held = spell(preferons);
        if (held != null) {
            variable.accept("PGI_PREFERONS", held);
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
