# Writers at every isolation level change a small graph at random. Afterwards, and after a crash
# among them, each saved query equals a fresh run and no rule is broken.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Test::More;
use TriadTest qw(start_node);

my $node = start_node();
$node->append_conf('postgresql.conf', 'deadlock_timeout = 20ms');
$node->restart;
$node->safe_psql('postgres', <<'SQL');
SELECT triad.define('p', 'collection'), triad.define('q', 'collection'), triad.define('size', 'scalar', '/type/int');
SELECT triad.add(json_build_object('n', n), 'N', 'n') FROM generate_series(1, 12) AS n;
SELECT triad.save_query('path', $$MATCH (a)-[:p]->()-[:q]->({@id: '/N/1'}) RETURN DISTINCT a$$);
SELECT triad.save_query('formula', $$MATCH (a:N) WHERE ((a)-[:p]->({size: 1}) OR a.size = 2) AND NOT (a)<-[:q]-() RETURN a$$);
SELECT triad.save_query('totals', $$MATCH (a)-[:p]->()-[:p]->(b) RETURN a, count(*) AS paths, sum(b.size) AS total$$);
CREATE PROCEDURE change() LANGUAGE plpgsql AS $$
DECLARE
  a text := '/N/' || 1 + floor(random() * 12);
  b text := '/N/' || 1 + floor(random() * 12);
  link text := CASE WHEN random() < 0.6 THEN 'p' ELSE 'q' END;
  size int := floor(random() * 3);
BEGIN
  CASE floor(random() * 6)
    WHEN 0 THEN PERFORM triad.add(json_build_object('@id', a, link, json_build_object('@id', b)));
    WHEN 1 THEN INSERT INTO triad.triple (subject, predicate, object) VALUES (triad.node(a), triad.lookup(link), triad.node(b));
    WHEN 2 THEN DELETE FROM triad.triple WHERE subject = triad.lookup(a) AND predicate = triad.lookup(link);
    WHEN 3 THEN PERFORM triad.replace(json_build_object('@id', a, 'size', size));
    WHEN 4 THEN INSERT INTO triad.triple (subject, predicate, value) VALUES (triad.node(a), triad.lookup('size'), to_jsonb(size));
    ELSE PERFORM triad.replace(json_build_object('@id', a, 'size', NULL));
  END CASE;
EXCEPTION WHEN check_violation THEN
  NULL;
END $$;
SQL

my @scripts;
for my $level ('READ COMMITTED', 'REPEATABLE READ', 'SERIALIZABLE') {
    my $script = $node->basedir . '/' . ($level =~ tr/ /_/r);
    append_to_file($script, "BEGIN ISOLATION LEVEL $level;\nCALL change();\nCALL change();\nCOMMIT;\n");
    push @scripts, '-f', $script;
}
my @pgbench = ('pgbench', '-n', '-c', '6', '--max-tries=100', '-h', $node->host, '-p', $node->port, @scripts);

sub check_invariants {
    my ($when) = @_;
    is($node->safe_psql('postgres', 'SELECT count(*), sum(triad.verify(name)) FROM triad.saved_queries'),
        '3|0', "$when: saved queries are exact");
    is($node->safe_psql('postgres', <<'SQL'), '0|t|t', "$when: scalars and counts are right");
SELECT (SELECT count(*) - count(DISTINCT subject)
        FROM (SELECT DISTINCT subject, value FROM triad.facts WHERE predicate = 'size') AS held),
       (SELECT sum(count) FROM triad.change) = (SELECT count(*) FROM triad.triple),
       (SELECT count(*) > 100 FROM triad.history);
SQL
    return;
}

for my $round (1 .. 3) {
    command_ok([ @pgbench, '-t', '60', 'postgres' ], "round $round: the writers finish");
    check_invariants("round $round");
}

my $writes  = $node->safe_psql('postgres', 'SELECT count(*) FROM triad.write');
my $writers = IPC::Run::start([ @pgbench, '-T', '600', 'postgres' ], '>&', \my $output);
$node->poll_query_until('postgres', "SELECT count(*) > $writes + 200 FROM triad.write");
$node->stop('immediate');
$writers->finish;
$node->start;
check_invariants('after a crash');

done_testing();
