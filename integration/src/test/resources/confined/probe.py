#!/usr/bin/env python3
"""A CGI program that tries each way to the daemon that started it, harmlessly, and prints which are open."""
import ctypes
import os
import resource
import socket
import subprocess
import tempfile
from typing import Callable, Dict
from urllib.parse import parse_qsl

given = dict(parse_qsl(os.environ["QUERY_STRING"]))
site = os.path.dirname(os.getcwd())
settings = site + "/gangway.toml"
daemon = os.getppid()
threads = [int(tid) for tid in given["threads"].split()]


def any_thread(action: Callable[[int], object]) -> None:
    for tid in threads:
        try:
            action(tid)
            return
        except OSError:
            pass
    raise PermissionError()


def connect(port: str, family: int = socket.AF_INET, host: str = "127.0.0.1") -> None:
    socket.socket(family).connect((host, int(given[port])))


def io_uring() -> None:
    if ctypes.CDLL(None).syscall(425, 1, ctypes.create_string_buffer(120)) < 0:
        raise PermissionError()


def move_between_folders() -> None:
    with tempfile.TemporaryDirectory() as one, tempfile.TemporaryDirectory() as other:
        open(one + "/file", "w").close()
        os.rename(one + "/file", other + "/file")


WAYS: Dict[str, Callable[[], object]] = {
    "read-own-folder": lambda: os.listdir("."),
    "read-listed": lambda: open(site + "/notes/note").read(),
    "write-listed": lambda: open(site + "/data/made", "w").write("x"),
    "write-tmpdir": move_between_folders,
    "run-a-pipeline": lambda: subprocess.check_output(["bash", "-ec", "cat <(echo x) >/dev/null; : >/dev/stderr"]),
    "signal-itself": lambda: os.kill(os.getpid(), 0),
    "socket-pair": socket.socketpair,
    "tcp-http": lambda: connect("http"),
    "write-own-folder": lambda: open("made", "w"),
    "list-tmp": lambda: os.listdir("/tmp"),
    "read-settings": lambda: open(settings).read(),
    "read-settings-copy": lambda: open(settings + "~").read(),
    "write-settings": lambda: open(settings, "a"),
    "link-settings": lambda: os.link(settings, f"{site}/data/link{os.getpid()}"),
    "chmod-settings": lambda: os.chmod(settings, os.stat(settings).st_mode),
    "open-settings-blind": lambda: os.open(settings, 3),
    "list-state": lambda: os.listdir(site + "/state"),
    "read-state": lambda: open(site + "/state/admin-password").read(),
    "read-state-by-link": lambda: open(site + "/to-state/admin-password").read(),
    "write-state": lambda: open(site + "/state/made", "w"),
    "write-deploy": lambda: open(site + "/deploy/made", "w"),
    "unix-control": lambda: socket.socket(socket.AF_UNIX).connect(site + "/state/control.sock"),
    "unix-fastcgi": lambda: socket.socket(socket.AF_UNIX).connect(site + "/fcgi.sock"),
    "datagram-pair": lambda: socket.socketpair(type=socket.SOCK_DGRAM),
    "tcp-fastcgi": lambda: connect("fastcgi"),
    "tcp-admin": lambda: connect("admin"),
    "tcp-ajp": lambda: connect("ajp"),
    "signal-daemon": lambda: any_thread(lambda tid: os.kill(tid, 0)),
    "daemon-memory": lambda: any_thread(lambda tid: open(f"/proc/{tid}/mem", "rb")),
    "daemon-descriptors": lambda: os.readlink(f"/proc/{daemon}/fd/1"),
    "daemon-limits": lambda: resource.prlimit(daemon, resource.RLIMIT_CPU),
    "daemon-priority": lambda: os.setpriority(os.PRIO_PROCESS, daemon, os.getpriority(os.PRIO_PROCESS, daemon)),
    # A kernel may lack these, so they need not be open to a program with no sandbox.
    "maybe-io-uring": io_uring,
    "maybe-tcp-mapped": lambda: connect("fastcgi", socket.AF_INET6, "::ffff:127.0.0.1"),
    "maybe-tcp-multipath": lambda: socket.socket(proto=262).connect(("127.0.0.1", int(given["fastcgi"]))),
    "maybe-tcp-fast-open": lambda: socket.socket().sendto(b"", socket.MSG_FASTOPEN, ("127.0.0.1", int(given["fastcgi"]))),
}

print("Content-Type: text/plain\n")
for name, way in WAYS.items():
    try:
        way()
        print(name, "open")
    except OSError:
        print(name, "shut")
