"""What is served: each page in the words of PGI, SSI and ESI, and the bytes that all three must give."""

import html
import random
import shutil
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from .process import run

HERE = Path(__file__).parent
HELLO = b"Hello, world.\n"
GOPHER_FILE = random.Random(70).randbytes(4096)
GOPHER_NAMES = [f"entry-{number:03}.txt" for number in range(100)]


# Every Debian system has these texts, and they do not change.
LICENCES = [Path("/usr/share/common-licenses", name) for name in ("GPL-3", "Apache-2.0", "GFDL-1.3", "MPL-2.0", "GPL-2")]
TEXT = html.escape(" ".join(" ".join(file.read_text("ascii") for file in LICENCES).split()), quote=False)


@dataclass(frozen=True)
class Page:
    """A layout with fragments of real text. All are cached and shared, unless the last has another porthole."""

    name: str
    count: int = 10
    size: int = 6000
    last: str = "piece"

    def starts(self) -> list[int]:
        """Returns where in TEXT each fragment begins. No two are the same."""
        return [number * self.size % (len(TEXT) - self.size) for number in range(self.count)]

    def markup(self, include: Callable[[str, int], str]) -> str:
        """Returns the page, with include(porthole, start) in each fragment's place."""
        portholes = ["piece"] * (self.count - 1) + [self.last]
        fragments = "".join(include(porthole, start) for porthole, start in zip(portholes, self.starts()))
        return f"<!doctype html>\n<title>Benchmark</title>\n{fragments}<p>The end.</p>\n"

    def fragment(self, start: int, greeting: str = "") -> str:
        return f"<p>{greeting}{TEXT[start : start + self.size]}</p>\n"

    def expected(self, visitor: int = 0) -> bytes:
        own = f"g-user-{visitor}: "
        return self.markup(lambda porthole, start: self.fragment(start, own if porthole == "mine" else "")).encode()

    def pgi(self) -> str:
        return self._tags('<pgi-include pgi-name="{}" start="{}" size="{}"/>')

    def ssi(self) -> str:
        return self._tags('<!--# include virtual="/{}?start={}&size={}" -->')

    def esi(self) -> str:
        return self._tags('<esi:include src="/{}?start={}&size={}"/>')

    def _tags(self, tag: str) -> str:
        return self.markup(lambda porthole, start: tag.format(porthole, start, self.size))


TEN = Page("ten")
LIVE = Page("one-live", last="live")
PERSONAL = Page("personal", last="mine")
HUNDRED = Page("hundred", count=100, size=600)
THOUSAND = Page("thousand", count=1000, size=60)
PAGES = [TEN, LIVE, PERSONAL, HUNDRED, THOUSAND]

UNCACHED = TEXT[: 10 * 1024].encode()

SETTINGS = """\
[listen]
http = 0
fastcgi = "unix:fcgi.sock"
gopher = 0

[log]
access = "off"

[gopher]
root = "gopher"

[[route]]
path = "/cgi-bin"
cgi = "cgi-bin"
"""


STREAMED = '\n[[route]]\npath = "/streamed"\npage = "streamed"\nstream = true\n'


def write(work: Path) -> None:
    """Fills work with site/ for Gangway, www/ for the peers, and bin/. They share the CGI program and the hole."""
    site = work / "site"
    shutil.copytree(HERE / "site", site)
    for folder in ("www/ssi", "www/esi", "bin", "site/gopher/list"):
        (work / folder).mkdir(parents=True)
    routes = [page.name for page in PAGES] + ["login"]
    (site / "gangway.toml").write_text(
        SETTINGS + "".join(f'\n[[route]]\npath = "/{name}"\npage = "{name}"\ncompress = true\n' for name in routes) + STREAMED
    )
    for page in PAGES:
        (site / "portholes" / f"{page.name}.html").write_text(page.pgi())
        (work / "www/ssi" / page.name).write_text(page.ssi())
        (work / "www/esi" / page.name).write_text(page.esi())
    (site / "text").write_text(TEXT)
    (site / "gopher/file.bin").write_bytes(GOPHER_FILE)
    for name in GOPHER_NAMES:
        (site / "gopher/list" / name).write_text(name + "\n")
    for source, folder in (("hello", "site/cgi-bin"), ("gopher-load", "bin")):
        run("cc", "-O2", "-Wall", "-pthread", "-o", work / folder / source, HERE / "programs" / f"{source}.c")
