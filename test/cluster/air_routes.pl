# The air-routes graph, against the figures that its author has published for it.
use strict;
use warnings;

use Test::More;
use TriadCommand qw(empty_graph imports);
use TriadTest qw(start_node data_path);

my ($nodes, $edges) = map { data_path("air-routes/air-routes-latest-$_.csv.gz") } qw(nodes edges);
my $node = start_node();

empty_graph($node);
imports($_) for $nodes, $edges;

my $austin  = q{(:airport {code: 'AUS'})};
my @figures = (
    [ 3749,     'MATCH (n) RETURN count(n)' ],
    [ 3504,     'MATCH (n:airport) RETURN count(n)' ],
    [ 237,      'MATCH (n:country) RETURN count(n)' ],
    [ 7,        'MATCH (n:continent) RETURN count(n)' ],
    [ 1,        'MATCH (n:version) RETURN count(n)' ],
    [ 57645,    'MATCH ()-[r]->() RETURN count(r)' ],
    [ 50637,    'MATCH ()-[r:route]->() RETURN count(r)' ],
    [ 7008,     'MATCH ()-[r:contains]->() RETURN count(r)' ],
    [ 98,       "MATCH $austin-[:route]->(b) RETURN count(DISTINCT b)" ],
    [ 1044,     "MATCH $austin-[:route]->()-[:route]->(b) RETURN count(DISTINCT b)" ],
    [ 1044,     "MATCH $austin-[:route*2]->(b) RETURN count(DISTINCT b)" ],
    [ 6,        'MATCH (a:airport) WHERE a.runways >= 6 RETURN count(a)' ],
    [ 53,       'MATCH (a:airport {runways: 4}) RETURN count(a)' ],
    [ 3204,     'MATCH (a:airport) WHERE a.runways <= 2 RETURN count(a)' ],
    [ 59,       q{MATCH (a:airport {country: 'FR'}) RETURN count(a)} ],
    [ 586,      q{MATCH (:country {code: 'US'})-[:contains]->(a) RETURN count(a)} ],
    [ 310,      q{MATCH (a:airport {code: 'FRA'}) RETURN COUNT { (a)-[:route]->() }} ],
    [ 310,      q{MATCH (a:airport {code: 'FRA'}) RETURN COUNT { (a)<-[:route]-() }} ],
    [ 9526,     'MATCH ()-[r:route]->() RETURN max(r.dist)' ],
    [ 1212.918, 'MATCH ()-[r:route]->() RETURN round(avg(r.dist), 3)' ]);

for my $figure (@figures) {
    my ($expected, $pattern) = @$figure;
    is($node->safe_psql('postgres', "SELECT triad.match(\$\$$pattern AS n\$\$) -> 'n'"), $expected, $pattern);
}

done_testing();
