#!/usr/bin/perl
# The login form is fronted: it runs before the rest of the page, and alone gets the form's fields.
# Its box is cached for each user. A real site would ask for a password, and would look the groups up.
use strict;
use warnings;
use Porthole;

serve sub {
    my ($request, $response) = @_;
    if ($request->fronted) {
        my $name = $request->form->{name} // '';
        return $response->header(Session => 'clear')->redirect('/') if $request->form->{leave};
        return unless $name =~ /\S/;
        $response->header('Preferon-Add' => 'g-class-staff') if $request->form->{staff};
        return $response->login(substr $name, 0, 40);
    }
    my $user = $request->user;
    $response->html('<h2>Account</h2><form method="post" action="?_pgi_front=account">');
    if (defined $user) {
        $response->html('<p>Ahoy, <b>%s</b>.</p><button name="leave" value="1">Log out</button>', ucfirst $user);
    } else {
        $response->html('<input name="name" aria-label="Name" placeholder="Any name" maxlength="40" required>'
                . '<button>Log in</button><label><input type="checkbox" name="staff" value="1"> Harbour staff</label>');
    }
    $response->html('</form><p class="stamp">account.pl, cached for each user. Made at %s.</p>',
        sprintf '%02d:%02d:%02d', reverse +(gmtime)[0 .. 2]);
}, sales => 'g-view; vary=pr(g-user-*); not-used-for=30m';
