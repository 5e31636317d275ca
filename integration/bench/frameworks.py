"""The processor time of a request to a framework: cold, with `warm = true`, and with all of `warm.allow`."""

import re
import statistics
import sys
import tempfile
import urllib.request
from dataclasses import dataclass
from pathlib import Path

from .process import PATIENCE, Failed, Process, free_port, run

GANGWAY = Path(__file__).parents[2] / "felix-config/target/gangway/bin/gangway"
ROUNDS = 5
SECONDS_IN_A_ROUND = 1.5
STARTS = {"cold": "false", "warm": "true", "allow": '{ allow = ["clock", "random", "pid"] }'}

PROGRAMS = {
    "django": """\
#!/usr/bin/python3
from wsgiref.handlers import CGIHandler
from shop.wsgi import application

CGIHandler().run(application)
""",
    "flask": """\
#!/usr/bin/python3
from wsgiref.handlers import CGIHandler
from flask import Flask, render_template_string, request

app = Flask(__name__)
app.add_url_rule("/hello", "hello", lambda: render_template_string("Hello {{ a }}", a=request.args["a"]))
CGIHandler().run(app)
""",
    "mojolicious": """\
#!/usr/bin/perl
use Mojolicious::Lite;

get '/hello' => { inline => 'Hello <%= param q(a) %>' };
app->start;
""",
}

SIGN_IN = """\
from django.contrib.auth.models import User
from django.test import Client
client = Client()
client.force_login(User.objects.create_superuser("tester"))
print(client.cookies["sessionid"].OutputString([]))
"""


@dataclass(frozen=True)
class Page:
    target: str
    expected: str
    cookie: str = ""

    def fetch(self, route: str) -> None:
        request = urllib.request.Request(route + self.target, headers={"Cookie": self.cookie} if self.cookie else {})
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=PATIENCE) as answer:
            if self.expected not in answer.read().decode():
                raise Failed(f"{route}{self.target} does not say {self.expected!r}")


def make_site(site: Path, port: int) -> list[Page]:
    """Gives each way to start a folder of its own, by which the log tells them apart."""
    project = site / "project"
    project.mkdir()
    run("/usr/bin/python3", "-m", "django", "startproject", "shop", project)
    run("/usr/bin/python3", project / "manage.py", "migrate")
    cookie = run("/usr/bin/python3", project / "manage.py", "shell", "-c", SIGN_IN).splitlines()[-1]
    settings = f'listen.http = "127.0.0.1:{port}"\n'
    for start, warm in STARTS.items():
        settings += f'[[route]]\npath = "/{start}"\ncgi = "{start}"\nwarm = {warm}\nenv.PYTHONPATH = "{project}"\n'
        (site / start).mkdir()
        for name, text in PROGRAMS.items():
            (site / start / name).write_text(text)
            (site / start / name).chmod(0o755)
    (site / "gangway.toml").write_text(settings)
    return [
        Page("/flask/hello?a=you", "Hello you"),
        Page("/mojolicious/hello?a=you", "Hello you"),
        Page("/django/admin/login/", "Django administration"),
        Page("/django/admin/auth/user/", "Select user to change", cookie),
    ]


def milliseconds(daemon: Process, page: Page, route: str) -> float:
    """One round, which is long enough that the kernel's ticks of 10 ms do not matter."""
    before, count = daemon.family_seconds(), 0
    while (spent := daemon.family_seconds() - before) < SECONDS_IN_A_ROUND:
        page.fetch(route)
        count += 1
    return 1000 * spent / count


def measure(daemon: Process, pages: list[Page], origin: str) -> None:
    daemon.wait_until(lambda: "gangway ready" in daemon.log.read_text())
    for page in pages:
        for start in STARTS:
            page.fetch(f"{origin}/{start}")
    verdict = re.compile(r"\w+/\w+: it (?:is warm|runs cold).*")
    daemon.wait_until(lambda: len(verdict.findall(daemon.log.read_text())) >= 2 * len(PROGRAMS))
    for _ in range(200):  # Java compiles the daemon's own code meanwhile.
        pages[0].fetch(f"{origin}/allow")
    for page in pages:
        rounds = [{start: milliseconds(daemon, page, f"{origin}/{start}") for start in STARTS} for _ in range(ROUNDS)]
        cold = statistics.median(each["cold"] for each in rounds)
        for start in STARTS:
            times = [each[start] for each in rounds]
            median = statistics.median(times)
            print(f"{page.target} {start}: {median:.0f} ms ({min(times):.0f} to {max(times):.0f}), {cold / median:.1f}x")
    print(*verdict.findall(daemon.log.read_text()), sep="\n")


def main() -> int:
    with tempfile.TemporaryDirectory() as work:
        site, port = Path(work) / "site", free_port()
        site.mkdir()
        try:
            pages = make_site(site, port)
            daemon = Process([GANGWAY, "serve", site], Path(work) / "gangway.log")
            try:
                measure(daemon, pages, f"http://127.0.0.1:{port}")
            finally:
                daemon.stop()
        except Failed as failure:
            print(failure, file=sys.stderr)
            return 1
    return 0
