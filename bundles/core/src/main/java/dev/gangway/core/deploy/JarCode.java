package dev.gangway.core.deploy;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The code of a jar that has started. Its methods load classes, and only {@link #initialises} runs any.
 *
 * @param entryPoints the classes that Gangway calls: its portlets, components and activator
 */
record JarCode(ClassLoader loader, List<String> entryPoints) {
    /** Matches the first three parts of a class's package, or all of a shorter one, with the last dot. */
    private static final Pattern PROJECT = Pattern.compile("(?:[^.]+\\.){0,3}");

    /** Matches the packages into which builds usually move libraries. */
    private static final Pattern RELOCATED = Pattern.compile("\\.(shaded?|shadow|relocated|repackaged)\\.");

    private static final Set<String> LINKAGE_ERRORS = Set.of(
            LinkageError.class.getName(), NoClassDefFoundError.class.getName(), NoSuchMethodError.class.getName());

    /** Whether a class is the work of the jar's authors, and not a library's. Only its package can tell. */
    boolean isOwn(String name) {
        return !RELOCATED.matcher(name).find()
                && entryPoints.stream()
                        .map(JarCode::project)
                        .anyMatch(project -> project.isEmpty() ? !name.contains(".") : name.startsWith(project));
    }

    /** Returns the start of a class's name, which it is likely to share with the rest of its project. */
    private static String project(String name) {
        Matcher start = PROJECT.matcher(name);
        return start.lookingAt() ? start.group() : "";
    }

    /**
     * Reads the classes in the jar that the entry points lead to, through those that {@code follow} accepts. A class that
     * catches linkage errors is left out with all behind it, since it is prepared for what it uses to be missing.
     */
    Map<String, ClassReferences> reach(Predicate<String> follow) {
        Map<String, ClassReferences> reached = new HashMap<>();
        Set<String> seen = new HashSet<>(entryPoints);
        Deque<String> unread = new ArrayDeque<>(entryPoints);
        while (!unread.isEmpty()) {
            String name = unread.remove();
            read(name)
                    .filter(used -> Collections.disjoint(used.classes(), LINKAGE_ERRORS))
                    .ifPresent(used -> {
                        reached.put(name, used);
                        used.classes().stream().filter(seen::add).filter(follow).forEach(unread::add);
                    });
        }
        return reached;
    }

    private Optional<ClassReferences> read(String name) {
        try {
            if (!loader.equals(load(name).getClassLoader())) {
                return Optional.empty();
            }
            try (InputStream in = loader.getResourceAsStream(name.replace('.', '/') + ".class")) {
                return in == null ? Optional.empty() : Optional.of(ClassReferences.read(new BufferedInputStream(in)));
            }
        } catch (ClassNotFoundException | LinkageError | IOException e) {
            // Such a class never runs. It is missed where other code uses it.
            return Optional.empty();
        }
    }

    /** Returns the class for want of which this one cannot be loaded: itself, or one that it extends. */
    Optional<String> missing(String name) {
        try {
            load(name);
            return Optional.empty();
        } catch (ClassNotFoundException e) {
            return Optional.of(name);
        } catch (NoClassDefFoundError e) {
            return Optional.of(String.valueOf(e.getMessage()).replace('/', '.'));
        } catch (LinkageError e) {
            return Optional.of(name + " (" + e + ")");
        }
    }

    /** Runs a class's static initialiser, and tells whether it succeeded. If not, this loader can never use the class. */
    boolean initialises(String name) {
        try {
            ContextClassLoader.call(loader, () -> Class.forName(name, true, loader));
            return true;
        } catch (Exception | LinkageError e) {
            return false;
        }
    }

    /** Whether a member's class is there and lacks it. The JDK's are not looked at, since some take any arguments. */
    boolean lacks(Member member) {
        try {
            Class<?> owner = load(member.owner());
            boolean compiledTogether = isOwn(member.owner()) && loader.equals(owner.getClassLoader());
            return !owner.getModule().isNamed() && !compiledTogether && !member.isOfferedBy(owner);
        } catch (ClassNotFoundException | LinkageError e) {
            // Reflection also fails on a class with another member whose type is from an optional library.
            return false;
        }
    }

    private Class<?> load(String name) throws ClassNotFoundException {
        return Class.forName(name, false, loader);
    }
}
