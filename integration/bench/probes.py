"""The figures that are no rates. Each is taken on a daemon of its own."""

import itertools
import subprocess
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from statistics import median

from .content import HELLO
from .loads import Http, connect, expect
from .process import PATIENCE, Failed
from .rig import Gangway, Rig

SCRIPTS = 200
PIECE = bytes(1 << 20)
PIECES = 1024
SIZE = PIECES * len(PIECE)


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str


def scripts(rig: Rig, rounds: int) -> list[Figure]:
    daemon = _after_first_request(rig, "gangway-scripts")

    def fetch(_: int) -> None:
        with connect(daemon.http.port) as connection:
            expect(connection, "/cgi-bin/second", b"slept\n")

    def served() -> None:
        with ThreadPoolExecutor(SCRIPTS) as pool:
            list(pool.map(fetch, range(SCRIPTS)))

    def unserved() -> None:
        script = daemon.site / "cgi-bin/second"
        for process in [subprocess.Popen([script], stdout=subprocess.DEVNULL) for _ in range(SCRIPTS)]:
            process.wait(PATIENCE)

    times = [(seconds(served), seconds(unserved)) for _ in range(rounds)]
    daemon.process.stop()
    return [
        Figure(f"{SCRIPTS} one-second scripts at once", median(first for first, _ in times), "s"),
        Figure("The same scripts, started with no server", median(second for _, second in times), "s"),
    ]


def first_byte(rig: Rig, rounds: int) -> list[Figure]:
    daemon = _after_first_request(rig, "gangway-first-byte")

    def milliseconds() -> float:
        with connect(daemon.http.port) as connection:
            began = time.monotonic()
            connection.request("GET", "/streamed")
            response = connection.getresponse()
            first = response.read(1)
            waited = time.monotonic() - began
            if (page := first + response.read()) != b"<h1>Soon</h1>slept":
                raise Failed(f"/streamed gave {page[:200]!r}")
            return 1000 * waited

    milliseconds()
    times = [milliseconds() for _ in range(rounds)]
    daemon.process.stop()
    return [Figure("First byte of a streamed page with a 1 s fragment", median(times), "ms")]


def transfers(rig: Rig, _rounds: int) -> list[Figure]:
    figures = []
    for name, transfer in (("upload", _upload), ("download", _download)):
        daemon = _after_first_request(rig, f"gangway-{name}")
        before = daemon.process.megabytes()
        if (count := transfer(daemon.http.port)) != SIZE:
            raise Failed(f"the {name} carried {count} of its {SIZE} bytes")
        growth = daemon.process.megabytes("VmHWM") - before
        figures.append(Figure(f"Resident growth in a 1 GiB {name}", growth, "MB"))
        daemon.process.stop()
    return figures


def peak(daemons: list[Gangway]) -> Figure:
    most = max(daemon.process.megabytes("VmHWM") for daemon in daemons)
    return Figure("Most resident under the loads above", most, "MB")


def seconds(work: Callable[[], object]) -> float:
    began = time.monotonic()
    work()
    return time.monotonic() - began


def _after_first_request(rig: Rig, name: str) -> Gangway:
    daemon = Gangway(rig, name)
    Http("/cgi-bin/hello", HELLO).check(daemon.http.port)
    return daemon


def _upload(port: int) -> int:
    with connect(port) as connection:
        connection.request("POST", "/cgi-bin/count", itertools.repeat(PIECE, PIECES), {"Content-Length": str(SIZE)})
        response = connection.getresponse()
        return int(response.read()) if response.status == 200 else 0


def _download(port: int) -> int:
    with connect(port) as connection:
        connection.request("GET", f"/cgi-bin/zeros?size={SIZE}")
        response = connection.getresponse()
        return sum(response.read(len(PIECE)).count(0) for _ in range(PIECES + 1))


PROBES: dict[str, Callable[[Rig, int], list[Figure]]] = {
    "scripts": scripts,
    "first-byte": first_byte,
    "transfers": transfers,
}
