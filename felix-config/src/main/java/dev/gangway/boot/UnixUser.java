package dev.gangway.boot;

import com.sun.jna.Function;
import com.sun.jna.Native;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * {@code daemon.user}. Root {@link #assume}s it before anything of the site is loaded, takes its own rights back only to open
 * the ports, and then gives them up for good. glibc applies each step to every thread.
 */
final class UnixUser {
    private static final int ROOT = 0;

    // struct passwd is { char *pw_name; char *pw_passwd; uid_t pw_uid; gid_t pw_gid; ... }.
    private static final int UID_OFFSET = 2 * Long.BYTES;
    private static final int GID_OFFSET = UID_OFFSET + Integer.BYTES;

    private final String name;
    private final int uid;
    private final int gid;

    private UnixUser(String name, int uid, int gid) {
        this.name = name;
        this.uid = uid;
        this.gid = gid;
    }

    static boolean isRoot() throws IOException {
        return Files.getAttribute(Path.of("/proc/self"), "unix:uid").equals(ROOT);
    }

    /**
     * The user to become, unless the process runs as that user already.
     *
     * @param scratch a folder where JNA may unpack its library, since /tmp may be mounted noexec
     */
    static Optional<UnixUser> named(String name, Path scratch) throws IOException {
        if (Files.getOwner(Path.of("/proc/self")).getName().equals(name)) {
            return Optional.empty();
        } else if (!isRoot()) {
            throw CommandFailure.settings("daemon.user is " + name
                    + ", and only root can become another user; run this as root or as " + name);
        }
        // A folder of root's own, so that nobody can change the library before root has loaded it.
        Path unpacked = Files.isWritable(scratch)
                ? Files.createTempDirectory(scratch, ".gangway-")
                : Folders.temporary("gangway-");
        try {
            System.setProperty("jna.tmpdir", unpacked.toString());
            Pointer entry = libc("getpwnam").invokePointer(new Object[] {name});
            if (entry == null) {
                throw CommandFailure.settings(
                        "daemon.user is " + name + ", and there is no such user; add it with adduser --system");
            }
            return Optional.of(new UnixUser(name, entry.getInt(UID_OFFSET), entry.getInt(GID_OFFSET)));
        } catch (UnsatisfiedLinkError e) {
            throw new CommandFailure("a native library cannot be loaded from " + unpacked
                    + ", whose disk is probably mounted noexec; start Gangway as " + name + " instead");
        } finally {
            Folders.delete(unpacked);
        }
    }

    /** Runs as this user from now on, but can still call {@link #borrowRoot}. A child that is started meanwhile cannot. */
    void assume() {
        call("initgroups", name, gid);
        call("setresgid", gid, gid, gid);
        call("setresuid", uid, uid, ROOT);
    }

    void borrowRoot() {
        call("setresuid", uid, ROOT, ROOT);
    }

    void giveUpRoot() {
        call("setresuid", uid, uid, uid);
    }

    /** Gives the user what root owns in a tree. Links are not followed, and a file with a second name is left alone. */
    void takeOver(Path top) throws IOException {
        try (Stream<Path> tree = Files.walk(top)) {
            // The deepest first: until a folder is the user's, the user cannot change where a path in it leads.
            for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
                Map<String, Object> facts =
                        Files.readAttributes(path, "unix:uid,gid,nlink,isDirectory", LinkOption.NOFOLLOW_LINKS);
                boolean alone = Objects.equals(facts.get("nlink"), 1) || Objects.equals(facts.get("isDirectory"), true);
                if (Objects.equals(facts.get("uid"), ROOT) && alone) {
                    call("lchown", path.toString(), uid, Objects.equals(facts.get("gid"), ROOT) ? gid : -1);
                }
            }
        }
    }

    private void call(String function, Object... arguments) {
        if (libc(function).invokeInt(arguments) != 0) {
            String cause = libc("strerror").invokeString(new Object[] {Native.getLastError()}, false);
            throw new CommandFailure("cannot become " + name + ": " + function + " failed (" + cause
                    + "); start Gangway as that user instead");
        }
    }

    private static Function libc(String function) {
        return Function.getFunction(Platform.C_LIBRARY_NAME, function);
    }
}
