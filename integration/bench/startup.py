"""What a start costs: the time to ready, the size at rest, the first seconds of load, and a short command."""

import os
import time
from collections.abc import Callable
from statistics import median

from .content import TEN
from .loads import Http
from .probes import Figure, seconds
from .process import Failed, run
from .rig import Gangway, Rig

# Java keeps its compiler's memory for 5 s after the last use.
REST = 10

FIRST = 5
WARM_UP = 15

# Each start under load takes half a minute.
MOST_LOADED_STARTS = 3


def start(rig: Rig, rounds: int) -> list[Figure]:
    daemons = [Gangway(rig, f"gangway-start-{turn}") for turn in range(rounds)]
    options = {"GANGWAY_JAVA_OPTS": rig.java_options}
    wrap = rig.start("gangway-wrap", [rig.command, "wrap", "-s", f"unix:{rig.work}/idle-wrap.sock"], options)
    wrap.wait_until(lambda: "gangway ready" in wrap.log.read_text())
    time.sleep(REST)
    figures = [
        Figure("Time to ready", median(daemon.seconds_to_ready for daemon in daemons), "s"),
        Figure("Resident when idle", median(daemon.process.megabytes() for daemon in daemons), "MB"),
        Figure("The same for `gangway wrap`", wrap.megabytes(), "MB"),
    ]
    for process in [wrap, *(daemon.process for daemon in daemons)]:
        process.stop()
    return figures


def first_seconds(rig: Rig, rounds: int) -> list[Figure]:
    load = Http(f"/{TEN.name}", TEN.expected())

    def share(name: str, behind_nginx: bool) -> float:
        front = rig.front(f"nginx-{name}", rig.work / name) if behind_nginx else None
        daemon = Gangway(rig, name)
        port = (front or daemon.http).port
        # The bytes are checked last, since a check would warm the daemon.
        first, _, steady = samples = [load.measure(port, length) for length in (FIRST, WARM_UP, FIRST)]
        load.check(port)
        if failed := sum(sample.failed for sample in samples):
            raise Failed(f"{failed} requests to {name} failed")
        daemon.process.stop()
        return first.rate / steady.rate

    turns = range(min(rounds, MOST_LOADED_STARTS))
    return [
        Figure(
            f"The first {FIRST} s of load over the steady rate, {where}",
            median(share(f"first-{name}-{turn}", name == "fastcgi") for turn in turns),
            "×",
        )
        for name, where in (("fastcgi", "behind nginx"), ("http", "on the HTTP port"))
    ]


def status(rig: Rig, rounds: int) -> list[Figure]:
    daemon = Gangway(rig, "gangway-status")
    java = f"{home}/bin/java" if (home := os.environ.get("JAVA_HOME")) else "java"

    def ask() -> None:
        answer = run(rig.command, "status", daemon.site, env={"GANGWAY_JAVA_OPTS": rig.java_options})
        if str(daemon.site) not in answer:
            raise Failed(f"gangway status gave {answer[:200]!r}")

    ask()
    time.sleep(1)
    times = [(seconds(ask), seconds(lambda: run(java, "-version"))) for _ in range(rounds)]
    daemon.process.stop()
    ours, bare = median(first for first, _ in times), median(second for _, second in times)
    return [
        Figure("`gangway status`", 1000 * ours, "ms"),
        Figure("The same over `java -version`", ours / bare, "×"),
    ]


PROBES: dict[str, Callable[[Rig, int], list[Figure]]] = {
    "start": start,
    "first-seconds": first_seconds,
    "status": status,
}
