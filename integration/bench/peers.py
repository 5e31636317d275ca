"""The other servers, each from its Debian package and with its best ordinary settings."""

from functools import cached_property

from .content import HERE
from .process import free_port
from .rig import Rig, Server

PERL_WORKERS = 4

NGINX = """\
fastcgi_cache_path cache keys_zone=pieces:4m inactive=1d;
fastcgi_cache_key $uri?$args;
fastcgi_cache_valid 1d;
fastcgi_buffer_size 64k;
fastcgi_buffers 16 64k;
open_file_cache max=4000 inactive=1d;
output_buffers 2 128k;
postpone_output 32k;
root {work}/www;
fastcgi_param GATEWAY_INTERFACE CGI/1.1;
fastcgi_param REQUEST_METHOD $request_method;
fastcgi_param QUERY_STRING $args;
fastcgi_param SCRIPT_FILENAME {program};
fastcgi_param TEXT {work}/site/text;
gzip on;
server {{
    listen 127.0.0.1:{port} backlog=4096;
    location /ssi/ {{ ssi on; }}
    location = /piece {{ fastcgi_pass unix:{work}/perl.sock; fastcgi_cache pieces; }}
    location = /live {{ fastcgi_pass unix:{work}/{live}.sock; }}
    location /cgi-bin/ {{ fastcgi_pass unix:{work}/fcgiwrap.sock; }}
}}
"""

APACHE = """\
LoadModule mpm_event_module /usr/lib/apache2/modules/mod_mpm_event.so
LoadModule authz_core_module /usr/lib/apache2/modules/mod_authz_core.so
LoadModule alias_module /usr/lib/apache2/modules/mod_alias.so
LoadModule cgid_module /usr/lib/apache2/modules/mod_cgid.so
ServerName localhost
Listen 127.0.0.1:{port}
User #65534
Group #65534
PidFile httpd.pid
DefaultRuntimeDir .
ScriptSock cgid.sock
ErrorLog /dev/stderr
MaxKeepAliveRequests 0
ScriptAlias /cgi-bin/ {work}/site/cgi-bin/
"""

LIGHTTPD = """\
server.bind = "127.0.0.1"
server.port = {port}
server.document-root = "{work}/site"
server.max-keep-alive-requests = 65535
server.modules = ("mod_cgi")
cgi.assign = ("/hello" => "")
"""


class Peers:
    """Each is started when it is first wanted."""

    def __init__(self, rig: Rig) -> None:
        self._rig = rig
        self._work = rig.work

    @cached_property
    def _perl(self) -> str:
        """Each worker serves one connection at a time, so nginx must not keep them."""
        listener = self._rig.listen("perl")
        for worker in range(PERL_WORKERS):
            self._rig.start(f"perl-{worker}", [HERE / "programs/piece.fcgi"], {"TEXT": f"{self._work}/site/text"}, listener)
        return "perl"

    @cached_property
    def _fcgiwrap(self) -> str:
        self._rig.start("fcgiwrap", ["/usr/sbin/fcgiwrap", "-c", 8], listener=self._rig.listen("fcgiwrap"))
        return "fcgiwrap"

    def _nginx(self, name: str, live: str, program: object) -> Server:
        port = free_port()
        return self._rig.nginx(name, port, NGINX.format(work=self._work, port=port, live=live, program=program))

    @cached_property
    def ssi(self) -> Server:
        """nginx with SSI over fastcgi_cache, and Perl that stays alive."""
        return self._nginx("nginx-ssi", self._perl, HERE / "programs/piece.fcgi")

    @cached_property
    def ssi_with_fcgiwrap(self) -> Server:
        _ = self._perl
        return self._nginx("nginx-ssi-fcgiwrap", self._fcgiwrap, HERE / "programs/piece.cgi")

    @cached_property
    def fcgiwrap(self) -> Server:
        return self._nginx("nginx-fcgiwrap", self._fcgiwrap, self._work / "site/cgi-bin/hello")

    @cached_property
    def mod_cgid(self) -> Server:
        port = free_port()
        settings = self._rig.configure("apache", APACHE.format(work=self._work, port=port))
        command = ["/usr/sbin/apache2", "-DFOREGROUND", "-d", settings.parent, "-f", settings]
        return self._rig.serve("apache", port, command)

    @cached_property
    def lighttpd(self) -> Server:
        port = free_port()
        settings = self._rig.configure("lighttpd", LIGHTTPD.format(work=self._work, port=port))
        return self._rig.serve("lighttpd", port, ["/usr/sbin/lighttpd", "-D", "-f", settings])

    @cached_property
    def gophernicus(self) -> Server:
        """It takes a process for each connection, from tcpserver. Its log is off, and its throttling out of reach.

        Its shared memory stays on: without that, it runs lsb_release for every request.
        """
        port = free_port()
        inetd = ["tcpserver", "-HR", "-l", "localhost", "-c", 100, "-b", 128, "127.0.0.1", port]
        options = ["-h", "localhost", "-p", port, "-r", self._work / "site/gopher", "-nr", "-nv", "-ns", "-nc"]
        options += ["-i", 2**31 - 1, "-k", 2**31 - 1]
        return self._rig.serve("gophernicus", port, [*inetd, "/usr/sbin/gophernicus", *options])
