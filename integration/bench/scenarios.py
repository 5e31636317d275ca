"""The races: who does which work, and against whom."""

from collections.abc import Callable
from dataclasses import dataclass

from . import content, warm
from .backends import Proxies
from .content import Page
from .loads import CONNECTIONS, Gopher, Http, Load, Visitors, expect
from .peers import Peers
from .rig import Rig, Server

BEHIND = "Gangway behind nginx"
DIRECT = "Gangway's HTTP port"
SSI = "nginx SSI"
VARNISH = "Varnish"
VARNISH_BEHIND = "Varnish behind nginx"


@dataclass(frozen=True)
class Entrant:
    """A server under a load. Its rate is divided by that of the entrant named by `against`."""

    name: str
    server: Callable[[], Server]
    load: Load
    against: str | None = None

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

    def behind(load: Load, against: str) -> Entrant:
        return Entrant(BEHIND, lambda: rig.gangway_behind_nginx, load, against)

    def direct(load: Load, against: str) -> Entrant:
        return Entrant(DIRECT, lambda: rig.gangway.http, load, against)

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
                Entrant("Gangway", lambda: rig.gangway.gopher, load, "Gophernicus"),
            ],
        )

    def many(page: Page) -> Scenario:
        return Scenario(f"{page.count:,} cached fragments of {page.size} bytes", [ssi(page), behind(pgi(page), SSI)])

    def proxied(title: str, path: str) -> Scenario:
        load = Http(path, content.TEN.expected())
        return Scenario(
            title,
            [
                Entrant(VARNISH_BEHIND, lambda: proxies.varnish_behind_nginx, load),
                Entrant(BEHIND, lambda: proxies.gangway_behind_nginx, load, VARNISH_BEHIND),
                Entrant(VARNISH, lambda: proxies.varnish, load),
                Entrant(DIRECT, lambda: proxies.gangway.http, load, VARNISH),
            ],
        )

    def interpreted(title: str, load: Load) -> Scenario:
        ours = Entrant("Gangway wrap --warm", lambda: gateways.warm, load, "fcgiwrap")
        return Scenario(title, [Entrant("fcgiwrap", lambda: gateways.fcgiwrap, load), ours], least_seconds=6)

    shortlog = warm.Program(warm.SHORTLOG, gateways.shortlog)
    ten, live = content.TEN, content.LIVE
    hello = Http("/cgi-bin/hello", content.HELLO)
    uncached = Http("/uncached", content.UNCACHED)
    sessions = Visitors(
        rig.work / "sessions",
        f"/{content.PERSONAL.name}",
        lambda connection, number: expect(connection, f"/login?user={number}", b"welcome").cookie,
    )
    # Varnish has no sessions. It takes the user's number from a cookie, and checks nothing.
    cookies = Visitors(rig.work / "cookies", f"/esi/{content.PERSONAL.name}", lambda _, number: f"user={number}")
    return {
        "visitors": Scenario(
            "Nine cached fragments, and one for each of 10,000 signed-in users",
            [
                Entrant(VARNISH_BEHIND, lambda: proxies.varnish_behind_nginx, cookies),
                behind(sessions, VARNISH_BEHIND),
            ],
        ),
        "cached": Scenario("A PGI page of ten cached fragments", [ssi(ten), behind(pgi(ten), SSI), direct(pgi(ten), SSI)]),
        "live": Scenario(
            "Nine cached fragments and one live in Perl",
            [
                ssi(live),
                Entrant("nginx SSI with fcgiwrap", lambda: peers.ssi_with_fcgiwrap, ssi(live).load, SSI),
                behind(pgi(live), SSI),
            ],
        ),
        "cgi": Scenario(
            "A small CGI program in C",
            [
                Entrant("fcgiwrap", lambda: peers.fcgiwrap, hello),
                Entrant("Apache mod_cgid", lambda: peers.mod_cgid, hello, "fcgiwrap"),
                Entrant("lighttpd mod_cgi", lambda: peers.lighttpd, hello, "fcgiwrap"),
                behind(hello, "fcgiwrap"),
                direct(hello, "lighttpd mod_cgi"),
            ],
        ),
        "backend-cached": proxied("A whole cached page from a back end", "/cached"),
        "backend-esi": proxied("An ESI page of ten cached fragments", f"/esi/{ten.name}"),
        "backend-uncached": Scenario(
            "An uncached 10 KiB page from a back end, not compressed",
            [
                Entrant("nginx proxy_pass", lambda: proxies.nginx, uncached),
                Entrant(VARNISH, lambda: proxies.varnish, uncached, "nginx proxy_pass"),
                Entrant(DIRECT, lambda: proxies.gangway.http, uncached, "nginx proxy_pass"),
            ],
        ),
        "python": interpreted("A Python CGI program with four imports", warm.PYTHON),
        "perl": interpreted("A Perl CGI program with CGI and JSON::PP", warm.PERL),
        "gitweb": interpreted(f"gitweb's shortlog of {warm.COMMITS} commits", shortlog),
        "gopher-file": gopher("Gopher: a 4 KiB file", "/file.bin", lambda reply: reply == content.GOPHER_FILE),
        "gopher-list": gopher("Gopher: a listing of 100", "/list/", _lists_every_entry),
        "hundred": many(content.HUNDRED),
        "thousand": many(content.THOUSAND),
        "connections": Scenario(
            "Ten cached fragments, 1,000 connections",
            [ssi(ten, 1000), behind(pgi(ten, 1000), SSI), direct(pgi(ten, 1000), SSI)],
        ),
    }


def _lists_every_entry(menu: bytes) -> bool:
    selectors = [line.split(b"\t")[1] for line in menu.splitlines() if line.startswith(b"0")]
    return selectors == [f"/list/{name}".encode() for name in content.GOPHER_NAMES]
