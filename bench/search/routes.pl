# The air-routes graph: neighbourhoods and shortest paths.
use strict;
use warnings;

use Bench qw(data_text);

my $places = data_text('air-routes/air-routes-latest-nodes.csv.gz') // return;
my $edges  = data_text('air-routes/air-routes-latest-edges.csv.gz') // return;

my $austin = q{(a:Airport {code: 'AUS'})};

# Each airport that those which meet the condition reach, once for each number of flights up to $most.
sub reach {
    my ($condition, $most) = @_;
    return "WITH RECURSIVE r (origin, id, n) AS (SELECT id, id, 0 FROM Airport WHERE $condition "
      . "UNION SELECT origin, b, n + 1 FROM r JOIN route ON a = id WHERE n < $most)";
}

return {
    tables => <<"SQL",
CREATE TABLE place (id int, label text, type text, code text, icao text, description text, region text,
  runways int, longest int, elev int, country text, city text, lat float8, lon float8, author text, date text);
COPY place FROM STDIN (FORMAT csv, HEADER);
@{[ $places =~ s/\r//gr ]}\\.
CREATE TABLE edge (id int, a int, b int, label text, dist int);
COPY edge FROM STDIN (FORMAT csv, HEADER);
@{[ $edges =~ s/\r//gr ]}\\.
CREATE TABLE Airport AS SELECT id, code, country FROM place WHERE label = 'airport';
CREATE INDEX ON Airport (code);
CREATE TABLE route AS SELECT a, b FROM edge WHERE label = 'route';
SQL
    nodes   => ['Airport'],
    links   => [ [qw(route Airport route Airport)] ],
    queries => [
        {   name    => '2 flights from AUS',
            answer  => 1044,
            pattern => "MATCH $austin-[:route]->()-[:route]->(b) RETURN count(DISTINCT b)",
            sql     => [
                q{SELECT count(DISTINCT y.b) FROM Airport JOIN route x ON x.a = id JOIN route y ON y.a = x.b WHERE code = 'AUS'} ],
            cypher => ["MATCH $austin-[:route]->()-[:route]->(b) RETURN count(DISTINCT b.id)"] },
        {   name    => 'within 3 flights of AUS',
            pattern => "MATCH $austin-[:route*1..3]->(b) RETURN count(DISTINCT b)",
            sql     => [ reach(q{code = 'AUS'}, 3) . ' SELECT count(DISTINCT id) FROM r WHERE n > 0' ],
            cypher  => [
                "MATCH $austin-[:route*1..3]->(b) RETURN count(DISTINCT b.id)",
                "MATCH $austin-[:route* SHORTEST 1..3]->(b) RETURN count(*) + 1" ] },
        {   name    => 'shortest, AUS to WLG',
            pattern => "MATCH p = ANY SHORTEST $austin-[:route]->{1,6}(:Airport {code: 'WLG'}) RETURN length(p)",
            sql     => [ reach(q{code = 'AUS'}, 6) . q{ SELECT n FROM r WHERE id = (SELECT id FROM Airport WHERE code = 'WLG') LIMIT 1} ],
            cypher  => ["MATCH $austin-[r:route* SHORTEST 1..6]->(:Airport {code: 'WLG'}) RETURN length(r)"] },
        {   name    => 'shortest, France to anywhere',
            pattern => q{MATCH p = ANY SHORTEST (a:Airport {country: 'FR'})-[:route]->{1,6}(b) WHERE a <> b RETURN sum(length(p))},
            sql     => [
                reach(q{country = 'FR'}, 6) . ' SELECT sum(n) FROM (SELECT min(n) AS n FROM r GROUP BY origin, id) shortest' ],
            cypher => [q{MATCH (a:Airport {country: 'FR'})-[r:route* SHORTEST 1..6]->(b) RETURN sum(length(r))}] } ] };
