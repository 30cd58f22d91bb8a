# Tree queries, suggestions and pages on the Freebase films.
use strict;
use warnings;

use Bench qw(sql pgbench data_text copy_text report);
use List::Util qw(min);

sql('CREATE TABLE file (content text);' . copy_text('file', data_text('freebase-films/30kmoviedata.nq.gz') // exit));
sql(<<'SQL');
SELECT triad.load_rdf(content, 'nquads') FROM file;
CREATE TABLE name AS SELECT subject, value #>> '{}' AS name FROM triad.triple WHERE predicate = triad.lookup('name');
SELECT format('CREATE TABLE %I AS SELECT subject, object FROM triad.triple WHERE predicate = %s', name, triad.lookup(name)),
       format('CREATE INDEX ON %I (subject, object)', name), format('CREATE INDEX ON %I (object, subject)', name)
FROM unnest('{directed_by, starring, actor}'::text[]) AS name \gexec
CREATE INDEX ON name (subject) INCLUDE (name);
CREATE INDEX ON name (lower(name));
CREATE TABLE director AS
SELECT row_number() OVER (ORDER BY md5(name)) AS n, name FROM name
WHERE subject IN (SELECT object FROM directed_by GROUP BY 1 HAVING count(*) >= 5) AND name !~ '["\\]'
  AND lower(name) IN (SELECT lower(name) FROM name GROUP BY 1 HAVING count(*) = 1);
CREATE UNIQUE INDEX ON director (n) INCLUDE (name);
VACUUM ANALYZE;
SQL

# The milliseconds of each of some prepared statements, given as [database, text], as the best of five
# runs. They take turns, so that a slow spell of the machine falls on all. $n goes from 1 to 200.
sub latencies {
    my ($times, @statements) = @_;
    my @runs = map { [] } @statements;
    for my $turn ((0 .. $#statements) x 5) {
        local $ENV{PGDATABASE} = $statements[$turn][0];
        push @{ $runs[$turn] },
          pgbench("\\set n :n % 200 + 1\n$statements[$turn][1];", '--define=n=0', '-t', $times) =~ /latency average = ([\d.]+)/;
    }
    return map { min(@$_) } @runs;
}

my $films = $ENV{PGDATABASE};
my $tree = <<'SQL';
triad.read('{"name": "' || director.name || '", "!directed_by": [{"name": null, "starring": [{"actor": null, "optional": true}]}]}')
SQL
my $tables = <<'SQL';
(SELECT jsonb_build_object('name', d.name, '!directed_by', (
   SELECT jsonb_agg(jsonb_build_object('name', (SELECT name FROM name WHERE subject = f.subject), 'starring', (
     SELECT coalesce(jsonb_agg(jsonb_build_object('actor', (
       SELECT name FROM actor JOIN name ON name.subject = actor.object WHERE actor.subject = s.object))), '[]')
     FROM starring AS s WHERE s.subject = f.subject)))
   FROM directed_by AS f WHERE f.object = d.subject))
 FROM name AS d WHERE lower(d.name) = lower(director.name))
SQL
my ($same) = sql("SELECT count(*) FROM director WHERE n <= 200 AND $tree <@ $tables AND $tree @> $tables");
die "only $same of 200 answers agree" if $same != 200;
my @prefixes   = (1, 3, 8);
my %suggesting = map { $_ => "SELECT count(*) FROM director, triad.suggest(left(director.name, $_)) WHERE n = :n" } @prefixes;
my ($director, $in_sql, @suggest) =
  latencies(1000, map { [ $films, $_ ] } (map { "SELECT $_ FROM director WHERE n = :n" } $tree, $tables), @suggesting{@prefixes});
report('a director, the films and their casts', $director, 'jsonb_agg over tables', $in_sql);
report("suggest, prefix of $prefixes[$_]", $suggest[$_], 'the director', $director) for 0 .. $#prefixes;

sql(<<'SQL');
SELECT triad.load_nodes($$
  SELECT triad.id(subject) AS "@id", abs(hashint8(subject)) AS gross, timestamptz '1900-01-01Z' + abs(hashint8(-subject)) * interval '1s' AS premiere
  FROM triad.triple WHERE predicate = triad.lookup('/type/object/type') AND object = triad.lookup('/film/film') $$, NULL, NULL);
CREATE TABLE page (key text, number int, cursor text);
VACUUM ANALYZE;
SQL
for my $key (qw(name gross premiere)) {
    my $read = qq{triad.read_page('[{"type": "/film/film", "id": null, "$key": null, "sort": "$key"}]', cursor)};
    my ($pages) = sql(<<"SQL");
INSERT INTO page WITH RECURSIVE pages (number, cursor) AS (
  SELECT 1, NULL::text UNION ALL SELECT number + 1, $read ->> 'cursor' FROM pages WHERE number = 1 OR cursor IS NOT NULL)
SELECT '$key', * FROM pages WHERE number = 1 OR cursor IS NOT NULL;
SELECT max(number) FROM page WHERE key = '$key';
SQL
    my ($first, $late, $final) =
      latencies(200, map { [ $films, "SELECT $read FROM page WHERE key = '$key' AND number = $_" ] } 1, $pages - 1, $pages);
    report("page @{[ $pages - 1 ]} of $pages by $key", $late, 'the first', $first);
    report("the last page by $key", $final, 'the first', $first);
}

sql("CREATE DATABASE before_copies TEMPLATE $films");

# Nine more copies of the named objects, with the links between them.
sql(<<'SQL');
SELECT triad.load_nodes($$ SELECT copy || '.' || subject AS n, name || ' ' || copy AS name FROM name, generate_series(1, 9) AS copy $$, 'Copy', 'n');
SELECT triad.load_links($$ SELECT copy || '.' || film, copy || '.' || person FROM generate_series(1, 9) AS copy, (
  SELECT starring.subject, actor.object FROM starring JOIN actor ON actor.subject = starring.object
  UNION ALL SELECT * FROM directed_by) AS credits (film, person) $$, 'credits', 'Copy', 'Copy');
VACUUM ANALYZE;
SQL
for my $prefix (@prefixes) {
    my ($after, $before) = latencies(1000, map { [ $_, $suggesting{$prefix} ] } $films, 'before_copies');
    report("suggest, prefix of $prefix, ten times the names", $after, 'before', $before);
}
sql('DROP DATABASE before_copies');
