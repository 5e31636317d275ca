# Perl's side of ForkServer.java, which describes the messages.
#
# Perl compiles the script as its main program, as always. This pauses it at a point on the way: before the first line,
# when a file has been required and is about to run, or when all is compiled. Each fork goes on from there. It loads no
# module, not even strict, so that %INC is the script's own.
package Gangway::ForkServer;
BEGIN { $^H |= 0x602; ${^WARNING_BITS} = "\0" x 32 }

# An older Perl would not notice its new pid.
require 5.016;

my %number = map { /^-?\d+$/ ? 0 + $_ : $_ } delete( $ENV{GANGWAY_NUMBERS} ) =~ /([-\w]+)/g;
my $debugger = \$^P;
my ( $points, $last_point, $in_trial ) = ( 0, -1, 0 );

sub call { my $name = shift; return syscall $number{$name}, @_ }

sub put { my ( $fd, $text ) = @_; call 'write', $fd, "$text", length $text; return }

sub quit { call 'exit_group', $_[0]; return }

# Sends or receives a struct msghdr that points to the two buffers.
sub transfer {
    my ( $name, $channel ) = @_;
    my $vector = pack 'P Q', $_[2], length $_[2];
    my $header = pack 'x16 P Q P Q x8', $vector, 1, $_[3], length $_[3];
    return call $name, $channel, $header, 0;
}

# Returns the descriptors of a message, and its words.
sub receive {
    my ( $channel, $size ) = @_;
    my ( $message, $control ) = ( "\0" x $size, "\0" x 64 );
    my $length = transfer 'recvmsg', $channel, $message, $control;
    my $used   = unpack 'Q', $control;
    return [ $used ? unpack 'x16 i*', substr $control, 0, $used : () ],
      $length > 0 ? split /\0/, substr $message, 0, $length : ();
}

# Returns a function that does what libc's fork does, but whose new process is the daemon's child. An error is a negative errno.
sub forker {
    my @answers = map { "\0" x 8 } 1 .. 2;
    call 'get_robust_list', 0, @answers;
    my ( $robust_list, $size ) = map { unpack 'Q' } @answers;
    my $thread_id = $robust_list + $number{THREAD_ID_OFFSET};
    if ( !$robust_list || unpack( 'i', unpack 'P4', pack 'Q', $thread_id ) != call 'getpid' ) {
        put 0, 'unfit';
        quit 0;
    }
    return sub {
        my $pid = call 'clone', $number{CLONE_FLAGS}, 0, 0, $thread_id, $thread_id;
        return -( 0 + $! ) if $pid < 0;
        call 'set_robust_list', $robust_list, $size if $pid == 0;
        return $pid;
    };
}

# Returns a channel and an order: in a fork, or in this process if the order is to load.
sub serve {
    my @files = map { [ $_, call( 'lseek', $_, 0, 1 ), call( 'fcntl', $_, 1 ) ] }
      grep { call( 'fcntl', $_, 1 ) >= 0 } 3 .. 1023;
    my $fork = forker();
    put 0, 'ready';
    while (1) {
        my ( $passed, $order, $count ) = receive 0, 64;
        quit 0 unless defined $order;
        return 0, $order, $count if $order eq 'load';
        my $channel = $passed->[0];
        my $pid     = $fork->();
        return $channel, detach( $channel, $count, \@files ) if $pid == 0;
        put $channel, $pid if $pid < 0;
        call 'close', $channel;
    }
}

sub must {
    my $result = &call;
    return $result if $result >= 0;
    put 2, "[it cannot be started warm: $!]\n";
    quit 127;
}

# Takes on the fork's own pipes, positions in files and sandbox. The files are the script, and modules that have DATA.
sub detach {
    my ( $channel, $size, $files ) = @_;
    put $channel, call 'getpid';
    my ( $passed, @order ) = receive $channel, $size;
    quit 127 unless @order;
    must 'dup3', $passed->[$_], $_, 0 for 0 .. 2;
    for (@$files) {
        my ( $fd, $position, $closes_on_exec ) = @$_;
        my $own = must 'openat', $number{AT_FDCWD}, "/proc/self/fd/$fd", 0;
        must 'lseek', $own, $position, 0;
        must 'dup3', $own, $fd, $closes_on_exec ? $number{O_CLOEXEC} : 0;
        call 'close', $own;
    }
    must 'landlock_restrict_self', $_, 0 for @$passed[ 3 .. $#$passed ];
    call 'close', $_ for @$passed;
    return @order;
}

sub tell_daemon { put $number{TRIAL_FD}, $_[0] =~ /(.*)/s; return }

sub stop { tell_daemon "stop $_[0]"; return tell_place() }

# Names the innermost line of the program, and the line of the file that is loading if that is another.
sub tell_place {
    my ( $innermost, $loading );
    for ( my $depth = 0 ; my @frame = caller $depth ; $depth++ ) {
        next if $frame[0] =~ /^Gangway::ForkServer/ || $frame[1] =~ /^\(eval \d+\)/ || !$frame[2];
        $loading = "$frame[1] line $frame[2]";
        $innermost //= $loading;
        my @outer = caller $depth + 1;
        last if !@outer || $outer[7] || $outer[3] =~ /::BEGIN\z/;
    }
    tell_daemon 'at ' . ( $innermost // '' ) . ( $innermost && $innermost ne $loading ? ", reached from $loading" : '' );
    quit 0;
    return;
}

# In the trial these stand in for %ENV and $^T.
{
    package Gangway::ForkServer::Watched;
    my ( $real, $varying );
    sub TIEHASH { ( undef, $real, $varying ) = @_; return bless [] }
    sub shared { $_[0] =~ $varying and Gangway::ForkServer::stop("uses $_[0]"); return $_[0] }
    sub FETCH    { return $real->{ shared $_[1] } }
    sub STORE    { return $real->{ shared $_[1] } = $_[2] }
    sub EXISTS   { return exists $real->{ shared $_[1] } }
    sub DELETE   { return delete $real->{ shared $_[1] } }
    sub FIRSTKEY { return Gangway::ForkServer::stop('reads the whole environment') }
    sub CLEAR    { return Gangway::ForkServer::stop('empties the environment') }

    package Gangway::ForkServer::StartTime;
    sub TIESCALAR { return bless [] }
    sub FETCH     { return Gangway::ForkServer::clock() }
    sub STORE     { return Gangway::ForkServer::clock() }
}

sub clock { return stop 'clock' }

# Reading the clock takes no system call. Time::Local only wants the year.
sub watch_clock {
    *CORE::GLOBAL::time      = sub ()   { clock };
    *CORE::GLOBAL::gmtime    = sub (;$) { @_ ? CORE::gmtime $_[0] : clock };
    *CORE::GLOBAL::localtime = sub (;$) { @_ ? CORE::localtime $_[0] : caller eq 'Time::Local' ? CORE::localtime : clock };
    tie my $start, 'Gangway::ForkServer::StartTime';
    *^T = \$start;
    DynaLoader::boot_DynaLoader('XSLoader');
    my $install = \&DynaLoader::dl_install_xsub;
    *DynaLoader::dl_install_xsub = sub {
        my $boot = $install->(@_);
        return $boot if $_[0] ne 'Time::HiRes::bootstrap';
        return sub {
            my $result = $boot->(@_);
            $Time::HiRes::{$_} = \&clock for qw(time gettimeofday clock_gettime clock);
            return $result;
        };
    };
    return;
}

sub begin_trial {
    my ( $channel, $program, @patterns ) = @_;
    my $code   = pack 'H*', $program;
    my $header = pack 'Q P', length($code) / 8, $code;
    call 'prctl', $number{PR_SET_NO_NEW_PRIVS}, 1, 0, 0, 0;
    my $listener = call 'seccomp', 1, $number{SECCOMP_FILTER_FLAG_NEW_LISTENER}, $header;
    if ( $listener < 0 ) {
        put $channel, "$!";
        quit 0;
    }
    my ( $message, $control ) = ( 'listener', pack 'Q i i i x4', 20, 1, 1, $listener );
    transfer 'sendmsg', $channel, $message, $control;
    call 'close', $_ for $channel, $listener;
    my $names = join '|', map { quotemeta =~ s/\\\*\z/.*/r } @patterns;
    tie my %watched, 'Gangway::ForkServer::Watched', \%ENV, qr/\A(?:$names)\z/s;
    *ENV = \%watched;
    watch_clock() unless $number{ALLOWS_CLOCK};
    $SIG{ILL} = \&tell_place;    # LoadTrial.WHERE_SIGNAL
    $in_trial = 1;
    return;
}

sub reach {
    my ($message) = @_;
    local ( $!, $_ );
    if ($in_trial) {
        tell_daemon $message;
    }
    elsif ( $points++ == $last_point ) {
        *^P = $debugger;
        $^P = 0;
        delete $DB::{postponed};
        my ( $channel, undef, @variables ) = serve();
        call 'close', $channel;
        my $taint = substr $^X, 0, 0;
        for (@variables) {
            my ( $name, $value ) = split /=/, $_, 2;
            $ENV{$name} = $value . $taint;
        }
        $^T = time;

        # A module may have called rand, or srand( time ^ $$ ). All forks would then go on to draw the same numbers.
        srand if grep { $number{"ALLOWS_$_"} } qw(RANDOM CLOCK PID);
    }
    return;
}

sub start {
    local ( $!, $_ );
    delete $INC{'Gangway/ForkServer.pm'};
    my ( $channel, $order, @words ) = serve();
    $order eq 'trial' ? begin_trial( $channel, @words ) : ( $last_point = $words[0] );

    # With this flag Perl calls DB::postponed for each required file. Modules must not take it for a debugger.
    my $files = 0;
    *DB::postponed = sub { reach 'point file ' . ++$files . ' of those that it loads' };
    $^P = 0x08;
    *^P = \( my $none = 0 );
    return reach 'point its first line';
}

INIT { reach 'end' }

1;
