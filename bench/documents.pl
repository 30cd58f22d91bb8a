# Adds the films of Wikipedia as documents, and filters them by OData.
use strict;
use warnings;

use Bench qw(sql timed data_text copy_text time_of_plain_inserts report);
use List::Util qw(min);

my @decades = map { data_text("wikipedia-movies/movies-${_}0s.json" . ($_ == 190 ? '' : '.gz')) // exit } 190 .. 202;
sql('CREATE TABLE decade (films json);' . copy_text('decade', @decades) . <<'SQL');
CREATE TABLE film AS SELECT row_number() OVER () AS n, film FROM decade, json_array_elements(films) AS film;
CREATE TABLE batch AS
SELECT every, json_agg(film ORDER BY n) AS films FROM film, unnest('{1, 10}'::int[]) AS every
WHERE n % every = 0 GROUP BY every;
SQL

# The title is that of one film, which is among every tenth.
my ($filter) = sql(<<'SQL');
SELECT format('SELECT count(triad.odata(%L)) FROM generate_series(1, 1000)', format('Film?$filter=title eq %L', film ->> 'title'))
FROM film WHERE film ->> 'title' ~ '^[A-Za-z ]+$'
GROUP BY film ->> 'title' HAVING count(*) = 1 AND min(n) % 10 = 0 ORDER BY min(n) LIMIT 1;
SQL

# In turns, so that a slow spell of the machine falls on both sizes.
my (%adding, %filtering, @plain);
for (1 .. 3) {
    for my $every (10, 1) {
        sql('DROP EXTENSION triad; CREATE EXTENSION triad; CHECKPOINT');
        push @{ $adding{$every} },
          timed('', undef, "SELECT count(*) FROM batch, triad.add(films, 'Film') WHERE every = $every");
        push @plain, time_of_plain_inserts() if $every == 1;
        sql('VACUUM ANALYZE');
        push @{ $filtering{$every} }, map { $_ / 1000 } timed('', 1000, ($filter) x 10);
    }
}
report('add of all the films', min(@{ $adding{1} }), 'the same rows without triggers', min(@plain));
report('add of all the films', min(@{ $adding{1} }), 'of every tenth', min(@{ $adding{10} }));
report('OData filter on one title', min(@{ $filtering{1} }), 'among every tenth', min(@{ $filtering{10} }));
