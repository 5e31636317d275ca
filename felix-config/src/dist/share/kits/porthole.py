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
import re
import sys
import traceback
from functools import cached_property
from html import escape
from typing import IO, TYPE_CHECKING, Any, Callable, Iterable
from urllib.parse import parse_qsl, quote, unquote

if TYPE_CHECKING:
    from porthole_multipart import Upload

_PIECE = 64 * 1024
_IN_MEMORY = 1024 * 1024
_FRONTED = "p-0"  # The id of a porthole that was fronted without _pgi_at, and so has no place on the page.


class Refused(Exception):
    """Gangway refused a telegram request. Its log says why."""


class BadForm(Exception):
    """The request's body is no form. If the porthole does not catch this, its status is 400."""


def _url_escape(text: str | bytes) -> str:
    return quote(text, safe="").replace(".", "%2E").replace("~", "%7E")


def _pairs(query: str) -> list[tuple[str, str]]:
    return parse_qsl(query, keep_blank_values=True)


def _first_values(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    values: dict[str, str] = {}
    for key, value in pairs:
        values.setdefault(key, value)
    return values


def _more_query(query: dict[str, object]) -> str:
    """A list repeats its key, None leaves it out, and Gangway's own keys are left out too."""
    return "".join(
        f"&{_url_escape(key)}={_url_escape(str(value))}"
        for key, values in sorted(query.items())
        for value in (values if isinstance(values, (list, tuple)) else [values])
        if value is not None and not key.startswith("_pgi_")
    )


def _key(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9_-]+", text):
        raise ValueError(f"{text!r} is not a key; use only letters, digits, minus and underscore")
    return text


def _fill(markup: str, texts: tuple[object, ...]) -> str:
    first, *rest = markup.split("{}") if texts else [markup]
    if len(rest) != len(texts):
        raise ValueError(f"the markup has {len(rest)} of {{}} for {len(texts)} texts")
    return first + "".join(escape(str(text)) + after for text, after in zip(texts, rest))


def _encode_name(name: str) -> str:
    """Each byte that a folded key cannot hold becomes --xx, and so does a minus that could be taken for the start of that."""
    return re.sub(rb"[^a-z0-9-]|-(?![a-z0-9])", lambda byte: b"--%02x" % byte[0][0], name.encode()).decode()


def _decode_name(word: str) -> str:
    """What login would never have written stands for itself."""
    name = re.sub(rb"--([0-9a-f]{2})", lambda code: bytes([int(code[1], 16)]), word.encode()).decode(errors="replace")
    return name if _encode_name(name) == word else word


class _Arguments(dict[str, str]):
    """Its keys are folded, and are found in any spelling: args["user_id"] is args["user-id"]."""

    def __getitem__(self, key: str) -> str:
        return super().__getitem__(self._fold(key))

    def __contains__(self, key: object) -> bool:
        return super().__contains__(self._fold(key))

    def get(self, key: str, default: Any = None) -> Any:
        return super().get(self._fold(key), default)

    def pop(self, key: str, *default: Any) -> Any:
        return super().pop(self._fold(key), *default)

    @staticmethod
    def _fold(key: object) -> str:
        return str(key).lower().replace("_", "-")


class _Modules:
    """Tells Gangway of the site's modules as they are loaded, so that an edit to one retires this process."""

    _MOST_BYTES = 8 * 1024

    def __init__(self) -> None:
        self._seen = {"__main__", __name__, "porthole_multipart", "porthole_sales"}
        self._count = 0
        self._unsent: list[str] = []

    def lines(self) -> list[str]:
        """Those that do not fit in one response's headers follow in the next."""
        if len(sys.modules) != self._count:
            self._count = len(sys.modules)
            self._unsent += ["X-Watch: " + _url_escape(os.fsencode(path)) for path in self._new_files()]
        lines, size = [], 0
        while self._unsent and size < self._MOST_BYTES:
            lines.append(self._unsent.pop())
            size += len(lines[-1])
        return lines

    def _new_files(self) -> Iterable[str]:
        library = os.path.dirname(os.__file__) + "/"
        for name in sys.modules.keys() - self._seen:
            self._seen.add(name)
            path = getattr(sys.modules.get(name), "__dict__", {}).get("__file__")
            if isinstance(path, str) and not path.startswith(library) and not re.search("/(site|dist)-packages/", path):
                yield os.path.abspath(path)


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
        self.lines: list[bytes] = []
        """The last block, as it came."""

    def read_block(self) -> dict[str, str]:
        """The next block, which is empty once Gangway has closed the pipe."""
        block, self.lines = {}, []
        while line := self.input.readline().rstrip(b"\r\n"):
            self.lines.append(line)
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
    if not re.fullmatch(r"[\w!#$%&'*+.^`|~-]+", key, re.ASCII):
        raise ValueError(f"{key!r} is not a header's name")
    line = f"{key}: {value}"
    if any(c in line for c in "\r\n\0"):
        raise ValueError(f"the {key} header holds a line end or a NUL")
    return line


class Request:
    """What the porthole is told. The run of a product sees only what its sales line varies by."""

    def __init__(self, wire: _Wire, env: dict[str, str], sales: list[str]) -> None:
        self._wire = wire
        self._lines = wire.lines
        self._sales = sales
        self.env = env
        """Every variable, under its folded name: env["path-info"]."""
        told = _first_values(_pairs(env["pgi-request"]))
        self.path = told.pop("pgi-path", "")
        self.key = told.pop("pgi-key")
        self.id = told.pop("pgi-id", "")
        self.args = _Arguments(told)
        """The attributes of the include tag."""
        self._query = _pairs(env.get("query-string", ""))
        self._form: tuple[list[tuple[str, str]], list[tuple[str, Upload]]] | None = None
        self.query = _first_values(self._query)
        self.preferons = [word for word in env.get("pgi-preferons", "").split(",") if word]
        self.fronted = "pgi-fronted" in env
        self.body = wire.read_body(int(env["content-length"]))
        """The request's body, or for a pipe the previous output."""

    @cached_property
    def product(self) -> str | None:
        """The product of the first sales line whose when holds. Until Gangway has learned the lines, the kit chooses it."""
        if not self._sales or "pgi-get-sales" not in self.env:
            return self.env.get("pgi-product")
        from porthole_sales import choose

        return choose(self._sales, self._lines)

    @property
    def user(self) -> str | None:
        """The name that the front end or login gave."""
        word = self.preferon("g-user-")
        return None if word is None else _decode_name(word)

    @property
    def groups(self) -> list[str]:
        """The names of the visitor's groups."""
        return [_decode_name(word.removeprefix("g-class-")) for word in self.preferons if word.startswith("g-class-")]

    @property
    def language(self) -> str | None:
        """The code of the language that was chosen for the visitor, in lower case."""
        return self.preferon("x-lang-")

    def action_url(self, /, **query: object) -> str:
        """The URL that fronts this instance. It is a query alone, so it is right on every page that shows a cached product."""
        place = "" if self.id == _FRONTED else "&_pgi_at=" + self._place()
        return f"?_pgi_front={self.key}{place}{_more_query(query)}"

    def fragment_url(self, /, **query: object) -> str:
        """The URL of this instance alone. It too is relative to the page."""
        return f"?_pgi_only={self._place()}{_more_query(query)}"

    def _place(self) -> str:
        if self.id in ("", _FRONTED):
            remedy = "front it by its action_url" if self.id else "take x-anywhere out of its sales line"
            raise ValueError(f"this run has no place on the page, and so no URL; {remedy}")
        return self.id

    def query_all(self, name: str) -> list[str]:
        return [value for key, value in self._query if key == name]

    def form(self) -> dict[str, str]:
        """The first value of each field of the form in the body, whether it is URL-encoded or multipart."""
        return _first_values(self._parsed()[0])

    def form_all(self, name: str) -> list[str]:
        return [value for key, value in self._parsed()[0] if key == name]

    def upload(self, name: str) -> Upload | None:
        return next(iter(self.upload_all(name)), None)

    def upload_all(self, name: str) -> list[Upload]:
        return [upload for key, upload in self._parsed()[1] if key == name]

    def _parsed(self) -> tuple[list[tuple[str, str]], list[tuple[str, Upload]]]:
        if self._form is None:
            try:
                self._form = self._parse(self.env.get("content-type", ""))
            except ValueError as why:
                raise BadForm(f"the form cannot be read: {why}") from None
        return self._form

    def _parse(self, content_type: str) -> tuple[list[tuple[str, str]], list[tuple[str, Upload]]]:
        kind = content_type.partition(";")[0].strip().lower()
        self.body.seek(0)
        if kind in ("", "application/x-www-form-urlencoded", "text/plain") or self.env["content-length"] == "0":
            return _pairs(self.body.read().decode(errors="replace")), []
        if kind != "multipart/form-data":
            raise ValueError(f"its type is {kind}; read the request's body instead")
        from porthole_multipart import parse

        return parse(self.body, content_type)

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
        self._login: list[str] = []
        self._pieces: list[bytes] = []
        self._stream: tuple[Iterable[bytes], int | None] | None = None

    def header(self, name: str, value: object) -> Response:
        """Adds any header of HTTP's or PGI's: Status, Preferon-Add, Session, X-Purge, Burst."""
        if name.lower() == "content-type":
            self._type = _line(name, value).partition(": ")[2]
        else:
            self._headers.append(_line(name, value))
        return self

    def login(self, name: str | None) -> Response:
        """Makes name, which may be any text, the visitor's user; None logs out. The last user's classes go too."""
        self._login = ["Preferon-Remove: g-user-*, g-class-*"]
        if name is not None:
            self._login.append("Preferon-Add: g-user-" + _encode_name(str(name)))
        return self

    def redirect(self, location: str) -> Response:
        """Answers 303. What may not stand in a URL is escaped."""
        return self.header("Status", 303).header("Location", quote(location, safe="%:/?#[]@!$&'()*+,;="))

    def head(self, markup: str, *texts: object) -> Response:
        """Sends markup to the layout's <pgi-head/>. It takes texts as html does."""
        return self.header("X-Head", _url_escape(_fill(markup, texts)))

    def write(self, data: bytes) -> Response:
        if not isinstance(data, (bytes, bytearray, memoryview)):
            raise TypeError(f"write takes bytes, not {type(data).__name__}; use html for text")
        self._pieces.append(bytes(data))
        return self

    def html(self, markup: str, *texts: object) -> Response:
        """Writes markup, with each {} in it replaced by one of the texts, escaped. Other braces stand as they are."""
        return self.write(_fill(markup, texts).encode())

    def include(self, name: str, /, **args: object) -> Response:
        attributes = "".join(_fill(f' {_key(key)}="{{}}"', (value,)) for key, value in args.items())
        return self.html(_fill('<pgi-include pgi-name="{}"', (name,)) + attributes + "/>")

    def burst(self, content_type: str, pieces: Iterable[bytes], length: int | None = None) -> Response:
        """Streams pieces as the whole response. Only nonpersist and single mode can do without the length."""
        self._stream = (pieces, length)
        return self.header("Content-Type", content_type).header("Burst", 1)

    def _send(self, wire: _Wire, more: list[str]) -> None:
        body = b"" if self._stream else b"".join(self._pieces)
        pieces, length = self._stream or ((), len(body))
        sized = [] if length is None else [f"Content-Length: {length}"]
        wire.send([f"Content-Type: {self._type}", *sized, *self._headers, *self._login, *more], body)
        for piece in pieces:
            wire.write(piece)


def serve(porthole: Callable[[Request, Response], object], sales: str | Iterable[str] = (), mode: str = "wide") -> None:
    """Calls porthole for each request until Gangway has no more. If it raises, the fallback is shown."""
    lines = [sales] if isinstance(sales, str) else list(sales)
    offer = [_line("Sales-Line", line) for line in lines]
    wire, modules = _Wire(), _Modules()
    wire.send([f"PGI-Mode: {mode}"])
    if wire.read_block().get("pgi-mode-status") != "will":
        sys.exit(f"Gangway refused {mode} mode")
    while env := wire.read_block():
        request, response = Request(wire, env, lines), Response()
        with request.body:
            try:
                porthole(request, response)
            except BadForm as why:
                print(why, file=sys.stderr)
                response = Response().header("Status", 400)
            except Exception:
                traceback.print_exc()
                response = Response().header("Status", 500)
            response._send(wire, [*offer, *modules.lines(), f"X-Consumed: {env['content-length']}"])
