package dev.gangway.cli;

import static java.util.stream.Collectors.joining;

import dev.gangway.api.site.Listener;
import dev.gangway.api.text.Octets;
import dev.gangway.boot.CommandFailure;
import dev.gangway.internal.web.Identity;
import java.util.ArrayList;
import java.util.List;

/** The text of an Apache virtual host. */
final class ApacheSnippet {
    private static final int LONGEST_SECRET = 63;

    private ApacheSnippet() {}

    static String of(ProxiedSite backend, String listen, SignIn signIn) {
        boolean ajp = backend.listener() == Listener.AJP;
        ApacheSignIn naming = ApacheSignIn.of(signIn, Identity.of(backend.settings()), ajp);
        boolean alsoAjp = !ajp && !backend.settings().addresses(Listener.AJP).isEmpty();
        return """
                # Gangway behind Apache. Save this as /etc/apache2/sites-available/gangway.conf, set ServerName,
                # and run: a2enmod proxy_%s && a2ensite gangway
                %s%s
                <VirtualHost %s>
                    # ServerName www.example.org
                    LimitRequestBody %d
                    # Without this, Apache answers 404 to a path with %%2F in it.
                    AllowEncodedSlashes On
                    # Keeps Content-Length, which Gangway has checked.
                    SetEnv ap_trust_cgilike_cl 1
                %s</VirtualHost>
                """
                .formatted(
                        (ajp ? "ajp" : "fcgi")
                                + (backend.addresses().size() > 1 ? " proxy_balancer lbmethod_byrequests" : "")
                                + naming.modules(),
                        backend.accessNote(),
                        alsoAjp ? "# This site also has an AJP listener: --protocol ajp prints the text for it.\n" : "",
                        listen.contains(":") ? listen : "*:" + listen,
                        backend.settings().limits().requestBody(),
                        ((ajp ? ajp(backend) : fastCgi(backend)) + naming.directives()).indent(4));
    }

    private static String fastCgi(ProxiedSite backend) {
        List<String> urls = new ArrayList<>();
        for (String address : backend.addresses()) {
            // Apache tells its workers apart by their URLs alone.
            String name = urls.isEmpty() ? "gangway" : "gangway-" + urls.size();
            urls.add(ProxiedSite.isUnix(address) ? address + "|fcgi://" + name : "fcgi://" + address);
        }
        return proxyPass(
                urls,
                (urls.size() == 1 ? "enablereuse=on " : "") + "flushpackets=on timeout=" + backend.timeoutSeconds(),
                "");
    }

    /** Left to itself, Apache shuns a node for 60 s after one refused connection, even if it has no other. */
    private static String proxyPass(List<String> urls, String options, String flags) {
        if (urls.size() == 1) {
            return "ProxyPass / %s %s retry=0%s\n".formatted(ProxiedSite.quote(urls.get(0) + "/"), options, flags);
        }
        String members = urls.stream()
                .map(url -> "    BalancerMember %s %s connectiontimeout=3 retry=10\n"
                        .formatted(ProxiedSite.quote(url), options))
                .collect(joining());
        return """
                # No connection is kept, since Apache can send a request on one just as a stopping node closes it.
                <Proxy balancer://gangway>
                %s    # Enough to try every node again once all are shunned, as in a rolling restart.
                    ProxySet maxattempts=%d
                </Proxy>
                ProxyPass / balancer://gangway/%s
                """
                .formatted(members, 2 * urls.size(), flags);
    }

    private static String ajp(ProxiedSite backend) {
        String secret = backend.settings()
                .ajpSecret()
                .orElseThrow(() -> new CommandFailure("gangway.toml has no ajp.secret; add one under [ajp]"))
                .reveal();
        if (Octets.of(secret).length() > LONGEST_SECRET) {
            throw new CommandFailure(
                    "Apache takes a secret of " + LONGEST_SECRET + " bytes at most; shorten ajp.secret");
        }
        if (backend.addresses().stream().anyMatch(ProxiedSite::isUnix)) {
            throw CommandFailure.usage("the AJP listener takes only TCP; give --to as HOST:PORT");
        }
        return """
                ProxyIOBufferSize 65536
                # nocanon passes the path on as the visitor spelled it.
                # This is ajp.secret, so let only root read this file.
                """
                + proxyPass(
                        backend.addresses().stream()
                                .map(address -> "ajp://" + address)
                                .toList(),
                        ProxiedSite.quote("secret=" + secret) + " timeout=" + backend.timeoutSeconds()
                                + (backend.addresses().size() == 1 ? "" : " disablereuse=on ping=3"),
                        " nocanon");
    }
}
