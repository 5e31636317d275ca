#!/usr/bin/perl
# action_url fronts the instance that made it, with its own id and arguments. With nest-only, each instance has a
# telegram of its own.
use strict;
use warnings;
use Porthole;

my $SHIP = 'scope-session,nest-only,porthole-this ship';

serve sub {
    my ($request, $response) = @_;
    my $form = $request->fronted ? $request->form : {};
    if ($form->{leave}) {
        $request->delete_telegram($SHIP);
        return $response->redirect('/berths');
    }
    if (defined $form->{ship} && $form->{ship} =~ /\S/ && length $form->{ship} <= 40) {
        $request->set_telegram($SHIP, $form->{ship});
        return $response->redirect('/berths');
    }
    my $ship = $request->telegram($SHIP);
    my $quay = $request->args->{quay};
    $response->html('<li><b>%s</b> <span>%s</span><form method="post" action="%s">',
        $quay, $ship // 'Free', $request->action_url);
    if (defined $ship) {
        $response->html('<button name="leave" value="1">Cast off</button></form>');
    } else {
        $response->html(<<'END', $quay);
<input name="ship" aria-label="Ship for the %s berth" placeholder="A ship" maxlength="40" size="12" required>
<button>Moor</button></form>
END
    }
    if (defined $form->{ship}) {
        $response->header(Status => 422)->html('<p role="alert">Give a name of 1 to 40 characters.</p>');
    }
    $response->html('</li>');
};
