"""Runs one scenario's entrants in turn."""

import os
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from .loads import Sample
from .process import Failed
from .scenarios import Entrant, Scenario


@dataclass(frozen=True)
class Plan:
    seconds: int
    rounds: int
    warm_up: int


@dataclass(frozen=True)
class Result:
    entrant: Entrant
    samples: list[Sample]
    micros: list[float]
    megabytes: float

    @property
    def rate(self) -> float:
        return median(sample.rate for sample in self.samples)

    @property
    def p99_millis(self) -> float:
        return median(sample.p99_millis for sample in self.samples)

    @property
    def failed(self) -> int:
        return sum(sample.failed for sample in self.samples)


@dataclass(frozen=True)
class Race:
    title: str
    results: list[Result]

    def ratio(self, result: Result) -> float | None:
        """A result's rate over its rival's, if that ran."""
        rivals = [other.rate for other in self.results if other.entrant.name == result.entrant.against]
        return result.rate / rivals[0] if rivals and rivals[0] > 0 else None


def race(scenario: Scenario, plan: Plan) -> Race:
    """Each round reverses the order of the last, so that a machine whose speed drifts favours no one."""
    print(scenario.title, flush=True)
    lanes = [(entrant, entrant.server(), list[Sample](), list[float]()) for entrant in scenario.entrants]
    for entrant, server, _, _ in lanes:
        _check(entrant, server.port)
        # Only Gangway has a compiler to warm. Until that is done, it takes time from the peers too.
        entrant.load.measure(server.port, plan.warm_up if entrant.is_gangway else 1)
    seconds = max(plan.seconds, scenario.least_seconds)
    for turn in range(plan.rounds):
        for entrant, server, samples, micros in lanes[:: -1 if turn % 2 else 1]:
            before = _servers_seconds()
            samples.append(entrant.load.measure(server.port, seconds))
            micros.append(1e6 * (_servers_seconds() - before) / max(1, samples[-1].requests))
            print(f"  {entrant.name:32}{samples[-1].rate:10,.0f} a second", flush=True)
    for entrant, server, _, _ in lanes:
        _check(entrant, server.port)
    results = [Result(entrant, samples, micros, server.megabytes()) for entrant, server, samples, micros in lanes]
    return Race(scenario.title, results)


def _servers_seconds() -> float:
    """Returns the processor time that the machine has used so far, less that of this program and of the loads that it has run."""
    user, nice, system, _, _, hard, soft = map(int, Path("/proc/stat").read_text().split()[1:8])
    return (user + nice + system + hard + soft) / os.sysconf("SC_CLK_TCK") - sum(os.times()[:4])


def _check(entrant: Entrant, port: int) -> None:
    try:
        entrant.load.check(port)
    except (Failed, OSError) as failure:
        raise Failed(f"{entrant.name}: {failure}") from failure
