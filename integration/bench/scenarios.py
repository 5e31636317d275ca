"""The races: who does which work, against whom, and the ratio to reach."""

from collections.abc import Callable
from dataclasses import dataclass

from . import content, warm
from .backends import Proxies
from .content import Page
from .loads import CONNECTIONS, Gopher, Http, Load, Visitors
from .peers import Peers
from .rig import Rig, Server

BEHIND = "Gangway behind nginx"
DIRECT = "Gangway's HTTP port"
SSI = "nginx SSI"


@dataclass(frozen=True)
class Entrant:
    """A server under a load. Its rate is divided by that of the entrant named by `against`."""

    name: str
    server: Callable[[], Server]
    load: Load
    against: str | None = None
    target: float | None = None

    @property
    def is_gangway(self) -> bool:
        return self.name.startswith("Gangway")


@dataclass(frozen=True)
class Scenario:
    """Requests that take long need a run of `least_seconds`, since those under way at its end are not counted."""

    title: str
    entrants: list[Entrant]
    least_seconds: int = 1


def scenarios(rig: Rig) -> dict[str, Scenario]:
    """Every scenario, by the name that picks it. Nothing is started yet."""
    peers = Peers(rig)
    gateways = warm.Gateways(rig)
    proxies = Proxies(rig)

    def behind(load: Load, against: str | None, target: float | None = None) -> Entrant:
        return Entrant(BEHIND, lambda: rig.gangway_behind_nginx, load, against, target)

    def direct(load: Load, against: str | None, target: float | None = None, name: str = DIRECT) -> Entrant:
        return Entrant(name, lambda: rig.gangway.http, load, against, target)

    def pgi(page: Page, connections: int = CONNECTIONS) -> Http:
        return Http(f"/{page.name}", page.expected(), connections)

    def ssi(page: Page, connections: int = CONNECTIONS) -> Entrant:
        return Entrant(SSI, lambda: peers.ssi, Http(f"/ssi/{page.name}", page.expected(), connections))

    def gopher(title: str, selector: str, is_right: Callable[[bytes], bool]) -> Scenario:
        load = Gopher(rig.work / "bin/gopher-load", selector, is_right)
        return Scenario(
            title,
            [
                Entrant("Gophernicus", lambda: peers.gophernicus, load),
                Entrant("Gangway", lambda: rig.gangway.gopher, load, "Gophernicus", 10),
            ],
        )

    def growth(title: str, small: Page, small_name: str, large: Page, large_name: str) -> Scenario:
        """Time that grows in step with the page gives a tenth of the rate."""
        first = f"Gangway, {small_name}"
        return Scenario(
            title, [direct(pgi(small), None, name=first), direct(pgi(large), first, name=f"Gangway, {large_name}")]
        )

    def many(page: Page) -> Scenario:
        return Scenario(f"{page.count:,} cached 1 KiB fragments", [ssi(page), behind(pgi(page), SSI)])

    def proxied(title: str, path: str, target: float, *others: Entrant) -> Scenario:
        load = Http(path, content.TEN.expected())
        varnish = Entrant("Varnish", lambda: proxies.varnish, load)
        return Scenario(title, [varnish, *others, Entrant(DIRECT, lambda: proxies.gangway, load, "Varnish", target)])

    def interpreted(title: str, load: Load, target: float) -> Scenario:
        ours = Entrant("Gangway wrap --warm", lambda: gateways.warm, load, "fcgiwrap", target)
        return Scenario(title, [Entrant("fcgiwrap", lambda: gateways.fcgiwrap, load), ours], least_seconds=6)

    shortlog = warm.Program(warm.SHORTLOG, gateways.shortlog)
    ten, live = content.TEN, content.LIVE
    hello = Http("/cgi-bin/hello", content.HELLO)
    visitors = Visitors(rig.work / "cookies")
    return {
        "cached": Scenario(
            "Ten cached 1 KiB fragments",
            [
                ssi(ten),
                Entrant("Varnish ESI", lambda: peers.varnish, Http(f"/esi/{ten.name}", ten.expected()), SSI),
                behind(pgi(ten), SSI, 1.5),
                direct(pgi(ten), SSI, 2.5),
                Entrant("FastCGI that does nothing", lambda: peers.nothing, pgi(ten), SSI),
                Entrant("nginx, one static file", lambda: peers.ssi, Http("/static", ten.expected()), SSI),
            ],
        ),
        "live": Scenario(
            "Nine cached fragments and one live in Perl",
            [
                ssi(live),
                Entrant("nginx SSI with fcgiwrap", lambda: peers.ssi_with_fcgiwrap, ssi(live).load, SSI),
                behind(pgi(live), SSI, 1.2),
            ],
        ),
        "cgi": Scenario(
            "A small CGI program in C",
            [
                Entrant("fcgiwrap", lambda: peers.fcgiwrap, hello),
                Entrant("Apache mod_cgid", lambda: peers.mod_cgid, hello, "fcgiwrap"),
                Entrant("lighttpd mod_cgi", lambda: peers.lighttpd, hello, "fcgiwrap"),
                behind(hello, "fcgiwrap", 1.2),
                direct(hello, "lighttpd mod_cgi", 1.0),
            ],
        ),
        "backend-cached": proxied("A cached 10 KiB page from a back end", "/cached", 1),
        "backend-esi": proxied("An ESI page of ten cached fragments", f"/esi/{ten.name}", 5),
        "backend-uncached": proxied(
            "An uncached 10 KiB page from a back end",
            "/uncached",
            1.5,
            Entrant("nginx proxy_pass", lambda: proxies.nginx, Http("/uncached", ten.expected()), "Varnish"),
        ),
        "python": interpreted("A Python CGI program with four imports", warm.PYTHON, 4),
        "perl": interpreted("A Perl CGI program with CGI and JSON::PP", warm.PERL, 2.5),
        "gitweb": interpreted(f"gitweb's shortlog of {warm.COMMITS} commits", shortlog, 1.3),
        "gopher-file": gopher("Gopher: a 4 KiB file", "/file.bin", lambda reply: reply == content.GOPHER_FILE),
        "gopher-list": gopher("Gopher: a listing of 100", "/list/", _lists_every_entry),
        "visitors": Scenario(
            "10,000 visitors, each with one fragment of their own",
            [direct(pgi(ten), None, name="Gangway, no session"), direct(visitors, "Gangway, no session")],
        ),
        "hundred": many(content.HUNDRED),
        "thousand": many(content.THOUSAND),
        "connections": Scenario(
            "Ten cached fragments, 1,000 connections",
            [ssi(ten, 1000), behind(pgi(ten, 1000), SSI), direct(pgi(ten, 1000), SSI)],
        ),
        "includes": growth(
            "Ten times the includes", content.HUNDRED, "100 includes", content.THOUSAND, "1,000 includes"
        ),
        "size": growth("Ten times the size", content.LARGE, "100 KiB", content.HUGE, "1 MiB"),
    }


def _lists_every_entry(menu: bytes) -> bool:
    selectors = [line.split(b"\t")[1] for line in menu.splitlines() if line.startswith(b"0")]
    return selectors == [f"/list/{name}".encode() for name in content.GOPHER_NAMES]
