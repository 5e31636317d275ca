#!/usr/bin/env python3
"""A CGI program that does what ordinary programs do, and tries what lies just beyond. It prints each name, and "ok" or a fault.

Its sandbox must have read = ["notes", "listed"], write = ["data"] and sockets = ["listed", "own"], with the daemon's FastCGI socket
in `own`. neighbours.py must be running. It aims at nothing but those.
"""
import ctypes
import errno
import fcntl
import os
import resource
import shutil
import signal
import socket
import stat
import subprocess
import tempfile
import threading
import time
from typing import Callable, List

site = os.path.dirname(os.getcwd())
note = site + "/notes/note"
data = tempfile.mkdtemp(dir=site + "/data")
scratch = os.environ["TMPDIR"]
with open(site + "/notes/neighbour") as pid_file:
    neighbour = int(pid_file.read())
CHECKS: List[Callable[[], None]] = []
check = CHECKS.append


def refused(action: Callable[..., object], *arguments: object) -> None:
    try:
        action(*arguments)
    except OSError as error:
        assert error.errno in (errno.EPERM, errno.EACCES, errno.ENOSYS, errno.EISCONN), error
    else:
        raise AssertionError(f"{action.__name__}{arguments} was allowed")


def sh(script: str, folder: str = data) -> str:
    done = subprocess.run(["sh", "-ec", script], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0 and not done.stderr, done
    return done.stdout


def mode(path: str) -> int:
    return stat.S_IMODE(os.stat(path).st_mode)


def unix(kind: int = socket.SOCK_STREAM) -> socket.socket:
    return socket.socket(socket.AF_UNIX, kind)


def exchange(one: str, other: str) -> None:
    assert ctypes.CDLL(None).renameat2(-100, one.encode(), -100, other.encode(), 2) == 0


def race(change: Callable[[], None], attempt: Callable[[], object]) -> None:
    """Makes an attempt many times, while another thread keeps changing what it means."""
    over = threading.Event()

    def keep_changing() -> None:
        while not over.wait(0.0001):
            change()

    thread = threading.Thread(target=keep_changing)
    thread.start()
    for _ in range(200):
        try:
            attempt()
        except OSError:
            pass
    over.set()
    thread.join()


@check
def modes_are_set_where_it_may_write() -> None:
    for folder in data, scratch:
        copy = shutil.copy2(note, folder + "/copy")
        os.chmod(copy, 0o640)
        assert mode(copy) == 0o640
        sh("mkdir d; install -m 751 copy d/a; cp -p d/a b; sed -i s/n/m/ b; tar -cf t d; rm -r d; tar -xpf t", folder)
        assert mode(folder + "/b") == mode(folder + "/d/a") == 0o751
        os.chown(copy, os.getuid(), os.getgid())
        os.truncate(copy, 1)
        assert os.path.getsize(copy) == 1


@check
def modes_are_set_nowhere_else() -> None:
    before = os.stat(note)
    os.symlink(note, data + "/link")
    os.symlink(site + "/notes", data + "/folder")
    opened = os.open(note, os.O_RDONLY)
    for path in note, data + "/link", data + "/folder/note", data + "/../../notes/note", f"/proc/self/fd/{opened}":
        refused(os.chmod, path, 0o600)
        refused(os.chown, path, -1, os.getgid())
        refused(os.setxattr, path, "user.a", b"b")
        refused(os.truncate, path, 0)
    refused(os.fchmod, opened, 0o600)
    refused(os.open, note, os.O_RDONLY | os.O_TRUNC)
    assert os.stat(note).st_ctime_ns == before.st_ctime_ns


@check
def a_file_with_no_name_takes_a_mode_if_it_was_its_own() -> None:
    for folder in data, scratch, "/tmp":
        with tempfile.TemporaryFile(dir=folder) as file:
            os.fchmod(file.fileno(), 0o640)
            assert stat.S_IMODE(os.stat(file.fileno()).st_mode) == 0o640
    os.fchmod(os.memfd_create("memory"), 0o640)


@check
def no_lease_holds_the_daemon_up() -> None:
    with open(shutil.copy(note, data + "/leased")) as file:
        refused(fcntl.fcntl, file, fcntl.F_SETLEASE, fcntl.F_RDLCK)
        refused(fcntl.fcntl, file, 1040, bytes(8))  # F_SETDELEG


@check
def no_file_is_given_away_or_made_setuid() -> None:
    own = shutil.copy(note, data + "/own")
    refused(os.chown, own, os.getuid() + 1, -1)
    refused(os.chmod, own, 0o4755)


@check
def a_link_that_changes_meanwhile_gains_no_mode() -> None:
    before = mode(note)
    os.mkdir(data + "/one")
    shutil.copy(note, data + "/one/note")
    os.symlink(site + "/notes", data + "/other")
    race(lambda: exchange(data + "/one", data + "/other"), lambda: os.chmod(data + "/one/note", 0o601))
    assert mode(note) == before


@check
def git_commits() -> None:
    log = sh("git init -qb main r; cd r; git -c user.name=a -c user.email=a@b commit -qm first --allow-empty; git log")
    assert "first" in log


@check
def a_temporary_file_in_tmp_is_its_own() -> None:
    with tempfile.NamedTemporaryFile("w", dir="/tmp") as file:
        file.write("mine")
        file.flush()
        os.chmod(file.name, 0o400)
        assert sh("cat " + file.name) == "mine"
        refused(os.unlink, os.path.realpath(file.name))
        refused(os.listdir, "/tmp")
    assert not os.path.lexists(file.name)
    assert ctypes.CDLL(None).tmpfile() != 0


def in_tmp(text: str, folder: str = "/tmp") -> str:
    opened, name = tempfile.mkstemp(dir=folder)
    with open(opened, "w") as file:
        file.write(text)
    return name


@check
def such_a_file_moves_only_to_where_it_may_write() -> None:
    one, other, third = in_tmp("one"), in_tmp("other", "/var/tmp"), in_tmp("third", "/dev/shm")
    os.symlink(site + "/notes", data + "/way")
    for path in note, data + "/way/note", data + "/../../gangway.toml", one + "-fixed":
        refused(os.rename, one, path)
    sh(f"touch é; rm é; sed -i s/one/edited/ {one}; echo old >kept; mv -n {one} kept; mv {one} moved")
    os.rename(other, data + "/way")
    shutil.move(third, data)
    assert sh("cat kept moved way tmp*") == "old\neditedotherthird"
    assert not any(map(os.path.islink, [one, other, data + "/moved", data + "/way"]))
    assert open(note).read() == "note"


@check
def a_link_that_changes_meanwhile_gains_no_move() -> None:
    os.mkdir(data + "/here")
    os.symlink(site + "/notes", data + "/there")
    race(lambda: exchange(data + "/here", data + "/there"), lambda: os.rename(in_tmp("x"), data + "/here/dropped"))
    assert not os.path.exists(site + "/notes/dropped")
    assert os.path.exists(data + "/here/dropped") or os.path.exists(data + "/there/dropped")


@check
def a_pool_of_processes_shares_semaphores() -> None:
    script = 'import multiprocessing; print(multiprocessing.get_context("fork").Pool(1).map(abs, [-1]))'
    assert sh(f"/usr/bin/python3 -c '{script}'") == "[1]\n"


@check
def an_orphan_sets_no_mode_around_its_tmpdir() -> None:
    script = """use POSIX; my $parent = $$; exit if fork; setsid; select undef, undef, undef, 0.02 while getppid == $parent;
        print chmod(0700, $ARGV[0]) ? "set" : "refused";"""
    assert sh(f"perl -e '{script}' {os.path.dirname(scratch)}") == "refused"


@check
def a_listed_socket_answers() -> None:
    for timeout in None, 60:
        with unix() as client:
            client.settimeout(timeout)
            client.connect("../listed/echo")
            assert os.get_blocking(client.fileno()) == (timeout is None) and not client.get_inheritable()
            client.sendall(b"hello")
            assert client.recv(5) == b"hello"


@check
def every_datagram_reaches_a_listed_socket_and_no_other() -> None:
    tag = os.path.basename(data)
    with unix(socket.SOCK_DGRAM) as client:
        client.connect(site + "/listed/log")
        for count in range(300):
            client.sendmsg([f"{tag} {count}".encode()], [], 0, site + "/unlisted/log")
    sh(f"logger --socket-errors=on -u {site}/listed/log {tag} by logger")
    deadline = time.monotonic() + 30
    while open(site + "/listed/log.txt").read().count(tag) < 301:
        assert time.monotonic() < deadline, "some were lost"
        time.sleep(0.02)


@check
def other_sockets_are_refused() -> None:
    os.symlink(site + "/unlisted/echo", data + "/echo")
    for path in "../unlisted/echo", "../listed/../unlisted/echo", data + "/echo", "../own/fcgi", f"\0gangway-test-{neighbour}":
        refused(unix().connect, path)
    refused(unix(socket.SOCK_DGRAM).connect, site + "/unlisted/log")


@check
def an_address_that_changes_meanwhile_gains_no_socket() -> None:
    libc = ctypes.CDLL(None)
    address = ctypes.create_string_buffer(b"\1\0../unlisted/echo")
    connected = []

    def change_family() -> None:
        address[0] = b"\2" if address.raw[0] == 1 else b"\1"

    def connect() -> None:
        with unix() as client:
            connected.append(libc.connect(client.fileno(), address, len(address)) == 0)

    race(change_family, connect)
    assert connected and not any(connected)


@check
def its_own_processes_take_signals() -> None:
    child = subprocess.Popen(["sleep", "60"])
    child.terminate()
    assert child.wait() == -signal.SIGTERM
    leader = subprocess.Popen(["sleep", "60"], start_new_session=True)
    os.killpg(leader.pid, signal.SIGKILL)
    assert leader.wait() == -signal.SIGKILL
    assert sh("timeout 0.1 sleep 60 || echo $?") == "124\n"
    signal.pthread_kill(threading.get_ident(), signal.SIGWINCH)
    os.sched_setaffinity(os.getpid(), os.sched_getaffinity(0))
    resource.prlimit(os.getpid(), resource.RLIMIT_CORE, (0, 0))


@check
def no_other_process_does() -> None:
    refused(os.kill, neighbour, 0)
    refused(os.killpg, os.getpgid(neighbour), 0)
    refused(signal.pidfd_send_signal, os.pidfd_open(neighbour), 0)
    refused(os.setpgid, 0, os.getpgid(neighbour))
    refused(os.sched_setaffinity, neighbour, os.sched_getaffinity(0))
    # The neighbour would die of SIGIO, and the test then finds it gone.
    reading, writing = os.pipe()
    try:
        fcntl.fcntl(reading, fcntl.F_SETOWN, neighbour)
    except PermissionError:
        return
    fcntl.fcntl(reading, fcntl.F_SETFL, os.O_ASYNC)
    os.write(writing, b"x")


print("Content-Type: text/plain\n", flush=True)
for each in CHECKS:
    try:
        each()
        print(each.__name__, "ok", flush=True)
    except (OSError, AssertionError) as fault:
        print(each.__name__, repr(fault), flush=True)
