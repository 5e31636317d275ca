package dev.gangway.launcher.sandbox;

import dev.gangway.api.process.Command;
import dev.gangway.api.text.Octets;
import dev.gangway.launcher.broker.BrokeredFilter;
import dev.gangway.launcher.broker.BrokeredProgram;
import dev.gangway.launcher.broker.CallBroker;
import dev.gangway.launcher.linux.CallChain;
import dev.gangway.launcher.linux.Descriptor;
import dev.gangway.launcher.linux.Errno;
import dev.gangway.launcher.linux.Libc;
import dev.gangway.launcher.linux.MessageSocket;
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
import org.jspecify.annotations.Nullable;

/** A command, and what has been made ready for its sandbox if it has one. Close it once the child has started, or has not. */
public final class Confinement implements AutoCloseable {
    /** A header for version 3 and this process, and then the empty sets. */
    private static final NativeBuffer NO_CAPABILITIES = NativeBuffer.allocate(32);

    static {
        NO_CAPABILITIES.bytes().putInt(0, 0x20080522);
    }

    // The child sends its filter's listener through a socket. It has them as these descriptors, since the calls are
    // prepared in advance.
    private static final int LISTENER = 3;
    private static final int CHANNEL = 4;
    private static final NativeBuffer LISTENER_MESSAGE = MessageSocket.passing(LISTENER);

    private final Command command;
    private final List<Ruleset> layers = new ArrayList<>();
    private final Set<Object> granted = new HashSet<>();
    private Optional<Path> temporary = Optional.empty();
    private Optional<Path> tmpFiles = Optional.empty();
    private Runnable cleanUp = () -> {};
    private @Nullable SyscallFilter filter;
    private @Nullable Handover handover;
    private @Nullable BrokeredFilter brokered;
    private @Nullable BrokeredProgram program;

    /** How the listener of a filter that is still to be installed will reach the broker. */
    private record Handover(MessageSocket channel, CallBroker broker, SyscallFilter.Brokering brokering) {}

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

    /** Makes its TMPDIR and the folder for its files in /tmp, each within that of {@code outer}, if given. */
    void makeFolders(TemporaryFolders folders, Optional<Confinement> outer) throws IOException {
        temporary = Optional.of(make(folders, outer.flatMap(Confinement::temporary)));
        tmpFiles = Optional.of(make(folders, outer.flatMap(Confinement::tmpFiles)));
    }

    private Path make(TemporaryFolders folders, Optional<Path> outer) throws IOException {
        Path folder = folders.create(outer);
        afterwards(() -> folders.remove(folder));
        return folder;
    }

    private void afterwards(Runnable duty) {
        Runnable earlier = cleanUp;
        cleanUp = () -> {
            duty.run();
            earlier.run();
        };
    }

    /** The child is to install a filter of its own. */
    void filter(SyscallFilter.Kind kind, BrokeredProgram launch, CallBroker broker) throws Errno {
        filter = SyscallFilter.of(kind);
        program = launch;
        if (kind.brokering() != SyscallFilter.Brokering.NONE) {
            handover = new Handover(new MessageSocket(), broker, kind.brokering());
        }
    }

    /** The child is born under the filter of {@code outer}. */
    void inheritFilter(Confinement outer, BrokeredProgram launch) {
        brokered = outer.brokered;
        program = launch;
    }

    Optional<Path> tmpFiles() {
        return tmpFiles;
    }

    /** The last Unix socket that the child has connected to. */
    public Optional<Path> lastConnection() {
        return Optional.ofNullable(program).flatMap(BrokeredProgram::lastConnection);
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

    /** The child must have its descriptors 0 to 2 by then, and need no other. */
    public void addCalls(CallChain calls) {
        if (filter == null) {
            return;
        }
        calls.add("prctl", Libc.PR_SET_NO_NEW_PRIVS, 1);
        // A daemon that runs as root must not hand on root's powers. With no new privileges, exec gives none back.
        calls.add("capset", NO_CAPABILITIES.address(), NO_CAPABILITIES.address() + Long.BYTES);
        layers.forEach(layer -> layer.addEnforcement(calls));
        if (handover == null) {
            filter.addInstallation(calls);
            return;
        }
        calls.add("dup2", handover.channel().theirs().number(), CHANNEL);
        // This makes sure that there is something to close.
        calls.add("dup2", CHANNEL, LISTENER);
        calls.add("close", LISTENER);
        filter.addInstallationWithListener(calls);
        calls.add("sendmsg", CHANNEL, LISTENER_MESSAGE.address(), 0);
    }

    /** Has the daemon answer the calls of the child, which leads a group by now. If this throws, the caller must end the child. */
    public void started(int pid) throws Errno {
        if (program == null) {
            return;
        }
        if (handover != null) {
            // The kernel drops a descriptor that there is no room for.
            Descriptor listener =
                    handover.channel().receiveSent().descriptor().orElseThrow(() -> new Errno(Libc.EMFILE));
            brokered = handover.broker()
                    .serve(listener, program, handover.brokering() == SyscallFilter.Brokering.WATCHING);
        }
        if (brokered != null) {
            afterwards(brokered.add(pid, program));
        }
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
        if (handover != null) {
            handover.channel().close();
        }
        cleanUp.run();
    }
}
