# Loads the Freebase films, and keeps saved queries over them.
use strict;
use warnings;

use Bench qw(sql timed median data_text copy_text time_of_plain_inserts report);

sql('CREATE TABLE file (content text);' . copy_text('file', data_text('freebase-films/30kmoviedata.nq.gz') // exit));
my ($load) = timed('', undef, "SELECT triad.load_rdf(content, 'nquads') FROM file");
report('load_rdf', $load, 'the same rows without triggers', time_of_plain_inserts());
printf "triad.triple and its indexes take %d bytes a triple\n",
  sql("SELECT pg_total_relation_size('triad.triple') / count(*) FROM triad.triple; VACUUM ANALYZE");

my $save = <<'SQL';
SELECT count(triad.save_query('directors_' || object, format(
  'MATCH (d)<-[:directed_by]-()-[:starring]->()-[:actor]->({@id: %%s}) RETURN DISTINCT d', to_json(triad.id(object)))))
FROM (SELECT object FROM triad.triple WHERE predicate = triad.lookup('actor') GROUP BY object
      ORDER BY object = triad.lookup('/en/harrison_ford') DESC, count(*) DESC, object OFFSET %d LIMIT %d) AS actors;
SQL

# One triple gives the actor a role in a film by a director with whom he has not worked.
my ($film, $role, $starring) = split /\|/, (sql(<<'SQL'))[0];
WITH role AS (
  INSERT INTO triad.triple (subject, predicate, object)
  VALUES (triad.node('/role/new'), triad.lookup('actor'), triad.lookup('/en/harrison_ford')) RETURNING subject)
SELECT triad.lookup('/en/casablanca_1942'), subject, triad.lookup('starring') FROM role;
SQL

sub time_of_write {
    my @times = timed(<<"SQL", undef, ('EXECUTE cast_him', 'EXECUTE drop_him') x 500);
PREPARE cast_him AS INSERT INTO triad.triple (subject, predicate, object) VALUES ($film, $starring, $role);
PREPARE drop_him AS DELETE FROM triad.triple WHERE subject = $film AND predicate = $starring AND object = $role;
SQL
    return median(map { ($times[ 2 * $_ ] + $times[ 2 * $_ + 1 ]) / 2 } 0 .. 499);
}

my $unsaved = time_of_write();
sql(sprintf $save, 0, 1);
my $one = time_of_write();
report('a write that changes a saved query', $one, 'with nothing saved', $unsaved);
sql(join '', map { sprintf $save, 1 + 111 * $_, 111 } 0 .. 8);
report('the same with 1,000 saved queries', time_of_write(), 'with one', $one);
