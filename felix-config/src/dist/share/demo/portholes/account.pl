#!/usr/bin/perl
# The login form is fronted: it runs before the rest of the page, and alone gets the form's fields.
# Its box is cached for each user. A real site would ask for a password, and would look the groups up.
use strict;
use warnings;
use Porthole;

serve sub {
    my ($request, $response) = @_;
    my $form = $request->fronted ? $request->form : {};

    # The form is on every page, error pages too, so it posts to one fixed route. The redirect takes the visitor back,
    # and a reload then posts nothing. Another site cannot choose the Referer, since it may not front a porthole.
    my $back = $request->env('http-referer') // '/';
    return $response->login(undef)->redirect($back) if $form->{leave};

    $response->html('<h2>Account</h2>');
    if (defined $form->{name}) {
        if ($form->{name} =~ /\S/ && length $form->{name} <= 40) {
            $response->header('Preferon-Add' => 'g-class-staff') if $form->{staff};
            return $response->login($form->{name})->redirect($back);
        }
        # With a 4xx status, what a fronted run writes is shown in the porthole's place.
        $response->header(Status => 422)->html('<p role="alert">Give a name of 1 to 40 characters.</p>');
    }
    $response->html('<form method="post" action="/?_pgi_front=account">');
    if (defined $request->user) {
        $response->html('<p>Ahoy, <b>%s</b>.</p><button name="leave" value="1">Log out</button>', $request->user);
    } else {
        $response->html('<input name="name" aria-label="Name" placeholder="Any name" maxlength="40" required>'
                . '<button>Log in</button><label><input type="checkbox" name="staff" value="1"> Harbour staff</label>');
    }
    $response->html('</form><p class="stamp">account.pl, cached for each user. Made at %s.</p>',
        sprintf '%02d:%02d:%02d', reverse +(gmtime)[0 .. 2]);
}, sales => 'g-view; vary=pr(g-user-*); not-used-for=30m';
