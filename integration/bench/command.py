"""The command line."""

import argparse
import dataclasses
import os
import resource
import signal
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

from . import chart, content, flood, full_cache, probes, report, startup
from .process import Failed
from .race import Plan, race
from .rig import Rig
from .scenarios import Scenario, scenarios

TOP = content.HERE.resolve().parent.parent
PROBES = startup.PROBES | probes.PROBES | {"flood": flood.flood, "full-cache": full_cache.full_cache}


def main() -> int:
    names = [*scenarios(Rig(ExitStack(), TOP, TOP, TOP, "")), *PROBES]
    options = _parse(names)
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    try:
        _prepare(options)
        with ExitStack() as stack:
            _measure(stack, options, options.scenarios or names)
    except (Failed, OSError, subprocess.SubprocessError) as failure:
        print(f"benchmark: {failure}\nThe servers' logs are in {options.output / 'logs'}.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    return 0


def _parse(names: list[str]) -> argparse.Namespace:
    def count(text: str) -> int:
        if not text.isdigit() or not 1 <= int(text) <= 600:
            raise argparse.ArgumentTypeError(f"{text} is not a number from 1 to 600")
        return int(text)

    parser = argparse.ArgumentParser(
        prog="integration/benchmark",
        description="Measure Gangway beside its peers, on loopback. A full run takes about half an hour.",
    )
    add = parser.add_argument
    add("scenarios", nargs="*", metavar="SCENARIO", help=f"what to run (default: all): {', '.join(names)}")
    add("--seconds", type=count, default=2, metavar="N", help="the least length of each run (default: 2)")
    add("--rounds", type=count, default=9, metavar="N", help="how many runs each server gets (default: 9)")
    add("--warm-up", type=count, default=20, metavar="N", help="seconds of load before Gangway is timed (default: 20)")
    add("--only", default="", metavar="TEXT", help="run only the servers whose name has TEXT, such as Gangway")
    add("--java-options", default="", metavar="OPTIONS", help="for Gangway's JVM; write --java-options='-Xa -Xb'")
    add("--gangway", type=Path, metavar="PROGRAM", help="measure this bin/gangway, not the checkout's")
    add("--output", type=Path, default=TOP / "target/benchmark", metavar="DIR", help="default: target/benchmark")
    options = parser.parse_args()
    if unknown := [name for name in options.scenarios if name not in names]:
        parser.error(f"there is no scenario {unknown[0]}; choose from {', '.join(names)}")
    return options


def _prepare(options: argparse.Namespace) -> None:
    subprocess.run([TOP / "integration/install-packages", content.HERE / "packages.txt"], check=True)
    if options.gangway is None:
        subprocess.run([TOP / "gangway", "--version"], check=True)
        options.gangway = TOP / "felix-config/target/gangway/bin/gangway"
    (options.output / "logs").mkdir(parents=True, exist_ok=True)
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most_files, 16384), most_files))
    # Apache runs programs as another user, and Gophernicus serves only what everyone may read.
    os.umask(0o022)


def _measure(stack: ExitStack, options: argparse.Namespace, names: list[str]) -> None:
    work = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="gangway-bench-")))
    work.chmod(0o755)
    content.write(work)
    rig = Rig(stack, work, options.output / "logs", options.gangway.resolve(), options.java_options)
    plan = Plan(options.seconds, options.rounds, options.warm_up)

    figures = [figure for name, probe in PROBES.items() if name in names for figure in probe(rig, plan.rounds)]
    chosen = [_only(options.only, scenario) for name, scenario in scenarios(rig).items() if name in names]
    races = [race(scenario, plan) for scenario in chosen if scenario.entrants]
    if races and rig.loaded:
        figures.append(probes.peak(rig.loaded))
    if not races and not figures:
        raise Failed(f"no server's name has {options.only!r}")

    results = report.markdown(plan, races, figures)
    (options.output / "results.md").write_text(results)
    (options.output / "chart.svg").write_text(chart.svg(races))
    print(f"\n{results}\nresults.md, chart.svg and logs/ are in {options.output}.")


def _only(text: str, scenario: Scenario) -> Scenario:
    return dataclasses.replace(scenario, entrants=[entrant for entrant in scenario.entrants if text in entrant.name])
