"""Write a Gangway porthole in Python. Gangway puts this file on every porthole's PYTHONPATH.

    #!/usr/bin/env python3
    from porthole import serve

    def hello(request, response):
        response.html("<p>Hello, {}!</p>", request.args.get("name", "world"))

    serve(hello, sales="g-view; vary=none; last-checked=1m")
"""

from __future__ import annotations

import io
import os
import sys
import traceback
from html import escape
from typing import IO, Callable, Iterable
from urllib.parse import parse_qsl, quote, unquote

_PIECE = 64 * 1024
_IN_MEMORY = 1024 * 1024


class Refused(Exception):
    """Gangway refused a telegram request. Its log says why."""


def _url_escape(text: str) -> str:
    return quote(text, safe="").replace(".", "%2E").replace("~", "%7E")


def _first_values(query: str) -> dict[str, str]:
    return dict(reversed(parse_qsl(query, keep_blank_values=True)))


class _Wire:
    """The pipes to Gangway. They are moved off descriptors 0 and 1, so that a stray print goes to the log."""

    def __init__(self) -> None:
        self.input = os.fdopen(os.dup(0), "rb")
        self.output = os.fdopen(os.dup(1), "wb")
        with open(os.devnull, "rb") as nothing:
            os.dup2(nothing.fileno(), 0)
        os.dup2(2, 1)
        sys.stdout.flush()
        sys.stdout = sys.stderr

    def read_block(self) -> dict[str, str]:
        """The next block, which is empty once Gangway has closed the pipe."""
        block = {}
        while line := self.input.readline().rstrip(b"\r\n"):
            key, _, value = line.decode(errors="replace").partition(":")
            block[key] = value.strip(" ")
        return block

    def read_body(self, length: int) -> IO[bytes]:
        body: IO[bytes] = io.BytesIO()
        if length > _IN_MEMORY:
            import tempfile  # It is slow to load, and seldom needed.

            body = tempfile.TemporaryFile()
        while body.tell() < length:
            piece = self.input.read(min(_PIECE, length - body.tell()))
            if not piece:
                sys.exit("the request's body was cut short")
            body.write(piece)
        body.seek(0)
        return body

    def send(self, lines: Iterable[str], body: bytes = b"") -> None:
        self.write("".join(line + "\r\n" for line in lines).encode() + b"\r\n" + body)

    def write(self, data: bytes) -> None:
        self.output.write(data)
        self.output.flush()


def _line(key: str, value: object) -> str:
    line = f"{key}: {value}"
    if any(c in line for c in "\r\n\0"):
        raise ValueError(f"the {key} header holds a line end or a NUL")
    return line


class Request:
    """What the porthole is told. The run of a product sees only what its sales line varies by."""

    def __init__(self, wire: _Wire, env: dict[str, str]) -> None:
        self._wire = wire
        self.env = env
        """Every variable, under its folded name: env["path-info"]."""
        told = _first_values(env["pgi-request"])
        self.path = told.pop("pgi-path")
        self.key = told.pop("pgi-key")
        self.id = told.pop("pgi-id")
        self.args = told
        """The attributes of the include tag."""
        self.query = _first_values(env.get("query-string", ""))
        self.preferons = [word for word in env.get("pgi-preferons", "").split(",") if word]
        self.product = env.get("pgi-product")
        self.fronted = "pgi-fronted" in env
        self.body = wire.read_body(int(env["content-length"]))
        """The request's body, or for a pipe the previous output."""

    def form(self) -> dict[str, str]:
        """The fields of a URL-encoded form in the body."""
        self.body.seek(0)
        return _first_values(self.body.read().decode(errors="replace"))

    def preferon(self, prefix: str) -> str | None:
        """What follows prefix in the first preferon that has it: preferon("g-user-")."""
        return next((word[len(prefix):] for word in self.preferons if word.startswith(prefix)), None)

    def telegram(self, address: str) -> str | None:
        """Reads a telegram. The address is its strata and its name: "scope-session basket"."""
        answer = self._ask("get", address)
        return unquote(answer["pgi-telegram-get-value"]) if "pgi-telegram-get-value" in answer else None

    def set_telegram(self, address: str, value: str) -> None:
        self._ask("set", address, "=" + _url_escape(value))

    def delete_telegram(self, address: str) -> bool:
        return self._ask("del", address)["pgi-telegram-del-status"] == "ok"

    def _ask(self, verb: str, address: str, value: str = "") -> dict[str, str]:
        self._wire.send([_line(f"PGI-Telegram-{verb}", address.replace("=", "%3D") + value)])
        answer = self._wire.read_block()
        if answer.get(f"pgi-telegram-{verb}-status", "refused") == "refused":
            raise Refused(address)
        return answer


class Response:
    """What the porthole makes: HTML with status 200, unless it is told otherwise."""

    def __init__(self) -> None:
        self._type = "text/html; charset=utf-8"
        self._headers: list[str] = []
        self._pieces: list[bytes] = []
        self._stream: tuple[Iterable[bytes], int | None] | None = None

    def header(self, name: str, value: object) -> Response:
        """Adds any header of HTTP's or PGI's: Status, Preferon-Add, Session, X-Purge, Burst."""
        if name.lower() == "content-type":
            self._type = _line(name, value).partition(": ")[2]
        else:
            self._headers.append(_line(name, value))
        return self

    def redirect(self, location: str) -> Response:
        return self.header("Status", 303).header("Location", location)

    def head(self, markup: str) -> Response:
        """Sends markup to the layout's <pgi-head/>."""
        return self.header("X-Head", _url_escape(markup))

    def write(self, data: bytes) -> Response:
        if not isinstance(data, (bytes, bytearray, memoryview)):
            raise TypeError(f"write takes bytes, not {type(data).__name__}; use html for text")
        self._pieces.append(bytes(data))
        return self

    def html(self, markup: str, *texts: object) -> Response:
        """Writes markup, with each {} in it replaced by one of the texts, escaped. Other braces stand as they are."""
        first, *rest = markup.split("{}") if texts else [markup]
        if len(rest) != len(texts):
            raise ValueError(f"the markup has {len(rest)} of {{}} for {len(texts)} texts")
        return self.write((first + "".join(escape(str(text)) + after for text, after in zip(texts, rest))).encode())

    def include(self, name: str, /, **args: object) -> Response:
        self.html('<pgi-include pgi-name="{}"', name)
        for key, value in args.items():
            self.html(' {}="{}"', key, value)
        return self.html("/>")

    def burst(self, content_type: str, pieces: Iterable[bytes], length: int | None = None) -> Response:
        """Streams pieces as the whole response. Only nonpersist and single mode can do without the length."""
        self._stream = (pieces, length)
        return self.header("Content-Type", content_type).header("Burst", 1)

    def _send(self, wire: _Wire, more: list[str]) -> None:
        body = b"" if self._stream else b"".join(self._pieces)
        pieces, length = self._stream or ((), len(body))
        sized = [] if length is None else [f"Content-Length: {length}"]
        wire.send([f"Content-Type: {self._type}", *sized, *self._headers, *more], body)
        for piece in pieces:
            wire.write(piece)


def serve(porthole: Callable[[Request, Response], object], sales: str | Iterable[str] = (), mode: str = "wide") -> None:
    """Calls porthole for each request until Gangway has no more. If it raises, the fallback is shown."""
    offer = [_line("Sales-Line", line) for line in ([sales] if isinstance(sales, str) else sales)]
    wire = _Wire()
    wire.send([f"PGI-Mode: {mode}"])
    if wire.read_block().get("pgi-mode-status") != "will":
        sys.exit(f"Gangway refused {mode} mode")
    while env := wire.read_block():
        request, response = Request(wire, env), Response()
        with request.body:
            try:
                porthole(request, response)
            except Exception:
                traceback.print_exc()
                response = Response().header("Status", 500)
            response._send(wire, [*offer, f"X-Consumed: {env['content-length']}"])
