package dev.gangway.cgi;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.gangway.api.web.Failure;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProgramFinderTest {
    @TempDir
    Path top;

    private ProgramFinder search;

    @BeforeEach
    void layOut() throws IOException {
        for (String name : List.of(
                "root/a", "root/sub/b", "root/.git/hook", "root/.well-known/c", "root2/d", "out/e", "one", "one2")) {
            Files.createDirectories(top.resolve(name).getParent());
            Files.createFile(
                    top.resolve(name),
                    PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
        }
        Files.createFile(top.resolve("root/page.php"));
        Files.createFile(top.resolve("root/photo.jpg"));
        for (String link : List.of("file=../out/e", "inside=sub", "outside=../out", "up=..", "loop=loop")) {
            String[] ends = link.split("=", 2);
            Files.createSymbolicLink(top.resolve("root").resolve(ends[0]), Path.of(ends[1]));
        }
        try (ServerSocketChannel socket = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
            socket.bind(UnixDomainSocketAddress.of(top.resolve("root/socket")));
        }
        search = new ProgramFinder(
                List.of(top.resolve("root"), top.resolve("one")),
                Map.of("php", Path.of("/bin/php")),
                true,
                Path::toString);
    }

    @ParameterizedTest
    @CsvSource({
        "root/a, root/a, ''",
        "root/a/, root/a, /",
        "root//sub/./b/x/y, root/sub/b, /x/y",
        "root/a/.hidden, root/a, /.hidden",
        "out/../root/a, root/a, ''",
        "root/outside/../a, root/a, ''",
        "root/file/x, root/file, /x",
        "root/inside/b, root/inside/b, ''",
        "root/.well-known/c, root/.well-known/c, ''",
        "root/page.php/x, root/page.php, /x",
        "one/x, one, /x"
    })
    void finds(String name, String file, String pathInfo) {
        Program program = search.program(search.named(top + "/" + name));

        assertThat(program.file()).isEqualTo(top.resolve(file));
        assertThat(program.pathInfo()).isEqualTo(pathInfo);
        assertThat(program.interpreter().isPresent()).isEqualTo(file.endsWith(".php"));
    }

    @ParameterizedTest
    @CsvSource({
        "root/none, 404, no such program",
        "root/loop, 404, no such program",
        "root/%2e%2e/out/e, 404, no such program",
        "root/.git/hook, 404, start with a dot",
        "root, 403, a folder",
        "root/sub/, 403, a folder",
        "root/socket, 403, not a regular file",
        "root/photo.jpg/x.php, 403, not executable",
        "root/outside/e, 403, a link to a folder outside",
        "root/up/out/e, 403, a link to a folder outside",
        "root/../out/e, 403, not among",
        "root/a/../../out/e, 403, not among",
        "root2/d, 403, not among",
        "one2, 403, not among"
    })
    void refuses(String name, int status, String why) {
        assertThatThrownBy(() -> search.program(search.named(top + "/" + name)))
                .hasMessageContaining(why)
                .isInstanceOfSatisfying(
                        Failure.class, failure -> assertThat(failure.status()).isEqualTo(status));
    }
}
