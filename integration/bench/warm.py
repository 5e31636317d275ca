"""Python and Perl programs, under fcgiwrap and `gangway wrap --warm` behind the same nginx settings."""

import shutil
from collections.abc import Callable
from functools import cached_property

from .content import HERE
from .loads import Http, Sample, connect
from .process import Failed, free_port, run
from .rig import Rig, Server

PROCESSES = 8
COMMITS = 100
SHORTLOG = "/gitweb.cgi?p=project/.git;a=shortlog"

NGINX = """\
server {{
    listen 127.0.0.1:{port};
    location / {{
        include /etc/nginx/fastcgi_params;
        fastcgi_param SCRIPT_FILENAME {folder}$fastcgi_script_name;
        fastcgi_param GITWEB_CONFIG {folder}/gitweb.conf;
        fastcgi_pass unix:{socket};
    }}
}}
"""


class Gateways:
    """Each is started when it is first wanted."""

    def __init__(self, rig: Rig) -> None:
        self._rig = rig

    @cached_property
    def _programs(self) -> str:
        folder = self._rig.work / "interpreted"
        run("git", "init", "-q", folder / "git/project")
        for name in "modules.py", "modules.pl":
            shutil.copy(HERE / "programs" / name, folder)
        (folder / "gitweb.cgi").symlink_to("/usr/share/gitweb/gitweb.cgi")
        (folder / "gitweb.conf").write_text(f"$projectroot = '{folder}/git';\n")
        git = ["git", "-C", folder / "git/project", "-c", "user.name=Tester", "-c", "user.email=tester@example.org"]
        dates = dict.fromkeys(["GIT_AUTHOR_DATE", "GIT_COMMITTER_DATE"], "2020-01-02T03:04:05Z")
        for number in range(COMMITS):
            run(*git, "commit", "-q", "--allow-empty", "-m", f"Make change {number}", env=dates)
        run(*git, "gc", "-q")
        return str(folder)

    def _behind_nginx(self, name: str, command: list[object]) -> Server:
        process = self._rig.start(name, command, listener=self._rig.listen(name))
        port = free_port()
        settings = NGINX.format(port=port, folder=self._programs, socket=self._rig.work / f"{name}.sock")
        self._rig.nginx(f"nginx-{name}", port, settings)
        return Server(port, process.family_megabytes)

    @cached_property
    def fcgiwrap(self) -> Server:
        return self._behind_nginx("fcgiwrap-interpreted", ["/usr/sbin/fcgiwrap", "-c", PROCESSES])

    @cached_property
    def warm(self) -> Server:
        return self._behind_nginx("gangway-warm", [self._rig.command, "wrap", "--warm", "-c", PROCESSES])

    def shortlog(self) -> bytes:
        """gitweb's right bytes are those that fcgiwrap gives, if they name every commit."""
        with connect(self.fcgiwrap.port) as connection:
            connection.request("GET", SHORTLOG)
            page = connection.getresponse().read()
        if not all(b"Make change %d<" % number in page for number in range(COMMITS)):
            raise Failed(f"gitweb does not list every commit: {page[:200]!r}")
        return page


class Program:
    """A load on a program so slow that its last requests would otherwise run on into the next server's turn."""

    def __init__(self, target: str, expected: Callable[[], bytes]) -> None:
        self._target = target
        self._expected = expected

    @cached_property
    def _load(self) -> Http:
        return Http(self._target, self._expected(), PROCESSES)

    def check(self, port: int) -> None:
        self._load.check(port)

    def measure(self, port: int, seconds: int) -> Sample:
        sample = self._load.measure(port, seconds)
        self.check(port)
        return sample


PYTHON = Program("/modules.py?n=21", lambda: b'{"double":42}\n')
PERL = Program("/modules.pl?n=21", lambda: b'{"double":42}\n')
