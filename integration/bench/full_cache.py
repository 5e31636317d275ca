"""Fills a 2 GiB cache with small responses, which is the most work that a cache can give Java's collector."""

import re

from .content import HERE, TEXT
from .loads import CONNECTIONS, connect
from .probes import Figure
from .process import Failed, free_port, run
from .rig import Gangway, Rig

CACHE = 2 << 30
ROUND_SECONDS = 5
MOST_ROUNDS = 120

APPLICATION = """\
server {{
    listen 127.0.0.1:{port};
    open_file_cache max=10;
    root {folder};
    add_header Cache-Control "public, max-age=86400";
}}
"""

GANGWAY = """
[limits]
cache = "2GiB"

[backend.application]
http = "127.0.0.1:{application}"

[[route]]
path = "/small"
backend = "application"
"""


def full_cache(rig: Rig, _rounds: int) -> list[Figure]:
    """The cache is filled once, and then a tenth of its entries are pushed out."""
    (rig.work / "www/small").write_text(TEXT[:1024])
    application, admin = free_port(), free_port()
    rig.nginx("nginx-small", application, APPLICATION.format(port=application, folder=rig.work / "www"))
    pauses = rig.work / "pauses.log"
    daemon = Gangway(
        rig,
        "gangway-full-cache",
        GANGWAY.format(application=application),
        more_listeners=f"admin = {admin}\n",
        more_java_options=f"-Xmx4g -Xlog:safepoint:file={pauses}::filecount=0",
    )
    asked = 0
    for turn in range(MOST_ROUNDS):
        asked += _ask_for_new_urls(daemon.http.port, turn)
        entries, charged = _metric(admin, "gangway_cache_products"), _metric(admin, "gangway_cache_bytes")
        print(f"  {asked:,} requests have made {entries:,.0f} entries.", flush=True)
        if charged > 0.95 * CACHE and asked > 1.1 * entries:
            break
    else:
        raise Failed(f"the cache was not full after {MOST_ROUNDS * ROUND_SECONDS} s")
    daemon.process.stop()
    longest = max(map(int, re.findall(r"Total: (\d+) ns", pauses.read_text())))
    return [
        Figure("What a cached response of 1 KiB is charged", charged / entries, "bytes"),
        Figure("The longest pause while a 2 GiB cache fills with them, with `-Xmx4g`", longest / 1e6, "ms"),
    ]


def _ask_for_new_urls(port: int, turn: int) -> int:
    """Returns how many were asked for."""
    options = ["-t1", f"-c{CONNECTIONS}", f"-d{ROUND_SECONDS}", "--timeout=10", "-s", HERE / "programs/new-urls.lua"]
    output = run("wrk", *options, f"http://127.0.0.1:{port}/small?turn={turn}")
    count = re.search(r"(\d+) requests in", output)
    if count is None or re.search("Non-2xx|Socket errors", output):
        raise Failed(f"requests failed while the cache filled: {output}")
    return int(count[1])


def _metric(port: int, name: str) -> float:
    with connect(port) as connection:
        connection.request("GET", "/metrics")
        lines = connection.getresponse().read().decode().splitlines()
    return next(float(line.split()[1]) for line in lines if line.startswith(name + " "))
