# A streaming standby gives the primary's answers, and takes its place when it is promoted.
use strict;
use warnings;

use PostgreSQL::Test::Cluster;
use Test::More;
use TriadTest qw(start_node connect_to);
use WholeGraph qw(fill answers is_alive);

my $primary = start_node('primary', allows_streaming => 1);
$primary->backup('backup');
my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($primary, 'backup', has_streaming => 1);
$standby->start;

fill($primary);
$primary->wait_for_catchup($standby);
is(answers($standby, 'postgres'), answers($primary, 'postgres'), 'every read has the same answer');
is($standby->safe_psql('postgres', 'SELECT * FROM triad.check()'), '', 'the standby can be checked');

my $lasting = connect_to($standby);
my $count   = q{SELECT triad.match('MATCH (a)-[:next]->()-[:next]->(b) RETURN count(*), count(DISTINCT b)'), (SELECT count(*) FROM triad.suggest('zeb'))};
my %seen    = ($lasting->($count) => 1);
for my $write (
    q{DELETE FROM triad.triple WHERE predicate = triad.lookup('next') AND subject = triad.lookup('/N/5')},
    q{UPDATE triad.triple SET object = triad.lookup('/N/5') WHERE object = triad.lookup('/N/6')},
    q{SELECT triad.add('{"name": "Zebra", "next": [{"@id": "/N/1"}]}')})
{
    $primary->safe_psql('postgres', $write);
    $primary->wait_for_catchup($standby);
    my $answer = $lasting->($count);
    is($answer, $primary->safe_psql('postgres', $count), "a warm cache follows $write");
    ok(!$seen{$answer}++, 'which has changed the answer');
}

for my $write (q{add('{}')}, q{write('{"create": "unconditional"}')}, q{node('/new')}, q{flush()}, q{refresh('later')},
    q{save_query('new', 'MATCH (n:N) RETURN n')}, q{drop_query('listed')}, q{prune_history(now())})
{
    like($lasting->("SELECT triad.$write"), qr/^ERROR:  25006/, "the standby refuses $write");
}

$primary->stop('immediate');
$standby->promote;
is_alive($standby, 'postgres', 'promoted');
is($lasting->(q{SELECT triad.add('{"@id": "/new"}')}), '/new', 'a connection that outlasts the promotion can write');

done_testing();
