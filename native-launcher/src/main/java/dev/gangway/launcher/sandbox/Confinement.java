package dev.gangway.launcher.sandbox;

import dev.gangway.api.process.Command;
import dev.gangway.api.text.Octets;
import dev.gangway.launcher.linux.CallChain;
import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Libc;
import dev.gangway.launcher.linux.NativeBuffer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A command, and what has been made ready for its sandbox if it has one. Close it once the child has started, or has not. */
public final class Confinement implements AutoCloseable {
    /** A header for version 3 and this process, and then the empty sets. */
    private static final NativeBuffer NO_CAPABILITIES = NativeBuffer.allocate(32);

    static {
        NO_CAPABILITIES.bytes().putInt(0, 0x20080522);
    }

    private final Command command;
    private final List<Ruleset> layers = new ArrayList<>();
    private final Set<Object> granted = new HashSet<>();
    private Optional<Path> temporary = Optional.empty();
    private Runnable cleanUp = () -> {};

    public Confinement(Command command) {
        this.command = command;
    }

    public Command command() {
        return command;
    }

    /** Takes over a ruleset for the child to enforce on itself. */
    Ruleset add(Ruleset layer) {
        layers.add(layer);
        return layer;
    }

    void useTemporary(Path folder, Runnable remove) {
        temporary = Optional.of(folder);
        cleanUp = remove;
    }

    public Optional<Path> temporary() {
        return temporary;
    }

    public List<Descriptor> rulesets() {
        return layers.stream().map(Ruleset::descriptor).toList();
    }

    /** Notes what a rule was made for, if the command is warm. A rule holds for an inode, whatever becomes of its name. */
    void noteGrant(Path opened) throws IOException {
        if (command.limits().warm()) {
            granted.add(Files.readAttributes(opened, BasicFileAttributes.class).fileKey());
        }
    }

    /** Whether a process in this sandbox can reach all that {@code other} allows, once it has entered that too. */
    public boolean covers(Confinement other) {
        return granted.containsAll(other.granted);
    }

    public Map<String, String> withTemporary(Map<String, String> environment) {
        if (temporary.isEmpty()) {
            return environment;
        }
        Map<String, String> variables = new LinkedHashMap<>(environment);
        variables.put("TMPDIR", Octets.of(temporary.get()));
        return variables;
    }

    public void addCalls(CallChain calls) {
        command.limits().sandbox().ifPresent(sandbox -> {
            calls.add("prctl", Libc.PR_SET_NO_NEW_PRIVS, 1);
            // A daemon that runs as root must not hand on root's powers. With no new privileges, exec gives none back.
            calls.add("capset", NO_CAPABILITIES.address(), NO_CAPABILITIES.address() + Long.BYTES);
            layers.forEach(layer -> layer.addEnforcement(calls));
            calls.add("prctl", Libc.PR_SET_SECCOMP, Libc.SECCOMP_MODE_FILTER, SyscallFilter.address(sandbox));
        });
    }

    /** What is to be done when the child's whole group has gone. From now on that is the caller's duty. */
    public Runnable handOver() {
        Runnable duty = cleanUp;
        cleanUp = () -> {};
        return duty;
    }

    @Override
    public void close() {
        layers.forEach(Ruleset::close);
        cleanUp.run();
    }
}
