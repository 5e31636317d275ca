package dev.gangway.cli;

import dev.gangway.api.site.Listener;
import dev.gangway.api.text.Octets;
import dev.gangway.boot.CommandFailure;

/** The text of an Apache virtual host. */
final class ApacheSnippet {
    private static final int LONGEST_SECRET = 63;

    private ApacheSnippet() {}

    static String of(ProxiedSite backend, String listen) {
        if (backend.addresses().size() > 1) {
            throw CommandFailure.usage("only nginx is given several nodes; give --to once");
        }
        boolean ajp = backend.listener() == Listener.AJP;
        boolean alsoAjp = !ajp && !backend.settings().addresses(Listener.AJP).isEmpty();
        return """
                # Gangway behind Apache. Save this as /etc/apache2/sites-available/gangway.conf, set ServerName,
                # and run: a2enmod proxy_%s && a2ensite gangway
                %s%s
                <VirtualHost %s>
                    # ServerName www.example.org
                    LimitRequestBody %d
                    # Keeps Content-Length, which Gangway has checked.
                    SetEnv ap_trust_cgilike_cl 1
                %s</VirtualHost>
                """
                .formatted(
                        ajp ? "ajp" : "fcgi",
                        backend.accessNote(),
                        alsoAjp ? "# This site also has an AJP listener: --protocol ajp prints the text for it.\n" : "",
                        listen.contains(":") ? listen : "*:" + listen,
                        backend.settings().limits().requestBody(),
                        (ajp ? ajp(backend) : fastCgi(backend)).indent(4));
    }

    private static String fastCgi(ProxiedSite backend) {
        String address = backend.addresses().get(0);
        String url = ProxiedSite.isUnix(address) ? address + "|fcgi://gangway/" : "fcgi://" + address + "/";
        return """
                ProxyPass / %s enablereuse=on flushpackets=on timeout=%d
                # Gangway shows Authorization only to the routes that ask for it.
                <Location />
                    CGIPassAuth On
                </Location>
                """
                .formatted(ProxiedSite.quote(url), backend.timeoutSeconds());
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
        String address = backend.addresses().get(0);
        if (ProxiedSite.isUnix(address)) {
            throw CommandFailure.usage("the AJP listener takes only TCP; give --to as HOST:PORT");
        }
        return """
                ProxyIOBufferSize 65536
                # This is ajp.secret, so let only root read this file.
                ProxyPass / ajp://%s/ %s timeout=%d
                """
                .formatted(address, ProxiedSite.quote("secret=" + secret), backend.timeoutSeconds());
    }
}
