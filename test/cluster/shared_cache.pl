# What one connection has loaded serves another, if that sees the same triples and may read them all.
use strict;
use warnings;

use PostgreSQL::Test::Cluster;
use Test::More;
use TriadTest qw(start_node connect_to);

my $node    = start_node();
my $folder  = $node->data_dir . '/base/pgsql_tmp/pgsql_tmp.triad';
my $pattern = q{'MATCH ()-[:to]->()-[:to]->() RETURN count(*)'};
my $count   = "SELECT * FROM triad.match_rows($pattern) AS t(n int)";

sub in_new_connection {
    my ($script) = @_;
    return $node->safe_psql('postgres', $script);
}

# Each node has links to the next two.
sub load_ring {
    my ($size) = @_;
    return in_new_connection(
        qq{SELECT triad.load_links('SELECT n, (n + k) % $size FROM generate_series(0, $size - 1) AS n, generate_series(1, 2) AS k', 'to', 'N', 'N')});
}

sub sources {
    my ($prelude) = @_;
    my %sources = map { $_ => 1 } in_new_connection("$prelude; SELECT triad.explain($pattern, run => true)") =~ /^Links.* (\w+) bytes/mg;
    return join ' ', sort keys %sources;
}

load_ring(3000);
is(sources(''),                                'loaded', 'the first connection loads the links');
is(sources(''),                                'cached', 'the second finds them');
is(sources('SET triad.shared_cache_size = 0'), 'loaded', 'unless it is told not to');
is(in_new_connection($count),                  12_000,   'and has the right answer');

my $earlier = connect_to($node);
$earlier->('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1');
my $delete = q{DELETE FROM triad.triple WHERE predicate = triad.lookup('to') AND subject = triad.lookup('/N/%d')};
in_new_connection(sprintf $delete, 10);
# Four walks began at that node, and four passed through it.
is(in_new_connection($count), 11_992, 'a write makes the files stale');
is($earlier->($count),        12_000, 'an earlier snapshot does not take the new ones');
is(in_new_connection($count), 11_992, 'nor does a later one take its');
$earlier->('COMMIT');
is(in_new_connection(sprintf "BEGIN; $delete; $count; ROLLBACK", 20), 11_984, 'a transaction sees its own write');
is(in_new_connection($count),                                         11_992, 'and does not share it');

in_new_connection(q{CREATE ROLE reader LOGIN; CREATE ROLE stranger LOGIN; SELECT triad.grant('reader', 'read')});
like(connect_to($node, 'stranger')->($count), qr/^ERROR:  42501/, 'a role without the privilege is refused');
like(connect_to($node, 'reader')->("SELECT triad.id(1); SET triad.shared_cache_size = '1TB'"),
    qr/42501: permission denied to set/, 'a reader cannot raise the size');
in_new_connection('ALTER TABLE triad.triple ENABLE ROW LEVEL SECURITY');
is(connect_to($node, 'reader')->($count), 0, 'row security hides what the files hold');

in_new_connection('DROP EXTENSION triad; CREATE EXTENSION triad');
load_ring(2500);
is(in_new_connection($count), 10_000, 'a new graph with the same numbers has files of its own');

ok(-d $folder, 'the files are among the temporary ones');
$node->restart;
ok(!-e $folder, 'which a restart removes');

done_testing();
