# While writers split, empty and vacuum the pages of a property, each search sees what SQL sees in the
# same snapshot, whether it loads the links or has them in its cache.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Test::More;
use TriadTest qw(start_node);

my $node = start_node();
$node->safe_psql('postgres', <<'SQL');
SELECT triad.load_links('SELECT n % 100, n / 40 FROM generate_series(0, 3999) AS n', 'e', 'N', 'N');
CREATE TABLE node AS SELECT n, triad.lookup('/N/' || n) AS number FROM generate_series(0, 99) AS n;
CREATE TABLE property AS SELECT triad.lookup('e') AS e;
CREATE VIEW link AS SELECT * FROM triad.triple WHERE predicate = (TABLE property);
CREATE PROCEDURE compare() LANGUAGE plpgsql AS $$
BEGIN
  ASSERT (SELECT (count, total) FROM triad.match_rows(
            'MATCH (a)-[r:e]->(b) RETURN count(*) AS count, sum(id(a) + id(b) + id(r)) AS total') AS t (count bigint, total numeric))
       = (SELECT (count(*), sum(subject + object + id)) FROM link);
END $$;
SQL

my $target  = "\\set n random(0, 99)\n";
my $its_own = 'object = (SELECT number FROM node WHERE n = :n)';
my %scripts = (
    'insert@3' => "$target INSERT INTO triad.triple (subject, predicate, object) "
      . 'SELECT a.number, e, b.number FROM node a, node b, property WHERE b.n = :n;',
    'delete@3' => "$target DELETE FROM link WHERE $its_own;",
    # The versions of a row that has moved to another page share an entry of the index.
    'update@2'   => "$target UPDATE link SET index = :n WHERE $its_own;",
    'rollback@1' => "$target BEGIN;\nDELETE FROM link WHERE $its_own;\nCALL compare();\nROLLBACK;\nCALL compare();",
    'vacuum@1'   => 'VACUUM triad.triple;',
    'read@4'     => "CALL compare();\nCALL compare();",
    'repeat@2'   => "BEGIN ISOLATION LEVEL REPEATABLE READ;\nCALL compare();\n\\sleep 5 ms\nCALL compare();\nCOMMIT;");

my @options;
for my $name (sort keys %scripts) {
    append_to_file($node->basedir . '/' . ($name =~ s/@.*//r), $scripts{$name});
    push @options, '-f', $node->basedir . "/$name";
}
command_ok([ qw(pgbench -n -c 5 -t 200 --max-tries=100 -h), $node->host, '-p', $node->port, @options, 'postgres' ],
    'every search agrees with SQL');

done_testing();
