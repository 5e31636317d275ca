package dev.gangway.gopher.serve;

import dev.gangway.api.text.Octets;
import dev.gangway.gopher.files.Node;
import dev.gangway.gopher.hole.Target;
import dev.gangway.gopher.model.Selectors;
import dev.gangway.gopher.settings.Compatibility;
import dev.gangway.gopher.settings.GopherSettings;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The command line that runs one of the hole's programs, as {@code gopher.like} has it. The arguments are {@link Octets}. */
record ProgramCommand(Path program, List<String> arguments) {
    private static final Path SHELL = Path.of("/bin/sh");

    static ProgramCommand ofShell(Node folder, String command) {
        return new ProgramCommand(SHELL, List.of("-c", "cd \"$0\" || exit; " + command, Octets.of(folder.file())));
    }

    /**
     * The other servers run a program under the name that it was found by, and in that folder, even if it is a link or a
     * map includes it from elsewhere. Gophernicus starts its maps through a shell, so they need no {@code #!} line.
     */
    static ProgramCommand of(GopherRequest request, Target.Program program) {
        Compatibility like = GopherSettings.of(request.settings()).like();
        Node file = program.file();
        Node folder = program.folder();
        List<String> arguments = arguments(request, file, like);
        boolean throughShell = file.isLinkIn(folder)
                || (like == Compatibility.GOPHERNICUS && program.syntax().isPresent());

        if (like == Compatibility.NONE || !throughShell) {
            return new ProgramCommand(file.file(), arguments);
        }
        Path named = file.parent().equals(folder.path()) ? Node.pathIn(folder.file(), file.name()) : file.file();
        Stream<String> start = Stream.of("-c", "cd \"$0\" && exec \"$@\"", Octets.of(folder.file()), Octets.of(named));
        return new ProgramCommand(
                SHELL, Stream.concat(start, arguments.stream()).toList());
    }

    private static List<String> arguments(GopherRequest request, Node file, Compatibility like) {
        List<String> geomyidae = List.of(
                request.search(),
                Selectors.query(request.selector()),
                request.host(),
                Integer.toString(request.port()));
        return switch (like) {
            case NONE -> file.name().endsWith(".cgi") || file.name().endsWith(".dcgi") ? geomyidae : List.of();
            case GEOMYIDAE -> geomyidae;
            case GOPHERNICUS -> List.of();
            case UMN -> {
                String[] parts = request.selector().split("[?|]", 2);
                yield parts.length < 2 || parts[1].isEmpty() ? List.of() : List.of(parts[1].split(" ", -1));
            }
        };
    }
}
