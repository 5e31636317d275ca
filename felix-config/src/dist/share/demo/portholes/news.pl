#!/usr/bin/perl
# Cached for an hour, in one product for readers and one for those who may post. Posting purges both.
use strict;
use warnings;
use Porthole;

my $FILE = '../data/news.txt';

sub stories {
    open my $in, '<:utf8', $FILE or die "cannot read $FILE: $!\n";
    return sort { $b->[0] cmp $a->[0] } map { chomp; [split /\t/, $_, 2] } reverse <$in>;
}

sub add_story {
    my ($headline) = @_;
    my ($day, $month, $year) = (gmtime)[3, 4, 5];
    open my $out, '>>:utf8', $FILE or die "cannot write $FILE: $!\n";
    printf {$out} "%04d-%02d-%02d\t%s\n", $year + 1900, $month + 1, $day, $headline =~ s/\s+/ /gr;
    close $out or die "cannot write $FILE: $!\n";
    return;
}

serve sub {
    my ($request, $response) = @_;

    # A form can outlast its login, so the user is checked when it arrives.
    my $headline = $request->fronted ? $request->form->{headline} : undef;
    my $mistake;
    if (defined $headline) {
        if (!defined $request->user) {
            $response->header(Status => 403);
            $mistake = "You are not logged in, so this was not posted: $headline";
        } elsif ($headline !~ /\S/ || length $headline > 120) {
            $response->header(Status => 422);
            $mistake = 'Give a headline of 1 to 120 characters.';
        } else {
            add_story($headline);
            return $response->header('X-Purge' => 'news')->redirect('/news');
        }
    }

    my @stories = stories();
    my $count   = $request->args->{count};
    if ($count) {
        $response->html('<h2>Harbour news</h2>');
        splice @stories, $count if @stories > $count;
    } else {
        $response->head('<title>Harbour news</title>')->html('<h1>Harbour news</h1>');
        $response->html('<p role="alert">%s</p>', $mistake) if defined $mistake;
        if ($request->product eq 'g-edit') {
            $response->html(<<'END', $headline // '');
<form method="post" action="/news?_pgi_front=news">
  <input name="headline" value="%s" aria-label="Headline" placeholder="What is the news?" maxlength="120" required>
  <button id="post">Post</button>
</form>
END
        } else {
            $response->html('<p>Log in to post a story.</p>');
        }
    }
    $response->html('<ul class="news">');
    $response->html('<li><time>%s</time> %s</li>', @$_) for @stories;
    $response->html('</ul><p class="stamp">news.pl, cached until a post purges it. Made at %s.</p>',
        sprintf '%02d:%02d:%02d', reverse +(gmtime)[0 .. 2]);
}, sales => [
    'g-edit; when=pr(g-user-*)&!ap(count); vary=none; last-checked=1h; x-tag=news',
    'g-view; vary=none; last-checked=1h; x-tag=news',
];
