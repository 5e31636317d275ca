"""multipart/form-data (RFC 7578) for the porthole kit, which loads this when a form needs it."""

from __future__ import annotations

import io
import re
import tempfile
from typing import IO, Iterator

_PIECE = 64 * 1024
_IN_MEMORY = 1024 * 1024
_MOST_PARTS = 10_000
_LONGEST_HEAD = 16 * 1024
_PARAMETER = re.compile(r';\s*([\w*-]+)\s*=\s*(?:"((?:\\"(?!\s*(?:;|$))|[^"])*)"|([^;\s]*))')


class Upload:
    """A file that was sent in a form. Its name and its type are whatever the visitor claims."""

    def __init__(self, body: IO[bytes], start: int, end: int, filename: str, content_type: str) -> None:
        self._body = body
        self._start = start
        self.size = end - start
        self.filename = filename
        self.content_type = content_type

    def file(self) -> IO[bytes]:
        """A copy to read from."""
        copy: IO[bytes] = tempfile.TemporaryFile() if self.size > _IN_MEMORY else io.BytesIO()
        self._copy(copy)
        copy.seek(0)
        return copy

    def save(self, path: str) -> None:
        with open(path, "wb") as copy:
            self._copy(copy)

    def _copy(self, to: IO[bytes]) -> None:
        self._body.seek(self._start)
        for done in range(0, self.size, _PIECE):
            to.write(self._body.read(min(_PIECE, self.size - done)))


def parse(body: IO[bytes], content_type: str) -> tuple[list[tuple[str, str]], list[tuple[str, Upload]]]:
    """The fields and the files, in order. Files stay in the body. Raises ValueError if it is no such form."""
    boundary = _parameters(content_type).get("boundary")
    if not boundary:
        raise ValueError("its Content-Type names no boundary")
    fields, uploads = [], []
    for start, end in list(_parts(body, boundary.encode())):
        body.seek(start)
        head, blank_line, _ = body.read(min(end - start, _LONGEST_HEAD)).partition(b"\r\n\r\n")
        lines = (line.partition(":") for line in head.decode(errors="replace").split("\r\n"))
        headers = {name.lower(): value.strip(" \t") for name, _, value in lines}
        disposition = _parameters(headers.get("content-disposition", ""))
        if not blank_line or "name" not in disposition:
            raise ValueError("a part has no name")
        start += len(head) + len(blank_line)
        name = _unescape(disposition["name"])
        if "filename" not in disposition:
            body.seek(start)
            fields.append((name, body.read(end - start).decode(errors="replace")))
        elif disposition["filename"] or end > start:  # A browser sends an empty part if no file was chosen.
            kind = headers.get("content-type", "text/plain")
            uploads.append((name, Upload(body, start, end, _unescape(disposition["filename"]), kind)))
    return fields, uploads


def _parts(body: IO[bytes], boundary: bytes) -> Iterator[tuple[int, int]]:
    """Where each part starts and ends."""
    delimiter = re.compile(b"\r\n--" + re.escape(boundary) + b"(?:(--)|[ \t]{0,64}\r\n)")
    overlap = len(boundary) + 70
    window, offset, start, count = b"\r\n", -2, None, 0
    body.seek(0)
    while piece := body.read(_PIECE):
        window += piece
        used = 0
        for found in delimiter.finditer(window):
            if start is not None:
                yield start, offset + found.start()
            if found[1]:
                return
            used, start, count = found.end(), offset + found.end(), count + 1
            if count > _MOST_PARTS:
                raise ValueError(f"it has over {_MOST_PARTS} parts")
        used = max(used, len(window) - overlap)
        window, offset = window[used:], offset + used
    raise ValueError("it ends before its last boundary")


def _parameters(header: str) -> dict[str, str]:
    found = reversed(_PARAMETER.findall(header))
    return {name.lower(): quoted.replace('\\"', '"') or bare for name, quoted, bare in found}


def _unescape(name: str) -> str:
    """Browsers escape just these three in a name."""
    return name.replace("%22", '"').replace("%0D", "\r").replace("%0A", "\n")
