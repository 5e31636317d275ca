#!/usr/bin/env python3
"""on_kernel.py GANGWAY: tests the sandbox on the running kernel with a single daemon, since an emulated machine starts Java slowly.

It runs work.py and probe.py as OrdinaryProgramsTest and SandboxTest do, prints each result, and exits with 1 if any is wrong.
"""
import ctypes
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import List, Set
from urllib.error import HTTPError
from urllib.request import urlopen

HERE = Path(__file__).resolve().parent
PORTS = {"http": 8080, "admin": 8081, "ajp": 8009, "fastcgi": 9000}
SETTINGS = """
listen = { http = %(http)d, admin = %(admin)d, ajp = %(ajp)d, fastcgi = ["127.0.0.1:%(fastcgi)d", "unix:fcgi.sock", "unix:own/fcgi"] }
ajp = { secret = "secret" }
route = [
  { path = "/cold", cgi = "bin" },
  { path = "/warm", cgi = "warm", warm = true },
  { path = "/free", cgi = "bin", sandbox = false },
  { path = "/php", cgi = "php", sandbox = true },
  { path = "/online", cgi = "bin", sandbox = { read = ["notes"], write = ["data"], network = true, weaker = true } },
]
[cgi]
timeout = "10m"
interpreters = { py = "/usr/bin/python3", php = "/usr/bin/php-cgi" }
sandbox = { read = ["notes", "listed"], write = ["data"], sockets = ["listed", "own"] }
""" % PORTS
LIGHT = """import os
if os.environ["QUERY_STRING"]:
    print("Status: 204\\n")
else:
    exec(open("checks").read())
"""
WORK = {"read-own-folder", "read-listed", "write-listed", "write-tmpdir", "run-a-pipeline", "signal-itself", "socket-pair"}

site = Path(tempfile.mkdtemp())
log = Path(tempfile.mkdtemp()) / "log"
faults: List[str] = []


def expect(what: str, found: object, wanted: object) -> None:
    print(f"ok     {what}" if found == wanted else f"WRONG  {what}: {found!r}, and not {wanted!r}", flush=True)
    if found != wanted:
        faults.append(what)


def get(path: str) -> str:
    try:
        with urlopen(f"http://127.0.0.1:{PORTS['http']}{path}") as response:
            return str(response.read().decode())
    except HTTPError as refusal:
        return f"status {refusal.code}"


def logs(text: str) -> bool:
    deadline = time.monotonic() + 600
    while text not in log.read_text() and daemon.poll() is None and time.monotonic() < deadline:
        time.sleep(0.5)
    return text in log.read_text()


def work(route: str) -> None:
    lines = get(route + "/work.py").splitlines()
    expect(f"{route}: checks that ran", len(lines), (HERE / "work.py").read_text().count("\n@check\n"))
    for line in lines:
        name, _, result = line.partition(" ")
        expect(f"{route}: {name}", result, "ok")


def open_ways(route: str) -> Set[str]:
    query = "+".join(os.listdir(f"/proc/{daemon.pid}/task")) + "".join(f"&{name}={port}" for name, port in PORTS.items())
    return {line.split()[0] for line in get(f"{route}/probe.py?threads={query}").splitlines() if line.endswith(" open")}


abi = ctypes.CDLL(None).syscall(444, None, 0, 1)
print(f"Linux {os.uname().release}, Landlock ABI {abi}", flush=True)
for folder in "bin", "warm", "php", "other", "notes", "data", "own", "deploy":
    (site / folder).mkdir()
for name in "work.py", "probe.py":
    shutil.copy(HERE / name, site / "bin")
# Under emulation, the modules of work.py cannot all be tried within the time that a warm start allows.
shutil.copy(HERE / "work.py", site / "warm/checks")
(site / "warm/work.py").write_text(LIGHT)
for name in "notes/note", "other/secret", "gangway.toml~":
    (site / name).write_text("note")
(site / "gangway.toml").write_text(SETTINGS)
(site / "php/hi.php").write_text("<?php echo 'hi';")
(site / "php/link.php").symlink_to("../other/secret")
(site / "to-state").symlink_to("state")

neighbours = subprocess.Popen([HERE / "neighbours.py", site], stdout=subprocess.DEVNULL, start_new_session=True)
with log.open("w") as output:
    daemon = subprocess.Popen(
        [sys.argv[1], "serve", site],
        stdout=output,
        stderr=output,
        env={**os.environ, "GANGWAY_JAVA_OPTS": "-XX:TieredStopAtLevel=1"},
    )
try:
    expect("the daemon starts", logs(f"127.0.0.1:{PORTS['http']}"), True)
    work("/cold")
    expect("PHP runs", get("/php/hi.php"), "hi")
    expect("a link grants nothing", get("/php/link.php"), "status 403")
    expect("no way leads to the daemon", open_ways("/cold"), WORK)
    gap = {"tcp-fastcgi", "tcp-admin", "tcp-ajp"} if abi < 4 else set()
    expect("the network opens only what the log names", open_ways("/online") - {"maybe-tcp-mapped"}, WORK | {"tcp-http"} | gap)
    expect("the log names the gap", "the sandbox is weaker" in log.read_text(), bool(gap))
    get("/warm/work.py?load")
    expect("a confined program becomes warm", logs("warm/work.py: it ") and "warm/work.py: it is warm" in log.read_text(), True)
    work("/warm")
    expect("the neighbour lives", neighbours.poll(), None)
    expect("no message reached the unlisted socket", (site / "unlisted/log.txt").read_text(), "")
    expect("with no sandbox those ways are open", {"signal-daemon", "unix-control", "chmod-settings"} - open_ways("/free"), set())
    if gap:
        (site / "gangway.toml").write_text(SETTINGS.replace(", weaker = true", ""))
        expect("without weaker the edit is refused", logs("cannot be enforced in full"), True)
except OSError as error:
    expect("the daemon answers", error, None)
finally:
    daemon.kill()
    neighbours.kill()
if faults:
    print(log.read_text())
sys.exit(bool(faults))
