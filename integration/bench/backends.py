"""One HTTP back end, and the three proxies before it: Varnish, nginx and Gangway. Each goes by the back end's own headers."""

from functools import cached_property

from .content import TEN
from .process import free_port
from .rig import Rig, Server

APPLICATION = """\
open_file_cache max=100 inactive=1d;
root {work}/www;
etag off;
server {{
    listen 127.0.0.1:{port} backlog=4096;
    location = /cached {{ alias {work}/www/static; add_header Cache-Control max-age=86400; }}
    location = /uncached {{ alias {work}/www/static; add_header Cache-Control no-store; }}
    location /esi/ {{ add_header Cache-Control max-age=86400; add_header Surrogate-Control 'content="ESI/1.0"'; }}
    location = /piece {{ rewrite ^ /pieces/$arg_name break; add_header Cache-Control max-age=86400; }}
}}
"""

PROXY_PASS = """\
upstream application {{ server 127.0.0.1:{application}; keepalive 64; keepalive_requests 1000000; }}
server {{
    listen 127.0.0.1:{port} backlog=4096;
    location / {{
        proxy_pass http://application;
        proxy_http_version 1.1;
        proxy_set_header Connection "";
        proxy_buffer_size 64k;
        proxy_buffers 16 64k;
    }}
}}
"""

VARNISH = """\
vcl 4.1;
backend default {{ .host = "127.0.0.1"; .port = "{application}"; }}
sub vcl_backend_response {{
    set beresp.do_esi = beresp.http.Surrogate-Control ~ "ESI/1.0";
}}
"""

GANGWAY = """
[backend.application]
http = "127.0.0.1:{application}"

[[route]]
path = "/"
backend = "application"
"""


class Proxies:
    """Each is started when it is first wanted."""

    def __init__(self, rig: Rig) -> None:
        self._rig = rig

    @cached_property
    def _application(self) -> int:
        """nginx, serving files, so that the back end takes little of the two cores."""
        pieces = self._rig.work / "www/pieces"
        pieces.mkdir()
        for number in range(TEN.count):
            name = f"fragment-{number}"
            (pieces / name).write_text(TEN.fragment(name))
        port = free_port()
        return self._rig.nginx("nginx-application", port, APPLICATION.format(work=self._rig.work, port=port)).port

    @cached_property
    def nginx(self) -> Server:
        port = free_port()
        return self._rig.nginx("nginx-proxy", port, PROXY_PASS.format(application=self._application, port=port))

    @cached_property
    def varnish(self) -> Server:
        return self._rig.varnish("varnish-proxy", VARNISH.format(application=self._application))

    @cached_property
    def gangway(self) -> Server:
        """A daemon of its own, since the others must not load the HTTP client."""
        return self._rig.gangway_to_load("gangway-proxy", GANGWAY.format(application=self._application)).http
