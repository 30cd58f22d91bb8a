# An import that fails stores nothing, and two can run at once.
use strict;
use warnings;

use IPC::Run;
use PostgreSQL::Test::Utils;
use Test::More;
use TriadCommand qw(empty_graph command_line triad imports saved_file);
use TriadTest qw(start_node);

my $node = start_node();
my $ask  = sub { $node->safe_psql('postgres', shift) };
my @item = qw(--type Item --key id);

sub stored { return $ask->('SELECT (SELECT count(*) FROM triad.triple), count(*) FROM triad.object WHERE number >= 65536') }

sub await_imports {
    my ($count, $condition) = @_;
    $node->poll_query_until('postgres', "SELECT count(*) = $count FROM pg_stat_activity WHERE application_name = 'importer' AND $condition")
      or die "there are not $count imports with $condition";
    return;
}

sub start_import {
    my @arguments = @_;
    local $ENV{PGAPPNAME} = 'importer';
    my $said = '';
    return { said => \$said, process => IPC::Run::start(command_line('import', @arguments), '<', \'', '>&', \$said) };
}

sub ending {
    my ($import) = @_;
    $import->{process}->finish;
    return ($? >> 8) . " ${ $import->{said} }";
}

# A writer of the value "wait" stands still from here on, until the function that this gives is called.
sub hold_writers {
    $ask->(<<'SQL');
CREATE OR REPLACE FUNCTION hold() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_advisory_xact_lock_shared(1); RETURN NEW; END';
CREATE TRIGGER hold BEFORE INSERT ON triad.triple FOR EACH ROW WHEN (NEW.value = '"wait"') EXECUTE FUNCTION hold();
SQL
    my ($in, $out) = ("SELECT pg_advisory_lock(1), 'held';\n", '');
    my $holder = IPC::Run::start([ qw(psql -XAt -d), $node->connstr('postgres') ], '<', \$in, '>', \$out);
    $holder->pump until $out =~ /held/;
    return sub { $in .= "\\q\n"; $holder->finish };
}

# Rows of over two batches.
my $padding = 'x' x 1000;
my $rows    = join '', map { "$_,$padding\n" } 1 .. 5000;
my $waiting = saved_file('waiting.csv', "id,note\n${rows}0,wait\n");

for my $case (
    [ 'Ctrl-C',          sub { shift->signal('INT') },  qr/^130 .*nothing is stored/s ],
    [ 'a killed client', sub { shift->signal('KILL') }, qr/^0 $/ ],
    [   'a lost connection',
        sub { $ask->("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'importer'") },
        qr/^3 .*terminating connection/s ])
{
    my ($name, $disturb, $message) = @$case;
    empty_graph($node);
    my $release = hold_writers();
    my $import  = start_import($waiting, @item);
    await_imports(1, "wait_event = 'advisory'");
    $disturb->($import->{process});
    like(ending($import), $message, "$name ends the import");
    $release->();
    await_imports(0, 'true');
    is(stored(), '0|0', 'and nothing is stored');
}

# Each has its file's name, what stands before its bad record, that record, and what follows.
my $skipped = saved_file('skipped', '');
for my $case (
    [ 'a.csv', "id,note\n$rows", "0,a,b\n",  "-1,c\n", 5001, qr/line 5002: the row has 3 cells/,    @item ],
    [ 'a.csv', "id,note\n1,a\n", ",b\n",     "3,c\n",  2,    qr/line 3: the key is empty/,          @item ],
    [ 'a.csv', "id,note\n1,a\n", "1,b\n",    "3,c\n",  2,    qr/line 3: line 2 has the key "1"/,    @item ],
    [ 'a.csv', "id,note\n1,a\n", qq{2,"b\n}, "3,c\n",  2,    qr/line 3: a quote is never closed/,   @item ],
    [ 'a.csv', ":ID,n:int\n1,5\n", "2,five\n", "3,6\n", 2,   qr/line 3: "five" .* read as integer/ ],
    [ 'a.jsonl', qq({"id": 1}\n), qq({"id": 2,}\n),  qq({"id": 3}\n), 2, qr/line 2, column 10: /, @item ],
    [ 'a.jsonl', qq({"id": 1}\n), qq({"no": 2}\n),   qq({"id": 3}\n), 2, qr/line 2: .*key "id"/,  @item ],
    [ 'a.nt', qq(</a> <name> "A" .\n), qq(</b> <name> B .\n),   qq(</c> <name> "C" .\n), 2, qr/line 2, column 13: / ],
    [ 'a.nt', qq(</a> <name> "A" .\n), qq(</b> <name> "B"\n),   qq(</c> <name> "C" .\n), 2, qr/line 2, column 16: / ],
    [ 'a.nt', qq(</a> <name> "A" .\n), qq(</a> <name> "B" .\n), qq(</c> <name> "C" .\n), 2, qr/line 2: .*second value/ ])
{
    my ($name, $before, $bad, $after, $good, $message, @options) = @$case;
    my $file = saved_file($name, "$before$bad$after");
    empty_graph($node);
    my $run = triad('import', $file, @options);
    like("$run->{exit} $run->{err}", qr/^1 .*$message/, "a bad record of $name is told: " . $bad =~ s/\n//r);
    is(stored(), '0|0', 'and nothing is stored');
    like(imports($file, @options, '--skip-bad', $skipped), qr/^Records loaded: $good\nRecords skipped: 1,/, '--skip-bad loads the rest');
    is($ask->('SELECT count(DISTINCT subject) FROM triad.triple'), $good, 'and only that');
    is(slurp_file($skipped), ($name eq 'a.csv' ? $before =~ s/\n.*/\n/sr : '') . $bad, 'and keeps the bad one');
}

sub import_both {
    my ($wait_events, @imports) = @_;
    my $release = hold_writers();
    my @running;
    for my $import (@imports) {
        push @running, start_import(@$import);
        await_imports(scalar @running, "wait_event IN ($wait_events)");
    }
    $release->();
    return map { ending($_) } @running;
}

my $count = 'SELECT count(*) FROM triad.triple';
empty_graph($node);
imports('-', @item, \"id,note\n-9,first\n");
my @endings = import_both("'advisory'", [ $waiting, @item ], [ saved_file('other.csv', "id,note\n-1,wait\n"), @item ]);
like($_, qr/^0 Records loaded/, 'two imports of different objects do not wait for each other') for @endings;
is($ask->($count), 3 * 5003, 'and both are stored');

empty_graph($node);
@endings = import_both("'advisory', 'transactionid'", ([ $waiting, @item ]) x 2);
like($_, qr/^0 /, 'two imports of one file into an empty graph take turns') for @endings;
is($ask->($count), 3 * 5001, 'and store it once');

# Each has made its own half when it comes to that of the other.
my @halves = map { my $half = $_; join '', map { "$half$_,$padding\n" } 1 .. 2500 } qw(a b);
empty_graph($node);
imports('-', @item, \"id,note\nfirst,x\n");
@endings = import_both("'advisory'", map { [ saved_file("$_.csv", "id,note\nw$_,wait\n$halves[$_]$halves[1 - $_]"), @item ] } 0, 1);
like($_,         qr/^0 /,          'two imports that deadlock both succeed') for @endings;
like("@endings", qr/begins again/, 'since one begins again');
is($ask->($count), 3 * 5003, 'and each row is stored once');

$ask->("CREATE ROLE reader LOGIN; SELECT triad.grant('reader', 'read')");
for my $case (
    [ 2, qr/--frobnicate/,     $waiting, '--frobnicate' ],
    [ 2, qr/--key needs --type/, $waiting, qw(--key id) ],
    [ 2, qr/--skip-bad names/, $waiting, '--skip-bad', $waiting ],
    [ 3, qr/cannot open/,      "$waiting.missing" ])
{
    my ($exit, $message, @arguments) = @$case;
    my $run = triad('import', @arguments);
    like("$run->{exit} $run->{err}", qr/^$exit .*$message/s, "exit code $exit for $message");
}
my @server = ('-h', $node->host, '-p', $node->port);
command_checks_all([ qw(triad import -U reader -d postgres), @server, $waiting ], 3, [], [qr/permission denied/], 'a reader cannot import');
command_checks_all([ qw(triad export -d template1), @server ], 3, [], [qr/CREATE EXTENSION triad/], 'a database without a graph');
command_like([qw(triad import --help)], qr/--date-order.*Examples:.*Exit codes/s, 'the help has examples');
command_like([qw(triad --version)], qr/^triad \Q@{[ $ask->("SELECT extversion FROM pg_extension WHERE extname = 'triad'") ]}\E$/, 'the version');

my $line = join ' ', map { "'" . s/'/'\\''/gr . "'" } @{ command_line('import', $waiting, @item) };
IPC::Run::run([ qw(script -qec), $line, '/dev/null' ], '<', \'', '>', \my $screen);
like($screen, qr/\[#+ +\] +\d+%.*Records loaded: 5001/s, 'a terminal shows the progress');
is(triad('import', $waiting, @item)->{err}, '', 'and a pipe does not');

done_testing();
