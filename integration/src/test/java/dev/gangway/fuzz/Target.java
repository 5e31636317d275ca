package dev.gangway.fuzz;

import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;

/** The fuzz targets, by name. Each throws if a parser fails in any way but its own, or breaks a promise. */
public final class Target {
    static final Map<String, Consumer<byte[]>> ALL = Map.ofEntries(
            Map.entry("fastcgi", FastCgiTarget::run),
            Map.entry("proxy-header", ListenerTargets::proxyHeader),
            Map.entry("http-chunks", ListenerTargets::chunks),
            Map.entry("line-escape", PgiTargets::lineEscape),
            Map.entry("sales-line", PgiTargets::salesLine),
            Map.entry("includes", PgiTargets::includes),
            Map.entry("esi", CachingTargets::esi),
            Map.entry("cache-headers", CachingTargets::headers),
            Map.entry("cgi-headers", CgiHeadersTarget::run),
            Map.entry("backend-http", BackendTargets::http),
            Map.entry("backend-fastcgi", BackendTargets::fastCgi),
            Map.entry("backend-gzip", BackendTargets::gzip),
            Map.entry("gopher-request", GopherTargets::request),
            Map.entry("gopher-map", GopherTargets::map));

    private Target() {}

    /** Jazzer's way in. */
    public static void fuzzerTestOneInput(byte[] input) {
        ALL.get(System.getProperty("fuzz.target")).accept(input);
    }

    public static void check(boolean holds, String promise) {
        if (!holds) {
            throw new AssertionError("broken: " + promise);
        }
    }

    /** Checks that a parser makes the same of the input whole and a byte at a time. */
    public static void checkSplits(byte[] input, Function<List<ByteBuffer>, String> parse) {
        String whole = parse.apply(List.of(ByteBuffer.wrap(input.clone())));
        String split = parse.apply(IntStream.range(0, input.length)
                .mapToObj(i -> ByteBuffer.wrap(new byte[] {input[i]}))
                .toList());
        check(whole.equals(split), "splitting the input changes nothing: " + whole + " against " + split);
    }
}
