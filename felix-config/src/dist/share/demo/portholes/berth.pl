#!/usr/bin/perl
# action_url fronts the instance that made it, with its own id and arguments. With nest-only, each instance has a
# telegram of its own.
use strict;
use warnings;
use Porthole;

my $SHIP = 'scope-session,nest-only,porthole-this ship';

serve sub {
    my ($request, $response) = @_;
    if ($request->fronted) {
        my $ship = substr $request->form->{ship} // '', 0, 40;
        $ship =~ /\S/ ? $request->set_telegram($SHIP, $ship) : $request->delete_telegram($SHIP);
        return $response->redirect('/berths');
    }
    my $ship = $request->telegram($SHIP);
    $response->html('<li><b>%s</b> <span>%s</span><form method="post" action="%s">',
        $request->args->{quay}, $ship // 'Free', $request->action_url);
    $response->html(defined $ship ? '<button>Cast off</button>' : <<'END');
<input name="ship" aria-label="Ship" placeholder="A ship" maxlength="40" size="12" required><button>Moor</button>
END
    $response->html('</form></li>');
};
