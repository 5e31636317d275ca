"""One HTTP back end, and the three proxies before it: Varnish, nginx and Gangway. Each goes by the back end's own headers."""

from functools import cached_property

from .content import PERSONAL, TEN, UNCACHED
from .process import free_port
from .rig import Gangway, Rig, Server

APPLICATION = """\
open_file_cache max=100 inactive=1d;
root {work}/www;
etag off;
server {{
    listen 127.0.0.1:{port} backlog=4096;
    location = /cached {{ add_header Cache-Control max-age=86400; }}
    location = /uncached {{ add_header Cache-Control no-store; }}
    location /esi/ {{ add_header Cache-Control max-age=86400; add_header Surrogate-Control 'content="ESI/1.0"'; }}
    location = /piece {{ rewrite ^ /pieces/$arg_start break; add_header Cache-Control max-age=86400; }}
    location = /mine {{ ssi on; add_header Cache-Control max-age=86400; }}
}}
"""

PROXY_PASS = """\
gzip {gzip};
upstream application {{ server 127.0.0.1:{upstream}; keepalive 64; keepalive_requests 1000000; }}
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
sub vcl_recv {{
    if (req.url ~ "^/mine") {{
        set req.http.Cookie = regsub(req_top.http.X-Cookie, ".*(user=[0-9]+).*", "\\1");
        return (hash);
    }}
    set req.http.X-Cookie = req.http.Cookie;
    unset req.http.Cookie;
}}
sub vcl_hash {{
    hash_data(req.http.Cookie);
}}
sub vcl_backend_response {{
    set beresp.do_gzip = bereq.url != "/uncached";
    set beresp.do_esi = beresp.http.Surrogate-Control ~ "ESI/1.0";
}}
"""

GANGWAY = """
[backend.application]
http = "127.0.0.1:{application}"

[[route]]
path = "/"
backend = "application"
cookies.private = ["session"]
compress = true

[[route]]
path = "/uncached"
backend = "application"
"""


class Proxies:
    """Each is started when it is first wanted."""

    def __init__(self, rig: Rig) -> None:
        self._rig = rig

    @cached_property
    def _application(self) -> int:
        """nginx, serving files, so that the back end takes little of the two cores."""
        www = self._rig.work / "www"
        (www / "pieces").mkdir()
        for start in TEN.starts():
            (www / "pieces" / str(start)).write_text(TEN.fragment(start))
        (www / "mine").write_text(PERSONAL.fragment(PERSONAL.starts()[-1], 'g-user-<!--# echo var="cookie_user" -->: '))
        (www / "cached").write_bytes(TEN.expected())
        (www / "uncached").write_bytes(UNCACHED)
        port = free_port()
        return self._rig.nginx("nginx-application", port, APPLICATION.format(work=self._rig.work, port=port)).port

    def _proxy_pass(self, name: str, upstream: int, gzip: str) -> Server:
        port = free_port()
        return self._rig.nginx(name, port, PROXY_PASS.format(upstream=upstream, port=port, gzip=gzip))

    @cached_property
    def nginx(self) -> Server:
        return self._proxy_pass("nginx-proxy", self._application, "off")

    @cached_property
    def varnish_behind_nginx(self) -> Server:
        return Server(self._proxy_pass("nginx-varnish", self.varnish.port, "on").port, self.varnish.megabytes)

    @cached_property
    def varnish(self) -> Server:
        return self._rig.varnish("varnish-proxy", VARNISH.format(application=self._application))

    @cached_property
    def gangway(self) -> Gangway:
        """A daemon of its own, since the others must not load the HTTP client."""
        return self._rig.gangway_to_load("gangway-proxy", GANGWAY.format(application=self._application))

    @cached_property
    def gangway_behind_nginx(self) -> Server:
        return self._rig.behind_nginx(self.gangway)
