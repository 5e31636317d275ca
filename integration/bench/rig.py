"""The folder and the processes of one run, and the two servers that most scenarios share: Gangway and nginx."""

import os
import re
import shutil
import socket
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from .process import Process, answers, free_port, run

NGINX = """\
daemon off;
pid nginx.pid;
{user}
worker_processes auto;
error_log stderr warn;
events {{ worker_connections 8192; }}
http {{
    access_log off;
    keepalive_requests 1000000;
    default_type text/html;
    client_body_temp_path body;
    fastcgi_temp_path fastcgi;
    proxy_temp_path proxy;
    scgi_temp_path scgi;
    uwsgi_temp_path uwsgi;
{http}
}}
"""


@dataclass(frozen=True)
class Server:
    """A loopback port, and how to ask what the server behind it has resident, in MB."""

    port: int
    megabytes: Callable[[], float]


class Gangway:
    """A daemon with its default settings, on a copy of the site."""

    def __init__(
        self, rig: "Rig", name: str, more_settings: str = "", more_listeners: str = "", more_java_options: str = ""
    ) -> None:
        self.site = shutil.copytree(rig.work / "site", rig.work / name)
        settings = self.site / "gangway.toml"
        settings.write_text(settings.read_text().replace("[listen]\n", "[listen]\n" + more_listeners) + more_settings)
        environment = {"GANGWAY_JAVA_OPTS": f"{rig.java_options} {more_java_options}"}
        began = time.monotonic()
        self.process = rig.start(name, [rig.command, "serve", self.site], environment)
        self.process.wait_until(self._ready_line)
        self.seconds_to_ready = time.monotonic() - began
        ports = dict(re.findall(r"(\w+)=127\.0\.0\.1:(\d+)", self._ready_line()))
        self.http = Server(int(ports["http"]), self.process.megabytes)
        self.gopher = Server(int(ports["gopher"]), self.process.megabytes)

    def _ready_line(self) -> str:
        line = re.search("^gangway ready.*\n", self.process.log.read_text(), re.MULTILINE)
        return line[0] if line else ""


class Rig:
    """Starts each server when it is first wanted. The exit stack stops them all."""

    def __init__(self, stack: ExitStack, work: Path, logs: Path, command: Path, java_options: str) -> None:
        self._stack = stack
        self._logs = logs
        self.work = work
        self.command = command
        self.java_options = java_options
        self.loaded: list[Gangway] = []

    def start(
        self,
        name: str,
        command: Sequence[object],
        env: dict[str, str] | None = None,
        listener: socket.socket | None = None,
    ) -> Process:
        process = Process(command, self._logs / f"{name}.log", env, listener)
        self._stack.callback(process.stop)
        return process

    def serve(self, name: str, port: int, command: Sequence[object]) -> Server:
        process = self.start(name, command)
        process.wait_until(lambda: answers(port))
        return Server(port, process.family_megabytes)

    def listen(self, name: str) -> socket.socket:
        """A listening Unix socket, NAME.sock, for a FastCGI program to inherit."""
        listener = self._stack.enter_context(socket.socket(socket.AF_UNIX))
        listener.bind(str(self.work / f"{name}.sock"))
        listener.listen(4096)
        return listener

    def configure(self, name: str, text: str) -> Path:
        """Writes a server's settings in a folder of its own."""
        (self.work / name).mkdir()
        settings = self.work / name / "settings"
        settings.write_text(text)
        return settings

    def nginx(self, name: str, port: int, http: str) -> Server:
        settings = self.configure(name, NGINX.format(user="user root;" if os.getuid() == 0 else "", http=http))
        return self.serve(name, port, ["/usr/sbin/nginx", "-e", "stderr", "-p", settings.parent, "-c", settings])

    def varnish(self, name: str, text: str) -> Server:
        port = free_port()
        vcl = self.configure(name, text)
        options = ["-F", "-j", "none", "-T", "none", "-s", "malloc,256m", "-n", vcl.parent / "state", "-f", vcl]
        return self.serve(name, port, ["/usr/sbin/varnishd", *options, "-a", f"127.0.0.1:{port}"])

    def front(self, name: str, site: Path) -> Server:
        """Starts nginx with `gzip on` and the text of `gangway front`."""
        port = free_port()
        where = [f"--listen=127.0.0.1:{port}", f"--to=unix:{site}/fcgi.sock"]
        return self.nginx(name, port, "gzip on;\n" + run(self.command, "front", "nginx", self.work / "site", *where))

    def behind_nginx(self, daemon: Gangway) -> Server:
        return Server(self.front(f"nginx-{daemon.site.name}", daemon.site).port, daemon.process.megabytes)

    def gangway_to_load(self, name: str, more_settings: str = "") -> Gangway:
        """A daemon that stays to the end, when the most that it has had resident is reported."""
        daemon = Gangway(self, name, more_settings)
        print(f"{name} is process {daemon.process.pid}.", flush=True)
        self.loaded.append(daemon)
        return daemon

    @cached_property
    def gangway(self) -> Gangway:
        return self.gangway_to_load("gangway")

    @cached_property
    def gangway_behind_nginx(self) -> Server:
        return self.behind_nginx(self.gangway)
