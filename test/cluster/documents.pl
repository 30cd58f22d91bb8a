# Real documents come back from triad.get as they went in, but for nulls, empty arrays and
# the keys that begin with "@".
use strict;
use warnings;

use Test::More;
use TriadTest qw(start_node data_file);

my %files = (
    laureates => [ data_file('nobel/laureate.json.gz') ],
    prizes    => [ data_file('nobel/prize.json.gz') ],
    films     => [ map { data_file("wikipedia-movies/movies-${_}0s.json" . ($_ == 190 ? '' : '.gz')) } 190 .. 202 ]);
my $node = start_node();

sub round_trip {
    my ($name, $arguments) = @_;
    my $inner = $name eq 'films' ? '' : " -> '$name'";
    my $paths = join ', ', map { "'$_'" } @{ $files{$name} };
    $node->safe_psql('postgres', "CREATE DATABASE $name");
    return $node->safe_psql($name, <<"SQL");
CREATE EXTENSION triad;
\\i test/cluster/stored_form.sql
CREATE TABLE input AS
SELECT row_number() OVER () AS position, document
FROM unnest(ARRAY[$paths]) AS path, jsonb_array_elements(pg_read_file(path)::jsonb$inner) AS document;
CREATE TABLE added AS
SELECT * FROM triad.add((SELECT jsonb_agg(document ORDER BY position) FROM input)$arguments)
  WITH ORDINALITY AS added (id, position);
SELECT count(*), count(*) FILTER (WHERE triad.get(id) - '{\@id, \@type}'::text[] = stored_form(document))
FROM input JOIN added USING (position);
SQL
}

is(round_trip('laureates', ", 'Laureate', 'id'"), '1004|1004',   'the laureates come back');
is(round_trip('prizes',    ", 'Prize'"),          '676|676',     'the prizes come back');
is(round_trip('films',     ", 'Film'"),           '36273|36273', 'the films come back');

is($node->safe_psql('laureates', <<'SQL'), "1004\n1|0", 'adding the laureates again changes nothing');
SELECT count(*) FROM triad.add((SELECT jsonb_agg(document) FROM input), 'Laureate', 'id');
SELECT count(*), (SELECT count(*) FROM triad.history) FROM triad.write;
SQL

# Each request, and the same question put to the documents themselves.
my %questions = (
    "year ge 2020 and genres/any(g: g eq 'Horror')" => q{(document->'year')::int >= 2020 AND document->'genres' ? 'Horror'},
    "cast/any(c: c eq 'Tom Hanks') and not (cast/\$count gt 4)" =>
      q{document->'cast' ? 'Tom Hanks' AND jsonb_array_length(document->'cast') <= 4},
    "href eq null or startswith(tolower(title), 'the z')" => q{document->>'href' IS NULL OR document->>'title' ILIKE 'the z%'},
    "thumbnail_width ne 320 and year mod 50 eq 0" =>
      q{document->>'thumbnail_width' IS DISTINCT FROM '320' AND (document->'year')::int % 50 = 0},
    "genres/all(g: g in ('Drama', 'War')) and year lt 1930" =>
      q{document->'genres' <@ '["Drama", "War"]' AND (document->'year')::int < 1930});
for my $filter (sort keys %questions) {
    my ($got, $expected) = split /\n/, $node->safe_psql('films', <<"SQL");
SELECT triad.odata(\$q\$Film/\$count?\$filter=$filter\$q\$);
SELECT count(*) FROM input WHERE $questions{$filter};
SQL
    ok($expected > 0 && $got == $expected, "OData agrees with SQL on $filter") or diag "$got, $expected";
}

done_testing();
