# Writers at every isolation level change a small graph at random. Afterwards, and after a crash
# among them, each saved query equals a fresh run and no rule is broken.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Test::More;
use Time::HiRes qw(usleep);
use TriadTest qw(start_node);

my $node = start_node();
$node->append_conf('postgresql.conf', "deadlock_timeout = 20ms\ntriad.queue_delay = 50ms");
$node->restart;
$node->safe_psql('postgres', <<'SQL');
SELECT triad.define('p', 'collection'), triad.define('q', 'collection'), triad.define('size', 'scalar', '/type/int');
SELECT triad.add(json_build_object('n', n), 'N', 'n') FROM generate_series(1, 12) AS n;
SELECT triad.save_query(name || '_' || mode, query, mode, CASE name WHEN 'path' THEN 'member' END)
FROM unnest(ARRAY['immediate', 'commit', 'queued']) AS mode, LATERAL (VALUES
  ('path', $$MATCH (a)-[:p]->()-[:q]->({@id: '/N/1'}) RETURN DISTINCT a$$),
  ('reach', $$MATCH (a)-[:q*]->({size: 1}) RETURN DISTINCT a$$),
  ('formula', $$MATCH (a:N) WHERE ((a)-[:p]->({size: 1}) OR a.size = 2) AND NOT (a)<-[:q]-() RETURN a$$),
  ('totals', $$MATCH (a)-[:p]->()-[:p]->(b) RETURN a, count(*) AS paths, sum(b.size) AS total$$),
  ('trees', '[{"size": null, "q": [{"size": null}]}]'),
  ('over', $$MATCH ({@id: '/query/path_queued'})-[:member]->(a)-[:p]->() RETURN a$$)) AS saved (name, query);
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
CREATE PROCEDURE change_one_triple() LANGUAGE plpgsql AS $$
DECLARE
  a bigint := triad.lookup('/N/' || 1 + floor(random() * 12));
  link bigint := triad.lookup(CASE WHEN random() < 0.6 THEN 'p' ELSE 'q' END);
BEGIN
  CASE floor(random() * 3)
    WHEN 0 THEN INSERT INTO triad.triple (subject, predicate, object)
      VALUES (a, link, triad.lookup('/N/' || 1 + floor(random() * 12)));
    WHEN 1 THEN DELETE FROM triad.triple WHERE id = (SELECT min(id) FROM triad.triple WHERE subject = a AND predicate = link);
    ELSE UPDATE triad.triple SET value = to_jsonb(floor(random() * 3)::int)
      WHERE id = (SELECT min(id) FROM triad.triple WHERE subject = a AND predicate = triad.lookup('size'))
        AND (SELECT count(*) FROM triad.triple WHERE subject = a AND predicate = triad.lookup('size')) = 1;
  END CASE;
END $$;
SQL

my @scripts;
for my $level ('READ COMMITTED', 'REPEATABLE READ', 'SERIALIZABLE') {
    my $script = $node->basedir . '/' . ($level =~ tr/ /_/r);
    append_to_file($script, "BEGIN ISOLATION LEVEL $level;\nCALL change();\nCALL change();\nCOMMIT;\n");
    push @scripts, '-f', $script;
}
my @pgbench = ('pgbench', '-n', '-c', '8', '--max-tries=100', '-h', $node->host, '-p', $node->port, @scripts);

sub check_invariants {
    my ($when) = @_;
    $node->poll_query_until('postgres', 'SELECT sum(waiting) = 0 FROM triad.saved_queries');
    is($node->safe_psql('postgres', 'SELECT count(*), sum(triad.verify(name)) FROM triad.saved_queries'),
        '18|0', "$when: saved queries are exact");
    is($node->safe_psql('postgres', <<'SQL'), '0|t|t', "$when: scalars and counts are right");
SELECT (SELECT count(*) - count(DISTINCT subject)
        FROM (SELECT DISTINCT subject, value FROM triad.facts WHERE predicate = 'size') AS held),
       (SELECT sum(count) FROM triad.change) = (SELECT count(*) FROM triad.triple),
       (SELECT count(*) > 100 FROM triad.history);
SQL
    is($node->safe_psql('postgres', 'SELECT * FROM triad.check()'), '', "$when: the graph is whole");
    return;
}

for my $round (1 .. 2) {
    command_ok([ @pgbench, '-t', '40', 'postgres' ], "round $round: the writers finish");
    check_invariants("round $round");
}

# With one triple in each transaction, there is nothing to try again.
my $single = $node->basedir . '/single';
append_to_file($single, "CALL change_one_triple();\n");
command_like(
    [ qw(pgbench -n -c 8 -t 100 -f), $single, '-h', $node->host, '-p', $node->port, 'postgres' ],
    qr/number of failed transactions: 0 /,
    'writers of one triple do not deadlock');
check_invariants('single triples');

my $writes  = $node->safe_psql('postgres', 'SELECT count(*) FROM triad.write');
my $writers = IPC::Run::start([ @pgbench, '-T', '600', 'postgres' ], '>&', \my $output);
$node->poll_query_until('postgres', "SELECT count(*) > $writes + 200 FROM triad.write");

# psql prints an id once its transaction has committed.
my ($adding, $acknowledged) = ($node->basedir . '/adding', '');
append_to_file($adding, join '', map { qq(SELECT triad.add('{"\@id": "/sure/$_", "name": "Sure", "p": [{"\@id": "/N/1"}]}');\n) } 1 .. 20_000);
my $witness = IPC::Run::start([ qw(psql -XqAt -f), $adding, '-d', $node->connstr('postgres') ], '>', \$acknowledged, '2>', \my $errors);
$witness->pump until $acknowledged =~ tr/\n// >= 20;
my @processes = split /\n/, $node->safe_psql('postgres', 'SELECT pid FROM pg_stat_activity WHERE pid <> pg_backend_pid()');
$node->kill9;
kill 'KILL', @processes;
$writers->finish;
$witness->finish;

# A killed process that nobody has reaped yet seems to own these still.
unlink $node->data_dir . '/postmaster.pid', $node->host . '/.s.PGSQL.' . $node->port . '.lock';
usleep(500_000);
$node->start;
check_invariants('after a crash');
my %is_stored = map { $_ => 1 } split /\n/, $node->safe_psql('postgres', <<'SQL');
SELECT subject FROM triad.facts WHERE subject LIKE '/sure/%' GROUP BY 1 HAVING count(*) = 2
SQL
is(join(' ', grep { !$is_stored{$_} } split /\n/, $acknowledged), '', 'every acknowledged commit is there');

done_testing();
