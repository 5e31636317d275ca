"""What is served: each page in the words of PGI, SSI and ESI, and the bytes that all three must give."""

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


@dataclass(frozen=True)
class Page:
    """A layout with fragments of one size. All are cached and shared, unless the last has another porthole."""

    name: str
    count: int = 10
    size: int = 1024
    last: str = "piece"

    def markup(self, include: Callable[[str, str], str]) -> str:
        """The page, with include(porthole, fragment's name) in each fragment's place."""
        portholes = ["piece"] * (self.count - 1) + [self.last]
        fragments = "".join(include(porthole, f"fragment-{i}") for i, porthole in enumerate(portholes))
        return f"<!doctype html>\n<title>Benchmark</title>\n{fragments}<p>The end.</p>\n"

    def fragment(self, text: str) -> str:
        return f"<p>{text.ljust(self.size - 8)}</p>\n"

    def expected(self, visitor: int = 0) -> bytes:
        user = f"g-user-{visitor}"
        return self.markup(lambda porthole, name: self.fragment(user if porthole == "mine" else name)).encode()

    def pgi(self) -> str:
        tag = '<pgi-include pgi-name="{}" name="{}" size="{}"/>'
        return self.markup(lambda porthole, name: tag.format(porthole, name, self.size))

    def ssi(self) -> str:
        tag = '<!--# include virtual="/{}?name={}&size={}" -->'
        return self.markup(lambda porthole, name: tag.format(porthole, name, self.size))

    def esi(self) -> str:
        tag = '<esi:include src="/{}?name={}&size={}"/>'
        return self.markup(lambda porthole, name: tag.format(porthole, name, self.size))


TEN = Page("ten")
LIVE = Page("one-live", last="live")
PERSONAL = Page("personal", last="mine")
HUNDRED = Page("hundred", count=100)
THOUSAND = Page("thousand", count=1000)
LARGE = Page("large", size=10 * 1024)
HUGE = Page("huge", size=100 * 1024)
PAGES = [TEN, LIVE, PERSONAL, HUNDRED, THOUSAND, LARGE, HUGE]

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
        SETTINGS + "".join(f'\n[[route]]\npath = "/{name}"\npage = "{name}"\n' for name in routes) + STREAMED
    )
    for page in PAGES:
        (site / "portholes" / f"{page.name}.html").write_text(page.pgi())
        (work / "www/ssi" / page.name).write_text(page.ssi())
    (work / "www/esi" / TEN.name).write_text(TEN.esi())
    (work / "www/static").write_bytes(TEN.expected())
    (site / "gopher/file.bin").write_bytes(GOPHER_FILE)
    for name in GOPHER_NAMES:
        (site / "gopher/list" / name).write_text(name + "\n")
    for source, folder in (("hello", "site/cgi-bin"), ("nothing", "bin"), ("gopher-load", "bin")):
        run("cc", "-O2", "-Wall", "-pthread", "-o", work / folder / source, HERE / "programs" / f"{source}.c")
