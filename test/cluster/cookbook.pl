# Loads the data as the cookbook does, and compares each of its patterns with SQL over plain tables.
use strict;
use warnings;

use File::Basename;
use PostgreSQL::Test::Utils;
use Test::More;
use Time::HiRes qw(time);
use TriadTest qw(start_node data_file);

my %paths = map { basename($_) => data_file("$_.gz") } qw(
  air-routes/air-routes-latest-nodes.csv air-routes/air-routes-latest-edges.csv
  collegemsg/CollegeMsg.txt freebase-films/30kmoviedata.nq);
my $node = start_node();
my $page = slurp_file('docs/cookbook.md');

for my $load ($page =~ /^```psql\n(.*?)^```$/msg) {
    $load =~ s/'\Q$_\E'/'$paths{$_}'/ for keys %paths;
    $node->safe_psql('postgres', $load);
}

$node->safe_psql('postgres', <<"SQL");
CREATE TABLE airport AS SELECT id, code, country, radians(lat) AS lat, radians(lon) AS lon FROM place WHERE label = 'airport';
CREATE TABLE route AS
  SELECT a.code AS origin, a.country AS home, b.code AS destination, b.country, dist
  FROM edge JOIN airport a ON a.id = origin JOIN airport b ON b.id = destination;
CREATE INDEX ON route (origin, destination);
CREATE INDEX ON airport (lat);
CREATE INDEX ON message (sender, epoch);

CREATE TABLE line (line text);
COPY line FROM '$paths{'30kmoviedata.nq'}' (FORMAT csv, DELIMITER E'\\x01', QUOTE E'\\x02');
CREATE TABLE fact AS
  SELECT btrim(split_part(line, ' ', 1), '<>') AS s, btrim(split_part(line, ' ', 2), '<>') AS p,
    btrim(split_part(line, ' ', 3), '<>') AS o
  FROM line;
ANALYZE fact;
CREATE TABLE casting AS
  SELECT DISTINCT d.o AS director, d.s AS film, a.o AS actor
  FROM fact d JOIN fact s ON s.s = d.s JOIN fact a ON a.s = s.o
  WHERE d.p = '/film/film/directed_by' AND s.p = '/film/film/starring' AND a.p = '/film/performance/actor';
ANALYZE airport, route, message, casting;
SQL

# Every journey of up to three flights is listed, which is enough if the answer is not empty.
sub journeys {
    my ($most_stops) = @_;
    return <<"SQL";
WITH RECURSIVE walk (journey, here, stops) AS (
  SELECT ARRAY['AUS'], 'AUS', 0
  UNION ALL
  SELECT journey || destination, destination, stops + (country = 'AU')::int
  FROM walk JOIN route ON origin = here
  WHERE cardinality(journey) < 3 OR cardinality(journey) = 3 AND destination = 'WLG')
SELECT journey FROM walk WHERE here = 'WLG' AND stops <= $most_stops
ORDER BY cardinality(journey) FETCH FIRST ROW WITH TIES
SQL
}

# By the heading of the pattern.
my %sql = (
    'Two of three countries, and not a fourth' => <<'SQL',
SELECT origin AS airport FROM route GROUP BY origin
HAVING count(DISTINCT country) FILTER (WHERE country IN ('JP', 'AU', 'IN')) >= 2 AND NOT bool_or(country = 'US')
SQL
    'Every airport of a country' => <<'SQL',
SELECT origin AS airport, country
FROM route JOIN (SELECT country, count(*) AS airports FROM airport GROUP BY country) sizes USING (country)
GROUP BY origin, home, country, airports
HAVING count(DISTINCT destination) = airports - (home = country)::int
SQL
    'The best connected of each country' => <<'SQL',
SELECT country, airport, routes FROM (
  SELECT home AS country, origin AS airport, array_agg(destination ORDER BY destination) AS routes,
    rank() OVER (PARTITION BY home ORDER BY count(*) DESC)
  FROM route GROUP BY home, origin) ranked
WHERE rank <= 3
SQL
    'The 11th to 20th longest routes' => <<'SQL',
SELECT origin AS airport, round(avg(dist) * 1.609344) AS km
FROM (SELECT origin, dist, rank() OVER (PARTITION BY origin ORDER BY dist DESC) FROM route) ranked
WHERE rank BETWEEN 11 AND 20 GROUP BY origin HAVING avg(dist) * 1.609344 > 5000
SQL
    'Shortest journeys that avoid a country'               => journeys(0),
    'Shortest journeys with at most one stop in a country' => journeys(1),

    # 50 km is less than 0.008 radians of latitude.
    'Neighbours without a route' => <<'SQL',
SELECT a.code AS airport, b.code AS neighbour
FROM airport a JOIN airport b ON a.code < b.code AND b.lat BETWEEN a.lat - 0.008 AND a.lat + 0.008
WHERE 2 * 6371008.8 * asin(sqrt(sin((a.lat - b.lat) / 2) ^ 2 + cos(a.lat) * cos(b.lat) * sin((a.lon - b.lon) / 2) ^ 2)) <= 50000
EXCEPT SELECT least(origin, destination), greatest(origin, destination) FROM route
SQL
    'Five people in ten minutes' => <<'SQL',
SELECT '/User/' || sender AS user, max(people) AS most
FROM message opening, LATERAL (
  SELECT count(DISTINCT recipient) AS people FROM message
  WHERE sender = opening.sender AND epoch BETWEEN opening.epoch AND opening.epoch + 600) counted
GROUP BY sender HAVING max(people) >= 5
SQL
    'Long and short silences' => <<'SQL',
SELECT pair FROM (
  SELECT pair, epoch - lag(epoch) OVER (PARTITION BY pair ORDER BY epoch) AS silence
  FROM message, concat('/User/', sender) a, concat('/User/', recipient) b,
    LATERAL (SELECT ARRAY[least(a, b), greatest(a, b)] AS pair) pairs
  WHERE a <> b) silences
GROUP BY pair HAVING max(silence) > 10 * min(silence)
SQL
    'Directors who never cast an actor again' => <<'SQL',
SELECT director, count(DISTINCT film) AS films FROM casting GROUP BY director
HAVING count(DISTINCT film) > 1 AND count(DISTINCT actor) = count(*)
SQL
    'Directors without an actor who is in every film' => <<'SQL',
SELECT director, films
FROM (SELECT director, count(DISTINCT film) AS films FROM casting GROUP BY director) directed
  JOIN (SELECT director, count(*) AS together FROM casting GROUP BY director, actor) acted USING (director)
GROUP BY director, films HAVING max(together) < films
SQL
    'Two clubs at once' => <<'SQL',
SELECT '/Person/' || person AS person, ARRAY['/Club/' || a.club, '/Club/' || b.club] AS clubs,
  lower(a.during * b.during) AS since, upper(a.during * b.during) AS until
FROM membership a JOIN membership b USING (person) WHERE a.club < b.club AND a.during && b.during
SQL
    'A load of exactly 1,000 kg' => <<'SQL');
WITH RECURSIVE load (names, total) AS (
  SELECT ARRAY[name], weight FROM item
  UNION ALL
  SELECT names || name, total + weight FROM load JOIN item ON name > ALL (names))
SELECT names FROM load WHERE total = 1000 AND cardinality(names) BETWEEN 3 AND 5
SQL

my %patterns = $page =~ /^### ([^\n]+)\n.*?^```cypher\n(.*?)^```$/msg;
is_deeply([ sort keys %patterns ], [ sort keys %sql ], 'each question has its SQL');
is(scalar(grep { $_ ne 'psql' } $page =~ /^```(\w+)/mg), scalar(keys %patterns), 'the page shows nothing else');

for my $question (sort keys %patterns) {
    my $start = time;
    $node->safe_psql('postgres',
        "DROP TABLE IF EXISTS found; CREATE TABLE found AS SELECT triad.match(\$\$$patterns{$question}\$\$) AS answer");
    my $seconds = time - $start;
    my $rows    = $node->safe_psql('postgres', 'SELECT count(*) FROM found');
    note sprintf '%s: %d rows in %.2f s', $question, $rows, $seconds;
    ok($rows > 0, "$question: has an answer");
    is($node->safe_psql('postgres', <<"SQL"), '', "$question: agrees with SQL");
WITH expected AS (SELECT to_jsonb(answer) FROM ($sql{$question}) answer)
(SELECT 'extra', * FROM (TABLE found EXCEPT ALL TABLE expected) extra LIMIT 5)
UNION ALL
(SELECT 'missing', * FROM (TABLE expected EXCEPT ALL TABLE found) missing LIMIT 5)
SQL
}

done_testing();
