package dev.gangway.cli;

import dev.gangway.api.site.Listener;
import dev.gangway.api.site.Settings;
import dev.gangway.api.site.Site;
import dev.gangway.boot.CommandFailure;
import dev.gangway.boot.Instance;
import dev.gangway.internal.web.Identity;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "front", description = "Print the settings that put nginx or Apache in front of a site.")
final class FrontCommand implements Callable<Integer> {
    enum FrontEnd {
        NGINX,
        APACHE
    }

    enum Protocol {
        FASTCGI,
        AJP
    }

    @Parameters(index = "0", paramLabel = "nginx|apache", description = "The front end.")
    FrontEnd frontEnd = FrontEnd.NGINX;

    @Parameters(index = "1", paramLabel = "SITE", description = "The folder that holds gangway.toml.")
    Path folder = Path.of("");

    @Option(
            names = "--listen",
            paramLabel = "[HOST:]PORT",
            description = "Where the front end takes visitors. The default is 80.")
    String listen = "80";

    @Option(
            names = "--protocol",
            paramLabel = "fastcgi|ajp",
            description = "What Apache speaks to Gangway. The default is FastCGI, unless the site has only AJP.")
    @Nullable
    Protocol protocol;

    @Option(
            names = "--to",
            paramLabel = "ADDRESS",
            description = "Where the front end reaches Gangway, if not at the address in gangway.toml: HOST:PORT or"
                    + " unix:PATH. Repeat it for each node.")
    List<String> to = new ArrayList<>();

    @Mixin
    SignInOptions signInOptions = new SignInOptions();

    @Override
    public Integer call() throws Exception {
        if (!listen.matches("(\\S+:)?\\d{1,5}")) {
            throw CommandFailure.usage("--listen " + listen + " is no address; write it like 80 or 127.0.0.1:8000");
        }
        if (frontEnd == FrontEnd.NGINX && protocol == Protocol.AJP) {
            throw CommandFailure.usage("nginx does not speak AJP; leave --protocol out");
        }
        SignIn signIn = signInOptions.choice();
        if (frontEnd == FrontEnd.APACHE && signIn instanceof SignIn.Service) {
            throw CommandFailure.usage(
                    "Apache has nothing like nginx's auth_request; use nginx or --auth basic, or sign visitors in with a module such as mod_auth_openidc");
        }
        try (Instance instance = Instance.load(Site.Purpose.INSPECT, folder)) {
            Optional<Site> site = instance.find(Site.class);
            if (site.isEmpty()) {
                instance.problems().forEach(System.err::println);
                throw new CommandFailure("gangway.toml has errors, so nothing was printed");
            }
            Settings settings = site.get().settings();
            if (!(signIn instanceof SignIn.None) && Identity.of(settings).user().isEmpty()) {
                throw new CommandFailure(
                        "gangway.toml names no variable for the user; add user = \"SSO_USER\" under [identity]");
            }
            ProxiedSite backend = ProxiedSite.of(settings, listener(settings), to);

            System.out.print(
                    frontEnd == FrontEnd.NGINX
                            ? NginxSnippet.of(backend, listen, signIn)
                            : ApacheSnippet.of(backend, listen, signIn));
            return 0;
        }
    }

    private Listener listener(Settings settings) {

        boolean onlyAjp = settings.addresses(Listener.FASTCGI).isEmpty()
                && !settings.addresses(Listener.AJP).isEmpty();
        boolean ajp = protocol == null ? onlyAjp && frontEnd == FrontEnd.APACHE : protocol == Protocol.AJP;
        return ajp ? Listener.AJP : Listener.FASTCGI;
    }
}
