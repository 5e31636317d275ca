package dev.gangway.gopher.hole;

import dev.gangway.gopher.files.FileTree;
import dev.gangway.gopher.model.GopherError;
import dev.gangway.gopher.model.RefusedRequest;
import dev.gangway.gopher.model.Selectors;
import dev.gangway.gopher.settings.Compatibility;
import dev.gangway.gopher.text.Utf8;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Finds the file that a selector names, in any of the ways that clients and other servers' menus write it. */
final class SelectorResolver {
    private SelectorResolver() {}

    /** Fails with the cause if some reading of it names a file that may not be reached, and no other names one that may. */
    static FileTree.ResolvedPath resolve(FileTree tree, String selector) {
        RefusedRequest cause = null;
        for (String candidate : candidates(tree, selector)) {
            boolean hasQuery = candidate.equals(selector) && !selector.equals(Selectors.path(selector));
            try {
                Optional<FileTree.ResolvedPath> resolved = tree.resolve(candidate)
                        .filter(found -> found.rest().isEmpty() || (found.node().isExecutable() && !hasQuery));
                if (resolved.isPresent()) {
                    return resolved.get();
                }
            } catch (RefusedRequest refused) {
                cause = cause == null ? refused : cause;
            }
        }
        throw cause == null ? missing() : cause;
    }

    /** The literal name comes first, so that a file with a percent sign or a question mark in its name is found. */
    private static Set<String> candidates(FileTree tree, String selector) {
        String path = Selectors.path(selector);
        String decoded = Selectors.decode(path);
        Set<String> candidates = new LinkedHashSet<>(List.of(selector, path, decoded));
        candidates.add(Utf8.toLegacy(decoded, tree.settings().legacyCharset()));
        candidates.add(Selectors.withoutType(decoded));
        if (tree.like() == Compatibility.GOPHERNICUS) {
            // A virtual host's name may follow a semicolon.
            candidates.add(Selectors.decode(path.split(";", 2)[0]));
        } else if (tree.like() == Compatibility.UMN) {
            // A script's arguments may follow a bar.
            candidates.add(Selectors.withoutType(decoded.split("\\|", 2)[0]));
        }
        return candidates;
    }

    static RefusedRequest missing() {
        return new RefusedRequest(GopherError.NOT_FOUND, "there is no such file to serve");
    }
}
