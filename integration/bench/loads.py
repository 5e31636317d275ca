"""The loads: each checks the bytes that a server returns, and times it."""

import gzip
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

# Chromium sends these when a link is followed. The cookies are those that a site's analytics leave behind.
BROWSER = {
    "sec-ch-ua": '"Chromium";v="140", "Not=A?Brand";v="24"',
    "sec-ch-ua-mobile": "?0",
    "sec-ch-ua-platform": '"Linux"',
    "Upgrade-Insecure-Requests": "1",
    "User-Agent": "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36",
    "Accept": "text/html,application/xhtml+xml,application/xml;q=0.9,image/avif,image/webp,image/apng,*/*;q=0.8",
    "Sec-Fetch-Site": "same-origin",
    "Sec-Fetch-Mode": "navigate",
    "Sec-Fetch-User": "?1",
    "Sec-Fetch-Dest": "document",
    "Referer": "http://127.0.0.1/",
    "Accept-Encoding": "gzip, deflate, br, zstd",
    "Accept-Language": "en-GB,en;q=0.9",
    "Cookie": "_ga=GA1.1.1234567890.1700000000; _ga_ABCDEF1234=GS1.1.1700000000.1.1.1700000100.0.0.0; consent=yes",
}


@dataclass(frozen=True)
class Sample:
    """One run of a load. `body` is the length of a response's body as it is sent."""

    requests: int
    body: int
    rate: float
    p99_millis: float
    failed: int

    @staticmethod
    def parse(output: str, body: int) -> "Sample":
        """Reads a load's last line. Fewer bytes than whole bodies come to means that some were fallbacks."""
        requests, failed, size, micros, p99 = map(int, output.rpartition("result ")[2].split())
        if failed == 0 and size < requests * body:
            raise Failed(f"{requests} responses came to {size} bytes, though each should have {body}")
        return Sample(requests, body, requests / micros * 1e6, p99 / 1000, failed)


class Load(Protocol):
    def check(self, port: int) -> None:
        """Fails unless the server returns the right bytes."""

    def measure(self, port: int, seconds: int) -> Sample: ...


def connect(port: int) -> closing[http.client.HTTPConnection]:
    return closing(http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE))


@dataclass(frozen=True)
class Received:
    """The length of a body as it was sent, and the cookie that came with it."""

    length: int
    cookie: str


def expect(connection: http.client.HTTPConnection, target: str, expected: bytes, cookie: str = "") -> Received:
    """Fetches a page as a browser does, and fails unless it is just so."""
    connection.request("GET", target, headers=BROWSER | {"Cookie": "; ".join(filter(None, [BROWSER["Cookie"], cookie]))})
    response = connection.getresponse()
    sent = response.read()
    body = gzip.decompress(sent) if response.getheader("Content-Encoding") == "gzip" else sent
    if response.status != 200 or body != expected:
        raise Failed(
            f"{target} gave status {response.status} and {len(body)} bytes, not the {len(expected)} expected:"
            f" {body[:200]!r}"
        )
    return Received(len(sent), response.getheader("Set-Cookie", "").partition(";")[0])


def _wrk(port: int, target: str, seconds: int, connections: int, cookies: Path | None = None) -> str:
    options = ["-t1", f"-c{connections}", f"-d{seconds}", "--timeout=10", "-s", HERE / "programs/load.lua"]
    options += [f"-H{name}: {value}" for name, value in BROWSER.items()]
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
        output = _wrk(port, self.target, seconds, self.connections)
        with connect(port) as connection:
            return Sample.parse(output, expect(connection, self.target, self.expected).length)


class Visitors:
    """Many visitors who are signed in. The check has each of them fetch a page that is theirs alone."""

    def __init__(self, file: Path, target: str, sign_in: Callable[[http.client.HTTPConnection, int], str]) -> None:
        """`sign_in` returns the cookie of the visitor with that number."""
        self._file = file
        self._target = target
        self._sign_in = sign_in
        self._cookies: dict[int, str] = {}

    def _visit(self, port: int, visitors: Iterable[int]) -> int:
        """Returns the length of the shortest page."""
        lengths = []
        with connect(port) as connection:
            for visitor in visitors:
                if visitor not in self._cookies:
                    self._cookies[visitor] = self._sign_in(connection, visitor)
                lengths.append(expect(connection, self._target, PERSONAL.expected(visitor), self._cookies[visitor]).length)
        return min(lengths)

    def check(self, port: int) -> None:
        self._visit(port, [0] * CHECKS)
        with ThreadPoolExecutor(CONNECTIONS) as pool:
            list(pool.map(lambda first: self._visit(port, range(first, VISITORS, CONNECTIONS)), range(CONNECTIONS)))
        self._file.write_text("".join(cookie + "\n" for cookie in self._cookies.values()))

    def measure(self, port: int, seconds: int) -> Sample:
        return Sample.parse(_wrk(port, self._target, seconds, CONNECTIONS, self._file), self._visit(port, [0]))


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
