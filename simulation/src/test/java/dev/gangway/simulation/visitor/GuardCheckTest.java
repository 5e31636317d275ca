package dev.gangway.simulation.visitor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gangway.simulation.Simulation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What {@code gangway check} says of sites that look guarded. */
class GuardCheckTest {
    @RegisterExtension
    final Simulation site = new Simulation()
            .file("www/private/a.txt", "a")
            .file("portholes/layout.html", "<pgi-include pgi-name=r-main />")
            .file("portholes/outer.html", "<pgi-include pgi-name=box />")
            .file("portholes/box.html", "<pgi-include pgi-name=tool />")
            .file("portholes/r-main.html", "main")
            .file("portholes/tool.html", "tool");

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            textBlock =
                    """
            {path='/a', page='tool', GUARD}, {path='/a/b', page='layout', names.r-main='outer', exact=true} | | lies under this guarded route
            {path='/a', page='layout', names.r-main='layout', GUARD}, {path='/a/b', page='tool', require='t'} | |
            {path='/a', files='www/private', GUARD}, {path='/', files='www'} | | serves the same files
            {path='/private', files='www/private', GUARD}, {path='/', files='www'} | |
            {path='/a', host='in.example', backend='app', GUARD}, {path='/', backend='app'} | | for other hosts
            {path='/a', backend='app', GUARD}, {path='/', backend='app'} | |
            {path='/a', page='layout', names.r-main='tool', GUARD}, {path='/b', page='box'} | | can also be reached
            {path='/a', page='layout', names.r-main='tool', GUARD}, {path='/b', page='box'} | porthole.tool={GUARD} |
            {path='/', page='outer', front=['tool']} | porthole.box={GUARD} | anyone can run it with ?_pgi_front=tool
            {path='/', page='tool', require='x-env(HTTP_X_ROLE,admin)'} | | HTTP_X_ROLE is a header
            {path='/in', page='tool', GUARD} | identity.login='/in?to={url}' | leave the sign-in page open
            {path='/', page='p'} | porthole.p={scripted=true, sales='g-edit; when=pr(g-class-admin)'} | is no guard
            {path='/', page='p'} | porthole.p={scripted=true, sales=['g-edit; when=pr(g-class-admin)', 'g-view']} |
            {path='/', page='p', GUARD} | porthole.p={scripted=true, sales='g-edit; when=pr(g-class-admin)'} |
            """)
    void aWayAroundAGuardGetsAWarning(String routes, String more, String warning) {
        site.start(("backend.app.http = '127.0.0.1:1'\nroute = [" + routes + "]\n" + (more == null ? "" : more))
                .replace("GUARD", "require='pr(g-class-admin)'"));
        if (warning == null) {
            assertThat(site.check()).isEmpty();
        } else {
            assertThat(site.check()).anyMatch(line -> line.contains(warning));
        }
    }

    @Test
    void aProgramWithAWhenThatNeverAsksForItsProductGetsAWarning() {
        String line = "#!/bin/sh\necho 'Sales-Line: g-edit; when=pr(g-class-admin)'\n";
        site.file("portholes/blind.cgi", line)
                .file("portholes/careful.cgi", line + "test \"$PGI_PRODUCT\" = g-edit")
                .start("");
        assertThat(site.check()).singleElement().asString().contains("blind.cgi", "is no guard");
    }
}
