"""Chooses a product by Gangway's rules, for the porthole kit, which loads this while Gangway has yet to learn the sales lines.

Gangway compares bytes, so every string here has one character for each byte.
"""

from __future__ import annotations

import re
from typing import Callable
from urllib.parse import parse_qsl, unquote

# Sales lines see none of these variables, since they describe the body or are for the porthole that answers the request.
_HIDDEN = re.compile(
    r"pgi-.*|content-length|(http-)?content-type|http-(content-encoding|(if-)?range|if-(none-)?match|if-(un)?modified-since)"
)
_KEY = r"[A-Za-z0-9_-]+"
_Test = Callable[[str], bool]


def choose(sales: list[str], block: list[bytes]) -> str | None:
    """The product of the first line whose when holds for the run that has this block of variables."""
    variables = dict(line.decode("latin-1").partition(": ")[::2] for line in block)
    offers = [_Line(line.encode().decode("latin-1"), variables).offer() for line in sales]
    return next((product for product, holds in offers if holds), None)


def _fold(key: str) -> str:
    return key.lower().replace("_", "-")


def _glob(text: str, is_prefix: bool) -> _Test:
    return lambda value: value.startswith(text) if is_prefix else value == text


def _any_value(value: str) -> bool:
    return True


class _Line:
    """Reads one sales line, and judges its when on the way."""

    def __init__(self, text: str, variables: dict[str, str]) -> None:
        self._text = text
        self._variables = variables
        self._at = 0

    def offer(self) -> tuple[str, bool]:
        product, holds = _fold(self._expect(_KEY)), True
        while self._take(r"\Z") is None:
            self._expect(";")
            if self._take(r"(?i:when)[ \t]*="):
                holds = self._any()
            else:
                self._take("[^;]*")
        return product, holds

    def _any(self) -> bool:
        holds = self._all()
        while self._take(r"\|"):
            holds |= self._all()
        return holds

    def _all(self) -> bool:
        holds = self._term()
        while self._take("&"):
            holds &= self._term()
        return holds

    def _term(self) -> bool:
        if self._take("!"):
            return not self._term()
        if self._take(r"\("):
            holds = self._any()
        else:
            atom = _fold(self._expect(r"(?i:t|f|pr|pi|kp|kv|ap|av|x[-_]env)(?![A-Za-z0-9_-])"))
            if atom in ("t", "f"):
                self._take(r"\([ \t]*\)")
                return atom == "t"
            self._expect(r"\(")
            holds = self._atom(atom)
        self._expect(r"\)")
        return holds

    def _atom(self, atom: str) -> bool:
        if atom == "pr":
            return any(map(self._keys(), filter(None, self._variables.get("pgi-preferons", "").split(","))))
        if atom == "pi":
            return self._value()(self._variables.get("path-info", ""))
        if atom == "x-env":
            name = _fold(self._expect(_KEY))
            actual = "GET" if name == "request-method" else "" if _HIDDEN.fullmatch(name) else self._variables.get(name, "")
            is_set = self._take(r",[ \t]*\*(?=[ \t]*\))|(?=\))") is not None
            return actual != "" if is_set else self._second()(actual)
        if atom in ("kp", "kv"):
            key, pairs = self._value(), self._pairs("query-string")
        else:
            key, pairs = self._keys(), self._pairs("pgi-request")[3:]
        value = self._second() if atom in ("kv", "av") else _any_value
        return any(key(name) and value(text) for name, text in pairs)

    def _pairs(self, variable: str) -> list[tuple[str, str]]:
        return parse_qsl(self._variables.get(variable, ""), keep_blank_values=True, encoding="latin-1")

    def _keys(self) -> _Test:
        text = self._expect(rf"\*|{_KEY}\*?")
        return _glob(_fold(text.removesuffix("*")), text.endswith("*"))

    def _value(self) -> _Test:
        text = self._expect("[^(),;]*").rstrip(" \t")
        return _glob(unquote(text.removesuffix("*"), "latin-1"), text.endswith("*"))

    def _second(self) -> _Test:
        self._expect(",")
        return self._value()

    def _take(self, pattern: str) -> str | None:
        """Steps over blanks and the pattern, if that is next."""
        match = re.compile(rf"[ \t]*({pattern})").match(self._text, self._at)
        self._at = match.end() if match else self._at
        return match[1] if match else None

    def _expect(self, pattern: str) -> str:
        text = self._take(pattern)
        if text is None:
            raise ValueError(f"no product can be chosen, since this sales line does not parse: {self._text}")
        return text
