# The air-routes graph, against the figures that its author has published for it.
use strict;
use warnings;

use Test::More;
use TriadTest qw(start_node data_file);

my ($nodes, $edges) = map { data_file("air-routes/air-routes-latest-$_.csv.gz") } qw(nodes edges);
my $node = start_node();

$node->safe_psql('postgres', <<"SQL");
CREATE TABLE place (id int, label text, type text, code text, icao text, description text, region text,
  runways int, longest int, elev int, country text, city text, lat float8, lon float8, author text, date text);
CREATE TABLE edge (id int, origin int, destination int, label text, dist int);
COPY place FROM '$nodes' (FORMAT csv, HEADER);
COPY edge FROM '$edges' (FORMAT csv, HEADER);

SELECT triad.define('dist', unit => 'mi');
SELECT triad.load_nodes(format('SELECT id, code, runways, country FROM place WHERE label = %L', label), initcap(label), 'id')
FROM place GROUP BY label;
SELECT triad.load_links(
  format('SELECT origin, destination, dist FROM edge JOIN place ON place.id = origin WHERE place.label = %L', a.label),
  edge.label, initcap(a.label), 'Airport')
FROM edge JOIN place a ON a.id = origin GROUP BY edge.label, a.label;
SQL

my $austin  = q{(:Airport {code: 'AUS'})};
my @figures = (
    [ 3749,     'MATCH (n) RETURN count(n)' ],
    [ 3504,     'MATCH (n:Airport) RETURN count(n)' ],
    [ 237,      'MATCH (n:Country) RETURN count(n)' ],
    [ 7,        'MATCH (n:Continent) RETURN count(n)' ],
    [ 1,        'MATCH (n:Version) RETURN count(n)' ],
    [ 57645,    'MATCH ()-[r]->() RETURN count(r)' ],
    [ 50637,    'MATCH ()-[r:route]->() RETURN count(r)' ],
    [ 7008,     'MATCH ()-[r:contains]->() RETURN count(r)' ],
    [ 98,       "MATCH $austin-[:route]->(b) RETURN count(DISTINCT b)" ],
    [ 1044,     "MATCH $austin-[:route]->()-[:route]->(b) RETURN count(DISTINCT b)" ],
    [ 1044,     "MATCH $austin-[:route*2]->(b) RETURN count(DISTINCT b)" ],
    [ 6,        'MATCH (a:Airport) WHERE a.runways >= 6 RETURN count(a)' ],
    [ 53,       'MATCH (a:Airport {runways: 4}) RETURN count(a)' ],
    [ 3204,     'MATCH (a:Airport) WHERE a.runways <= 2 RETURN count(a)' ],
    [ 59,       q{MATCH (a:Airport {country: 'FR'}) RETURN count(a)} ],
    [ 586,      q{MATCH (:Country {code: 'US'})-[:contains]->(a) RETURN count(a)} ],
    [ 310,      q{MATCH (a:Airport {code: 'FRA'}) RETURN COUNT { (a)-[:route]->() }} ],
    [ 310,      q{MATCH (a:Airport {code: 'FRA'}) RETURN COUNT { (a)<-[:route]-() }} ],
    [ 9526,     'MATCH ()-[r:route]->() RETURN max(r.dist)' ],
    [ 1212.918, 'MATCH ()-[r:route]->() RETURN round(avg(r.dist), 3)' ]);

for my $figure (@figures) {
    my ($expected, $pattern) = @$figure;
    is($node->safe_psql('postgres', "SELECT triad.match(\$\$$pattern AS n\$\$) -> 'n'"), $expected, $pattern);
}

done_testing();
