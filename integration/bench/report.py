"""The results as Markdown."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from statistics import median

from .probes import Figure
from .race import Plan, Race, Result


def markdown(plan: Plan, races: list[Race], figures: list[Figure]) -> str:
    parts = [f"{_machine()}. Medians of {plan.rounds} × {plan.seconds} s or more, with the load on the same machine.\n"]
    if races:
        head = ["work", "server", "requests a second", "range", "ratio", "µs each", "p99 (ms)", "bytes", "MB"]
        parts.append(_table(head, (_row(race, result) for race in races for result in race.results)))
        parts.append(
            "µs each is the processor time of all servers for one request, and bytes is the body as it is sent.\n"
            "MB is resident memory: Gangway's one process, or the sum over a peer's process and its children.\n"
        )
    if figures:
        parts.append(_table(["figure", "measured"], map(_figure_row, figures)))
    return "\n".join(parts)


def _row(race: Race, result: Result) -> list[str]:
    entrant, ratio = result.entrant, race.ratio(result)
    rates = [sample.rate for sample in result.samples]
    return [
        race.title if result is race.results[0] else "",
        entrant.name,
        f"{result.rate:,.0f}" + (f" (**{result.failed:,} failed**)" if result.failed else ""),
        f"{min(rates):,.0f} to {max(rates):,.0f}",
        "" if ratio is None else f"{ratio:.2f}× {entrant.against}",
        f"{median(result.micros):,.0f}",
        f"{result.p99_millis:,.1f}",
        f"{result.samples[-1].body:,}",
        f"{result.megabytes:,.0f}",
    ]


def _figure_row(figure: Figure) -> list[str]:
    digits = 0 if figure.unit in ("MB", "ms", "bytes") else 2
    unit = figure.unit if figure.unit == "×" else f" {figure.unit}"
    return [figure.name, f"{figure.value:.{digits}f}{unit}"]


def _table(head: list[str], rows: Iterable[list[str]]) -> str:
    return "".join(f"| {' | '.join(row)} |\n" for row in [head, ["---"] * len(head), *rows])


def _machine() -> str:
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    return f"{len(os.sched_getaffinity(0))} cores of {model[1] if model else os.uname().machine}"
