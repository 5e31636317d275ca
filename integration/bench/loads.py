"""The loads: each checks the bytes that a server returns, and times it."""

import http.client
import socket
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Protocol

from .content import HERE, PERSONAL
from .process import PATIENCE, Failed, run

CONNECTIONS = 16
GOPHER_CLIENTS = 8
VISITORS = 10_000

# A fragment's cache is learnt on the first request and filled on the second.
CHECKS = 3


@dataclass(frozen=True)
class Sample:
    rate: float
    p99_millis: float
    failed: int

    @staticmethod
    def parse(output: str, body: int) -> "Sample":
        """Reads a load's last line. Fewer bytes than whole bodies come to means that some were fallbacks."""
        requests, failed, size, micros, p99 = map(int, output.rpartition("result ")[2].split())
        if failed == 0 and size < requests * body:
            raise Failed(f"{requests} responses came to {size} bytes, though each should have {body}")
        return Sample(requests / micros * 1e6, p99 / 1000, failed)


class Load(Protocol):
    def check(self, port: int) -> None:
        """Fails unless the server returns the right bytes."""

    def measure(self, port: int, seconds: int) -> Sample: ...


def connect(port: int) -> closing[http.client.HTTPConnection]:
    return closing(http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE))


def expect(connection: http.client.HTTPConnection, target: str, expected: bytes, cookie: str = "") -> str:
    """Fetches a page that must be just so, and returns the cookie that it sets."""
    connection.request("GET", target, headers={"Cookie": cookie} if cookie else {})
    response = connection.getresponse()
    body = response.read()
    if response.status != 200 or body != expected:
        raise Failed(
            f"{target} gave status {response.status} and {len(body)} bytes, not the {len(expected)} expected:"
            f" {body[:200]!r}"
        )
    return response.getheader("Set-Cookie", "").partition(";")[0]


def _wrk(port: int, target: str, seconds: int, connections: int, cookies: Path | None = None) -> str:
    options = ["-t1", f"-c{connections}", f"-d{seconds}", "--timeout=10", "-s", HERE / "programs/load.lua"]
    arguments, env = (["--", str(cookies)], {"WITH_COOKIES": "1"}) if cookies else ([], {})
    return run("wrk", *options, f"http://127.0.0.1:{port}{target}", *arguments, env=env, timeout=seconds + PATIENCE)


@dataclass(frozen=True)
class Http:
    target: str
    expected: bytes
    connections: int = CONNECTIONS

    def check(self, port: int) -> None:
        with connect(port) as connection:
            for _ in range(CHECKS):
                expect(connection, self.target, self.expected)

    def measure(self, port: int, seconds: int) -> Sample:
        return Sample.parse(_wrk(port, self.target, seconds, self.connections), len(self.expected))


class Visitors:
    """Many visitors who have logged in. The check has each of them fetch a page that is theirs alone."""

    def __init__(self, file: Path) -> None:
        self._file = file
        self._cookies: dict[int, str] = {}

    def check(self, port: int) -> None:
        def visit(visitors: Iterable[int]) -> None:
            with connect(port) as connection:
                for visitor in visitors:
                    if visitor not in self._cookies:
                        self._cookies[visitor] = expect(connection, f"/login?user={visitor}", b"welcome")
                    expect(connection, f"/{PERSONAL.name}", PERSONAL.expected(visitor), self._cookies[visitor])

        visit([0] * CHECKS)
        with ThreadPoolExecutor(CONNECTIONS) as pool:
            list(pool.map(visit, (range(first, VISITORS, CONNECTIONS) for first in range(CONNECTIONS))))
        self._file.write_text("".join(cookie + "\n" for cookie in self._cookies.values()))

    def measure(self, port: int, seconds: int) -> Sample:
        return Sample.parse(_wrk(port, f"/{PERSONAL.name}", seconds, CONNECTIONS, self._file), len(PERSONAL.expected()))


@dataclass(frozen=True)
class Gopher:
    client: Path
    selector: str
    is_right: Callable[[bytes], bool]

    def _fetch(self, port: int) -> bytes:
        with socket.create_connection(("127.0.0.1", port), PATIENCE) as connection:
            connection.sendall(self.selector.encode() + b"\r\n")
            return connection.makefile("rb").read(1 << 20)

    def check(self, port: int) -> None:
        reply = self._fetch(port)
        if not self.is_right(reply):
            raise Failed(f"the selector {self.selector} gave the wrong reply: {reply[:200]!r}")

    def measure(self, port: int, seconds: int) -> Sample:
        length = len(self._fetch(port))
        output = run(self.client, port, self.selector, length, GOPHER_CLIENTS, seconds, timeout=seconds + PATIENCE)
        return Sample.parse(output, length)
