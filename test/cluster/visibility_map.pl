# A search reads the visibility map by itself, so it must agree with SQL on each page of the map.
use strict;
use warnings;

use Test::More;
use TriadTest qw(start_node);

my $node = start_node();
my $blocks_per_map_page = 32_672;

# Pages that are nearly empty let few links reach the second page of the map.
$node->safe_psql('postgres', <<'SQL');
ALTER TABLE triad.triple SET (fillfactor = 10, autovacuum_enabled = off);
CREATE UNLOGGED TABLE edge AS SELECT n / 600 AS a, n % 600 AS b FROM generate_series(0, 419999) n;
SELECT triad.load_links('edge', 'e', 'N', 'N');
VACUUM triad.triple;
SQL
cmp_ok($node->safe_psql('postgres', "SELECT pg_relation_size('triad.triple') / 8192"),
    '>', $blocks_per_map_page + 1000, 'the map has two pages');

my $count = "SELECT triad.match('MATCH ()-[r:e]->() RETURN count(r) AS n') -> 'n'";
my $links = "triad.triple WHERE predicate = triad.predicate('e')";
is($node->safe_psql('postgres', $count), 420_000, 'all blocks are visible');

# A bit that is read in the wrong place is then likely to be set, and brings a link back.
my $deleted = $node->safe_psql('postgres',
    "WITH d AS (DELETE FROM $links AND hashint8(id) % 199 = 0 RETURNING 1) SELECT count(*) FROM d");
cmp_ok($deleted, '>', 1000, 'links are deleted from scattered blocks');
is($node->safe_psql('postgres', $count), 420_000 - $deleted, 'none of them is counted');

$node->safe_psql('postgres', <<'SQL');
BEGIN;
CREATE TABLE more AS SELECT n / 600 AS a, n % 600 AS b FROM generate_series(420000, 425999) n;
SELECT triad.load_links('more', 'e', 'N', 'N');
ROLLBACK;
SQL
is($node->safe_psql('postgres', "SET triad.shared_cache_size = 0; $count"),
    420_000 - $deleted, 'nor are those of a load that was rolled back');

done_testing();
