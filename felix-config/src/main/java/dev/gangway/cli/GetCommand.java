package dev.gangway.cli;

import dev.gangway.api.text.Octets;
import dev.gangway.boot.CommandFailure;
import dev.gangway.get.GopherConnector;
import dev.gangway.get.GopherFetch;
import dev.gangway.get.GopherUrl;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "get",
        description = {
            "Fetch a gopher://, gophers:// or newgopher:// URL, and print what comes back.",
            "Exits with 1 if the server answers with an error, or its reply is cut short."
        })
final class GetCommand implements Callable<Integer> {
    @Parameters(
            paramLabel = "URL",
            description = "Such as gopher://localhost/0/about.txt or newgopher://localhost:7071/about.txt.")
    String url = "";

    @Option(names = "--search", paramLabel = "WORDS", description = "The words for a search.")
    @Nullable
    String search;

    @Option(names = "--plus", paramLabel = "COMMAND", description = "A Gopher+ command: +, +VIEW, ! or $$.")
    @Nullable
    String plus;

    @Option(
            names = "--range",
            paramLabel = "FIRST-LAST",
            description = "The bytes to fetch over New Gopher. 0-0 prints the size and the type.")
    String range = "";

    @Option(
            names = "--data",
            paramLabel = "FILE",
            description = "Send this file, or stdin for -: a form's answers, or an upload.")
    @Nullable
    Path data;

    @Option(
            names = "--type",
            paramLabel = "TYPE",
            description = "The data's media type, over New Gopher. By default it answers an interactive item.")
    String type = "application/x-interactive";

    @Option(
            names = {"-i", "--include"},
            description = "Print the reply's first line too, in Gopher+ and New Gopher.")
    boolean include;

    @Option(
            names = "--tls",
            description = "Use TLS even where it is optional: for gopher://, and for newgopher:// on loopback.")
    boolean tls;

    @Option(
            names = "--ca-file",
            paramLabel = "FILE",
            description = "Use TLS, and trust the certificates in this PEM file instead of the system's.")
    @Nullable
    Path authority;

    @Override
    public Integer call() throws IOException {
        GopherUrl target = GopherUrl.parse(url);
        if (target.isNew() ? plus != null : !range.isEmpty()) {
            throw CommandFailure.usage("--range is for newgopher:// alone, and --plus is not for it; leave one out");
        }
        String words = search == null ? target.search() : Octets.of(search);
        String command = plus == null ? target.command() : Octets.of(plus);
        Optional<Path> upload = upload();
        try (Socket socket = GopherConnector.to(target, tls, Optional.ofNullable(authority))) {
            GopherFetch fetch =
                    new GopherFetch(socket, new FileOutputStream(FileDescriptor.out), include || range.equals("0-0"));
            if (target.isNew()) {
                fetch.newGopher(target.selector(), words, range, upload, Octets.of(type));
            } else if (!command.isEmpty() || upload.isPresent()) {
                fetch.plus(target.selector(), words, command.isEmpty() ? "+" : command, upload);
            } else {
                fetch.plain(target.selector(), words);
            }
            return 0;
        } catch (IOException e) {
            throw new CommandFailure(target.host() + ":" + target.port() + ": " + e.getMessage());
        }
    }

    /** The size goes first, so what has none, such as a pipe, is copied to a file. */
    private Optional<Path> upload() throws IOException {
        if (data == null || Files.isRegularFile(data)) {
            return Optional.ofNullable(data);
        }
        boolean stdin = data.toString().equals("-");
        if (!stdin && (!Files.isReadable(data) || Files.isDirectory(data))) {
            throw new CommandFailure(data + " cannot be read; name a file, or - for stdin");
        }
        Path copy = Files.createTempFile("gangway-get-", "");
        copy.toFile().deleteOnExit();
        try (InputStream in = stdin ? System.in : Files.newInputStream(data);
                OutputStream out = Files.newOutputStream(copy)) {
            in.transferTo(out);
        }
        return Optional.of(copy);
    }
}
