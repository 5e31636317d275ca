package dev.gangway.core.deploy;

import static java.util.stream.Collectors.toSet;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Finds what a jar needs and lacks. Java links lazily, so such a jar would start, and then fail its requests. Most
 * libraries name classes of optional dependencies that they never load, so a library's references alone prove nothing.
 *
 * @param optional the starts of the names of classes that the jar's manifest calls optional
 */
record MissingCodeCheck(JarCode code, List<String> optional) {
    private static final Pattern CLASS_NAME = Pattern.compile("(?:[a-z]\\w*+\\.){1,20}[A-Z][\\w$]*+");

    /** Returns the fault of the jar, if it has one. {@code predecessor} is the version that it is to replace. */
    Optional<BadJar> fault(Optional<JarCode> predecessor) {
        Map<String, ClassReferences> own = code.reach(code::isOwn);
        NavigableSet<String> missing = missedByOwnCode(own.values());
        if (missing.isEmpty() && predecessor.isPresent()) {
            missing = missedByLibraries(own.values(), predecessor.get());
        }
        return missing.isEmpty()
                ? Optional.empty()
                : Optional.of(BadJar.incomplete(
                        "needs " + BadJar.firstOf(missing) + ", which neither it nor a deployed bundle has",
                        "pack the library into the jar, in the version that the jar was compiled against"));
    }

    /** Only uses of members count. An annotation or an inlined constant also leaves its class's name, and needs no class. */
    private NavigableSet<String> missedByOwnCode(Collection<ClassReferences> own) {
        List<String> probed = probed(own).map(MissingCodeCheck::vendor).toList();
        NavigableSet<String> missing = new TreeSet<>();
        for (Member member : members(own)) {
            code.missing(member.owner())
                    .or(() -> code.lacks(member) ? Optional.of(member.toString()) : Optional.empty())
                    .filter(name -> isRequired(name) && isRequired(member.owner()))
                    .filter(name -> probed.stream().noneMatch(name::startsWith))
                    .ifPresent(missing::add);
        }
        return missing;
    }

    /**
     * The running version shows which of a library's dependencies are really needed: it has loaded them. That holds for
     * the new jar only if it still makes all the same calls, and no library has been looking for the class by its name.
     */
    private NavigableSet<String> missedByLibraries(Collection<ClassReferences> own, JarCode predecessor) {
        NavigableSet<String> missing = new TreeSet<>();
        if (!(predecessor.loader() instanceof PlainJarLoader before)) {
            return missing;
        }
        Set<Member> calls = members(own);
        Map<String, ClassReferences> earlier = predecessor.reach(predecessor::isOwn);
        boolean sameCalls = members(earlier.values()).stream()
                .filter(member ->
                        !member.owner().startsWith("java.") && !member.owner().startsWith("dev.gangway."))
                .allMatch(member -> predecessor.isOwn(member.owner()) || calls.contains(member));
        if (!sameCalls) {
            return missing;
        }
        Map<String, ClassReferences> used = code.reach(name -> code.isOwn(name) || before.hasLoaded(name));
        if (probed(used.values()).anyMatch(before::hasLoaded)) {
            return missedByProbes(used, before);
        }
        members(used.values()).stream()
                .map(Member::owner)
                .distinct()
                .filter(before::hasLoaded)
                .flatMap(name -> code.missing(name).stream())
                .filter(this::isRequired)
                .forEach(missing::add);
        return missing;
    }

    /**
     * Some libraries look for a class only to fail early without it, as OGNL does for Javassist. So each class that looks for one that has
     * been lost is initialised, to see whether it can do without.
     */
    private NavigableSet<String> missedByProbes(Map<String, ClassReferences> used, PlainJarLoader before) {
        NavigableSet<String> missing = new TreeSet<>();
        used.forEach((name, references) -> {
            List<String> lost = probed(List.of(references))
                    .filter(before::hasLoaded)
                    .filter(this::isRequired)
                    .toList();
            if (!lost.isEmpty() && !code.initialises(name)) {
                missing.addAll(lost);
            }
        });
        return missing;
    }

    /** Returns the missing classes that some code names in a string, as it does to see whether a library is there. */
    private Stream<String> probed(Collection<ClassReferences> classes) {
        return classes.stream()
                .flatMap(each -> each.strings().stream())
                .filter(CLASS_NAME.asMatchPredicate())
                .distinct()
                .filter(name -> code.missing(name).isPresent());
    }

    /** Returns the first two parts of a class's package, with the last dot. */
    private static String vendor(String name) {
        return name.replaceFirst("^((?:[^.]+\\.){1,2}).*", "$1");
    }

    private boolean isRequired(String name) {
        return optional.stream().noneMatch(name::startsWith);
    }

    private static Set<Member> members(Collection<ClassReferences> classes) {
        return classes.stream()
                .flatMap(each -> each.members().stream())
                .filter(member -> !member.owner().startsWith("["))
                .collect(toSet());
    }
}
