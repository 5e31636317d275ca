package dev.gangway.gopher.serve;

import dev.gangway.api.process.ProgramLimits;
import dev.gangway.api.process.Sandbox;
import dev.gangway.api.site.Site;
import dev.gangway.gopher.files.Node;
import dev.gangway.gopher.hole.Target;
import dev.gangway.gopher.model.GopherError;
import dev.gangway.gopher.model.RefusedRequest;
import dev.gangway.gopher.settings.GopherSettings;
import dev.gangway.gopher.settings.UsersSettings;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The limits and the sandbox of one of the hole's programs. */
final class ProgramConfinement {
    private ProgramConfinement() {}

    /** Fails for a user's program if there is no sandbox. */
    static ProgramLimits of(Site site, GopherSettings settings, Target.Program program) {
        ProgramLimits limits = settings.programLimits();
        Node file = program.file();
        if (!file.root().isUsers()) {
            return limits.ownedBy(site.display(file.file()))
                    .alsoReading(file.root().folder())
                    .alsoReading(program.folder().file())
                    .alsoReading(
                            file.isFolder()
                                    ? file.file()
                                    : file.file().resolveSibling(".").normalize());
        }
        Sandbox stated = limits.sandbox()
                .orElseThrow(() -> new RefusedRequest(
                        GopherError.DENIED,
                        file + ": is a user's program, and those run only in a sandbox; set gopher.sandbox"));
        if (!file.root().isPublished()) {
            throw new RefusedRequest(
                    GopherError.DENIED,
                    file + ": is a user's program in a folder that is not published; link to its folder instead");
        }
        Path own = file.root().folder();
        // All of a user's programs share one count of processes, so that having more of them gains nothing.
        return limits.ownedBy(site.display(own))
                .confinedBy(forUser(stated, own, settings.users().orElseThrow()));
    }

    /** A grant that covers the homes gives each user only that user's own folder, and nothing else may be written. */
    private static Sandbox forUser(Sandbox stated, Path own, UsersSettings users) {
        Path homes = users.homes();
        Stream<Path> shared = stated.read().stream().filter(path -> !path.startsWith(homes) && !homes.startsWith(path));
        return new Sandbox(
                Stream.concat(Stream.of(own), shared).toList(),
                stated.write().stream().anyMatch(own::startsWith) ? List.of(own) : List.of(),
                stated.network(),
                Set.of(own),
                stated.sockets(),
                stated.weaker(),
                List.of(),
                stated.tmp());
    }
}
