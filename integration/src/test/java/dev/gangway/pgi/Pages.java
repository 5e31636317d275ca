package dev.gangway.pgi;

import static java.util.stream.Collectors.joining;

import dev.gangway.testing.Gangway;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Shorthand for the small sites of the PGI tests. */
final class Pages {
    /** Shows the primary between brackets, or "fallback". */
    static final String LAYOUT = "<pgi-head/>[<pgi-include pgi-name=\"r-main\">fallback</pgi-include>]";

    private Pages() {}

    /** Settings with an HTTP listener, {@code /KEY} for each of {@code roots}, and {@code /KEY} in "layout" for each primary. */
    static String settings(String roots, String primaries, String more) {
        Stream<String> plain = words(roots).map(key -> "[[route]]\npath = \"/%s\"\npage = \"%1$s\"\n".formatted(key));
        Stream<String> framed = words(primaries)
                .map(key ->
                        "[[route]]\npath = \"/%s\"\npage = \"layout\"\nnames = { r-main = \"%1$s\" }\n".formatted(key));
        return "[listen]\nhttp = 0\n" + Stream.concat(plain, framed).collect(joining()) + more;
    }

    /** A wide-mode porthole on the Python kit, from the statements of its function. {@code runs} counts its calls. */
    static String python(String statements, String... sales) {
        return inMode("wide", statements, sales);
    }

    static String inMode(String mode, String statements, String... sales) {
        return """
                #!/usr/bin/env python3
                import os, time
                from porthole import serve

                def count():
                    with open(f"../{os.path.basename(__file__)}.runs", "ab", 0) as tally:
                        tally.write(b".")
                        return tally.tell()

                def wait_for(name):
                    while not os.path.exists("../" + name):
                        time.sleep(0.01)

                def porthole(request, response):
                    runs = count()
                %s
                serve(porthole, mode="%s", sales=[%s])
                """
                .formatted(
                        statements.indent(4),
                        mode,
                        Stream.of(sales).map(line -> "'" + line + "'").collect(joining(",")));
    }

    /** A porthole that speaks for itself in shell: it has agreed on its mode, and {@code block} skips a block. */
    static String shell(String mode, String commands) {
        return """
                #!/bin/sh
                block() { while read -r line; do [ ${#line} -gt 1 ] || return 0; done; return 1; }
                printf 'PGI-Mode: %s\\n\\n'
                block
                """
                        .formatted(mode)
                + commands + "\n";
    }

    /** A CGI-mode porthole that prints {@code headers}, separated by bars, and then runs {@code commands}. */
    static String cgi(String headers, String commands) {
        return "#!/bin/sh\ncat <<'END'\n" + headers.replace('|', '\n') + "\n\nEND\n" + commands + "\n";
    }

    static String include(String... names) {
        return Stream.of(names)
                .map(name -> "<pgi-include pgi-name=\"" + name + "\">no " + name + "</pgi-include>")
                .collect(joining("|"));
    }

    /** How often a porthole made by {@link #python} has been run. */
    static int runs(Gangway gangway, String file) {
        return gangway.site().read(file + ".runs").length();
    }

    static boolean isAlive(String pid) {
        return ProcessHandle.of(Long.parseLong(pid.strip()))
                .filter(ProcessHandle::isAlive)
                .isPresent();
    }

    /** Does something on a thread of its own. */
    static <T> CompletableFuture<T> meanwhile(Supplier<T> work) {
        return CompletableFuture.supplyAsync(work, task -> new Thread(task).start());
    }

    private static Stream<String> words(String text) {
        return Stream.of(text.split(" ", -1)).filter(word -> !word.isEmpty());
    }
}
