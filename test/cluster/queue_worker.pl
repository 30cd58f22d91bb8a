# The worker of queued saved queries: how it starts, ends and fails.
use strict;
use warnings;

use Test::More;
use TriadTest qw(start_node);

my $node = start_node();
$node->safe_psql('postgres', 'CREATE DATABASE own');
$node->safe_psql('own', <<'SQL');
CREATE EXTENSION triad;
ALTER DATABASE own SET triad.queue_delay = '100ms';
SELECT triad.define('size', 'scalar');
SELECT triad.save_query('sized', 'MATCH (n) WHERE n.size >= 0 RETURN n', 'queued', 'member');
SELECT triad.save_query('listed', $$MATCH ({@id: '/query/sized'})-[:member]->(n) RETURN n$$, 'queued');
SELECT triad.save_query('shares', 'MATCH (n) WHERE n.size >= 0 RETURN n, 12 / n.size AS share', 'queued');
SQL

my $made = 0;

sub add {
    my ($size) = @_;
    return sprintf q{SELECT FROM triad.replace('{"@id": "/n/%d", "size": %d}')}, ++$made, $size;
}

# It calls no function of the extension, which would start a worker.
sub catches_up {
    my ($when) = @_;
    return ok($node->poll_query_until('own', "SELECT count(*) = $made FROM listed"), $when);
}

sub wait_until_it_ends {
    return $node->poll_query_until('postgres', "SELECT count(*) = 0 FROM pg_stat_activity WHERE backend_type = 'triad queue'");
}

$node->safe_psql('own', add(1));
catches_up('a write starts the worker');
ok(wait_until_it_ends(), 'it ends when it is idle');

$node->safe_psql('own', 'BEGIN;' . add(2) . '; SELECT pg_sleep(3); COMMIT');
catches_up('it outlasts a transaction that is slow to commit');

$node->safe_psql('own', add(0));
catches_up('a query that fails holds up no other');
is($node->safe_psql('own', 'SELECT name, error FROM triad.saved_queries WHERE error IS NOT NULL'),
    'shares|saved query "shares" cannot be kept: division by zero', 'the view says why');
$node->safe_psql('own', qq{SELECT triad.replace('{"\@id": "/n/$made", "size": 3}'), triad.refresh('shares');} . add(4));
catches_up('the worker goes on');
is($node->safe_psql('own', 'SELECT sum(share::int), (SELECT count(error) FROM triad.saved_queries) FROM shares'),
    '25|0', 'a refresh has the query kept again');

$node->append_conf('postgresql.conf', 'max_worker_processes = 0');
$node->restart;
my (undef, undef, $warning) = $node->psql('own', add(1));
like($warning, qr/WARNING:  no background worker is free/, 'without a slot the writer warns');

$node->append_conf('postgresql.conf', 'max_worker_processes = 8');
$node->stop('immediate');
$node->start;
is($node->safe_psql('own', 'SELECT count(*) > 0 FROM triad.queue'), 't', 'the queue survives a crash');
$node->safe_psql('own', q{SELECT triad.get('/n/1')});
catches_up('the first call after a restart starts the worker');

$node->safe_psql('own', add(1));
is($node->psql('postgres', 'DROP DATABASE own'), 0, 'its database can be dropped right after a write');

done_testing();
