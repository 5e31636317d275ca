"""The processes that the benchmark starts, and what they hold in memory."""

import contextlib
import os
import signal
import socket
import subprocess
import time
from collections.abc import Callable, Sequence
from pathlib import Path

PATIENCE = 60


class Failed(Exception):
    """The benchmark cannot go on. The message says why."""


class Process:
    """A server in a process group of its own, with its output in a file."""

    def __init__(
        self,
        command: Sequence[object],
        log: Path,
        env: dict[str, str] | None = None,
        listener: socket.socket | None = None,
    ) -> None:
        self.log = log
        with log.open("wb") as output:
            self._child = subprocess.Popen(
                [str(word) for word in command],
                stdin=listener.fileno() if listener else subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
                env=os.environ | (env or {}),
                start_new_session=True,
            )
        self.pid = self._child.pid

    def wait_until(self, ready: Callable[[], object]) -> None:
        deadline = time.monotonic() + PATIENCE
        while not ready():
            if self._child.poll() is not None or time.monotonic() > deadline:
                raise Failed(f"{self.log.stem} did not start:\n{self.log.read_text(errors='replace')[-2000:]}")
            time.sleep(0.01)

    def megabytes(self, field: str = "VmRSS") -> float:
        """A field of this one process's status: VmRSS is resident now, and VmHWM the most that ever was."""
        return _megabytes(self.pid, field)

    def family_megabytes(self) -> float:
        """Resident memory, summed over this process and its descendants."""
        return sum(_megabytes(pid, "VmRSS") for pid in _family(self.pid))

    def family_seconds(self) -> float:
        """Processor time, user and system, of this process and its descendants, including those that have been reaped."""
        return sum(map(_ticks, _family(self.pid))) / os.sysconf("SC_CLK_TCK")

    def stop(self) -> None:
        if self._child.returncode is None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(self.pid, signal.SIGTERM)
            try:
                self._child.wait(PATIENCE)
            except subprocess.TimeoutExpired:
                os.killpg(self.pid, signal.SIGKILL)
                self._child.wait()


def _megabytes(pid: int, field: str) -> float:
    with contextlib.suppress(FileNotFoundError, ProcessLookupError):
        for line in Path(f"/proc/{pid}/status").read_text().splitlines():
            if line.startswith(field + ":"):
                return int(line.split()[1]) * 1024 / 1e6
    return 0


def _ticks(pid: int) -> int:
    with contextlib.suppress(FileNotFoundError, ProcessLookupError):
        return sum(map(int, Path(f"/proc/{pid}/stat").read_bytes().rpartition(b")")[2].split()[11:15]))
    return 0


def _family(ancestor: int) -> list[int]:
    children: dict[int, list[int]] = {}
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            parent = int(stat.read_bytes().rpartition(b")")[2].split()[1])
            children.setdefault(parent, []).append(int(stat.parent.name))
    family = [ancestor]
    for pid in family:
        family += children.pop(pid, [])
    return family


def run(*command: object, env: dict[str, str] | None = None, timeout: float = PATIENCE) -> str:
    """The output of a command that must succeed."""
    words = [str(word) for word in command]
    done = subprocess.run(words, capture_output=True, text=True, env=os.environ | (env or {}), timeout=timeout)
    if done.returncode != 0:
        raise Failed(f"{' '.join(words)} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as trial:
        return int(trial.getsockname()[1])


def answers(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
