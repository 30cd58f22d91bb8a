# Loads and searches use the leaves of the indexes without the server's routines. What they leave is
# checked by amcheck, on the primary and on a standby that compares each page with its log record.
use strict;
use warnings;

use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;
use TriadTest qw(new_node connect_to);

my $primary = new_node('primary', allows_streaming => 1);
$primary->append_conf('postgresql.conf', 'autovacuum = off');
$primary->start;
$primary->backup('backup');
my $standby = PostgreSQL::Test::Cluster->new('standby');
$standby->init_from_backup($primary, 'backup', has_streaming => 1);
$standby->start;

# Indexes of users may have any order, nulls and equal keys.
$primary->safe_psql('postgres', <<'SQL');
CREATE EXTENSION triad;
CREATE EXTENSION amcheck;
CREATE INDEX ON triad.triple (object);
CREATE INDEX ON triad.triple (subject DESC, id);
CREATE INDEX ON triad.triple (object NULLS FIRST, id);
CREATE INDEX ON triad.triple (id) INCLUDE (subject);
SET wal_consistency_checking = btree;
SELECT triad.load_nodes('SELECT n, md5(n::text) AS name FROM generate_series(1, 300) AS n', 'N', 'n');
SELECT triad.load_links('SELECT n % 300 + 1, n % 7 + 1 FROM generate_series(1, 900) AS n', 'to', 'N', 'N');
RESET wal_consistency_checking;
SELECT triad.load_links('SELECT n % 300 + 1, n % 293 + 1 FROM generate_series(1, 5000) AS n', 'to', 'N', 'N');
SQL

# Each load adds 400 links of its own among the others, and takes them away before it commits, or in a
# later transaction. So leaves split, empty and are used again, while the first 5,900 links stay.
my %scripts = (
    load => <<'SQL',
SELECT triad.load_links('SELECT n % 300 + 1, n % 5 + 1, 1 AS passing FROM generate_series(1, 400) AS n', 'to', 'N', 'N');
BEGIN;
SELECT triad.load_links('SELECT 1, 2 FROM generate_series(1, 400)', 'to', 'N', 'N');
ROLLBACK;
SQL
    sweep => <<'SQL',
BEGIN;
SELECT pg_advisory_xact_lock(1);
DELETE FROM triad.triple WHERE id IN (SELECT subject FROM triad.triple WHERE predicate = triad.lookup('passing'));
COMMIT;
VACUUM (SKIP_LOCKED, INDEX_CLEANUP ON) triad.triple;
SQL
    search => <<'SQL');
SET triad.cache_size = 0;
SELECT 1 / (n = 5900)::int FROM triad.match_rows('MATCH ()-[t:to]->() WHERE t.passing IS NULL RETURN count(*)') AS t(n int);
SQL
$primary->safe_psql('postgres', $scripts{load});
$primary->pgbench('--no-vacuum --client=4 --transactions=15 --random-seed=1',
    0, [qr{processed: 60/60}], [qr/^(?!.*error)/is], 'searches among loads and vacuums see each link once', \%scripts);

my $check = <<'SQL';
SELECT count(bt_index_check(indexrelid, true)) > 10 FROM pg_index JOIN pg_class ON pg_class.oid = indrelid
WHERE relnamespace = 'triad'::regnamespace;
SELECT * FROM triad.check();
SQL
$primary->wait_for_catchup($standby);
is($standby->safe_psql('postgres', $check), 't', "the standby's indexes are whole");
$primary->stop('immediate');
$primary->start;
is($primary->safe_psql('postgres', $check =~ s/bt_index_check\(indexrelid/bt_index_parent_check(indexrelid, true/r),
    't', "and so are the primary's after a crash");

my $session = connect_to($primary);
my $load    = q{SELECT triad.load_links('SELECT n, n FROM generate_series(1, 300) AS n', 'more', 'N', 'N')};
$session->('CREATE UNIQUE INDEX once ON triad.triple (predicate, subject) WHERE predicate = ' . $session->(q{SELECT triad.predicate('more')}));
is($session->($load), '300', 'a unique index takes distinct keys');
like($session->($load), qr/^ERROR:  23505/, 'and refuses equal ones');

$session->(<<'SQL');
DROP INDEX triad.once;
CREATE TABLE seen (id bigint);
CREATE FUNCTION see() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN INSERT INTO public.seen VALUES (NEW.id); RETURN NULL; END';
CREATE TRIGGER see AFTER INSERT ON triad.triple FOR EACH ROW EXECUTE FUNCTION see()
SQL
is($session->("$load; SELECT count(*) FROM seen"), "300\n300", "a user's trigger sees the rows of a load");

done_testing();
