"""A flood of crawlers, each from a new address, on a CGI page that costs 0.3 s of processor time."""

import http.client
import itertools
import os
import random
import threading
import time
from concurrent.futures import Future, ThreadPoolExecutor

from .content import HERE
from .probes import Figure
from .process import free_port
from .rig import Rig

COST = 0.3
CAPACITY = len(os.sched_getaffinity(0)) / COST
RATE = 3 * CAPACITY
PATIENCE = 10
SETTLING = 10
LENGTH = 40

NGINX = """\
server {{
    listen 127.0.0.1:{port} backlog=4096;
    location / {{
        include /etc/nginx/fastcgi_params;
        fastcgi_param SCRIPT_FILENAME {program};
        fastcgi_pass unix:{socket};
    }}
}}
"""

VARNISH = """\
vcl 4.1;
backend default {{ .host = "127.0.0.1"; .port = "{port}"; }}
"""


def flood(rig: Rig, rounds: int) -> list[Figure]:
    """Each server is flooded once, however many rounds are asked for, since one flood takes a minute."""
    fcgiwrap = ["/usr/sbin/fcgiwrap", "-c", "4"]
    gateways = {"gangway wrap": [str(rig.command), "wrap"], "fcgiwrap -c 4": fcgiwrap, "Varnish before that": fcgiwrap}
    figures = []
    for number, (name, command) in enumerate(gateways.items()):
        label = f"flood-{number}"
        gateway = rig.start(label, command, listener=rig.listen(label))
        port = free_port()
        settings = NGINX.format(port=port, program=HERE / "programs/costly.pl", socket=rig.work / f"{label}.sock")
        rig.nginx(f"nginx-{label}", port, settings)
        if name.startswith("Varnish"):
            port = rig.varnish(f"varnish-{label}", VARNISH.format(port=port)).port
        served, slowest = _measure(port)
        gateway.stop()
        figures += [
            Figure(f"Capacity still served in a flood, {name}", served, "×"),
            Figure(f"A regular visitor's slowest page in it, {name}", slowest, "s"),
        ]
    return figures


def _measure(port: int) -> tuple[float, float]:
    """Returns the share of the capacity that is served once the flood has settled, and a regular visitor's longest wait then."""
    urls = itertools.count()

    def fetch(address: str) -> tuple[float, float]:
        """Returns when a page was asked for and how long it took. One that was not served counts as the client's whole patience."""
        began = time.monotonic()
        connection = http.client.HTTPConnection("127.0.0.1", port, PATIENCE, (address, 0))
        try:
            connection.request("GET", f"/?{next(urls)}")
            served = connection.getresponse().read() == b"done\n"
        except OSError:
            served = False
        connection.close()
        return began, time.monotonic() - began if served else PATIENCE

    over = threading.Event()

    def browse() -> list[tuple[float, float]]:
        pages = []
        while not over.wait(1):
            pages.append(fetch("127.0.0.2"))
        return pages

    for _ in range(3):
        fetch("127.0.0.2")
    arrivals = random.Random(1)
    crawled: list[Future[tuple[float, float]]] = []
    with ThreadPoolExecutor(int(2 * RATE * PATIENCE)) as pool:
        regular = pool.submit(browse)
        start = due = time.monotonic()
        while due < start + LENGTH:
            time.sleep(max(0.0, due - time.monotonic()))
            crawled.append(pool.submit(fetch, f"127.1.{len(crawled) // 250}.{len(crawled) % 250 + 1}"))
            due += arrivals.expovariate(RATE)
        over.set()
    pages = regular.result() + [page.result() for page in crawled]
    served = sum(took < PATIENCE and SETTLING <= began + took - start < LENGTH for began, took in pages)
    slowest = max(took for began, took in regular.result() if began - start >= SETTLING)
    return served / (LENGTH - SETTLING) / CAPACITY, slowest
