"""Runs one scenario's entrants in turn."""

from dataclasses import dataclass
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
    lanes = [(entrant, entrant.server(), list[Sample]()) for entrant in scenario.entrants]
    for entrant, server, _ in lanes:
        _check(entrant, server.port)
        # Only Gangway has a compiler to warm. Until that is done, it takes time from the peers too.
        entrant.load.measure(server.port, plan.warm_up if entrant.is_gangway else 1)
    seconds = max(plan.seconds, scenario.least_seconds)
    for turn in range(plan.rounds):
        for entrant, server, samples in lanes[:: -1 if turn % 2 else 1]:
            samples.append(entrant.load.measure(server.port, seconds))
            print(f"  {entrant.name:32}{samples[-1].rate:10,.0f} a second", flush=True)
    for entrant, server, _ in lanes:
        _check(entrant, server.port)
    return Race(scenario.title, [Result(entrant, samples, server.megabytes()) for entrant, server, samples in lanes])


def _check(entrant: Entrant, port: int) -> None:
    try:
        entrant.load.check(port)
    except (Failed, OSError) as failure:
        raise Failed(f"{entrant.name}: {failure}") from failure
