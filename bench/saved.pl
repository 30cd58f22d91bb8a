# Keeps "the directors of a film with actor X" on the Freebase films, and on ten copies of them.
use strict;
use warnings;

use Bench qw(sql timed median data_text copy_text pgbench report);
use List::Util qw(max min);

sql('CREATE TABLE file (content text);' . copy_text('file', data_text('freebase-films/30kmoviedata.nq.gz') // exit));
my $load    = "SELECT triad.load_rdf(content, 'nquads') FROM file";
my $pattern = 'MATCH (d)<-[:`/film/film/directed_by`]-()-[:`/film/film/starring`]->()-[:`/film/performance/actor`]->'
  . '({@id: "%s"}) RETURN DISTINCT d';

sub save {
    my ($mode, @actors) = @_;
    while (my @some = splice @actors, 0, 100) {
        sql(join '', 'SET client_min_messages = warning;',
            map { sprintf "SELECT triad.save_query('of_' || md5('%s'), '$pattern', '$mode');", $_, $_ } @some);
    }
    return;
}

sub drop_queries {
    return sql("SELECT format('DROP TABLE %s', name) FROM triad.saved_queries \\gexec\n");
}

sub start_again {
    drop_queries();
    return sql('DROP EXTENSION triad; CREATE EXTENSION triad; CHECKPOINT');
}

sql($load);
my $ford   = '/en/harrison_ford';
my @others = sql(<<"SQL");
SELECT triad.id(object) FROM triad.triple WHERE predicate = triad.lookup('actor') AND object <> triad.lookup('$ford')
GROUP BY object ORDER BY count(*) DESC, object LIMIT 999
SQL

my (@before, @after);
for (1 .. 3) {
    start_again();
    my ($plain) = timed('', undef, $load);
    save('immediate', @others[ 0 .. 9 ]);
    push @after, $plain + (timed('', undef, 'SELECT triad.refresh(name) FROM triad.saved_queries'))[0];
    start_again();
    save('immediate', @others[ 0 .. 9 ]);
    push @before, timed('', undef, $load);
}
report('a load with 10 saved queries', min(@before), 'the load, and then 10 refreshes', min(@after));
drop_queries();

# One triple gives the actor a role in a film by a director with whom he has not worked.
my ($film, $role, $starring) = split /\|/, (sql(<<"SQL"))[0];
WITH role AS (
  INSERT INTO triad.triple (subject, predicate, object)
  VALUES (triad.node('/role/new'), triad.lookup('actor'), triad.lookup('$ford')) RETURNING subject)
SELECT triad.lookup('/en/casablanca_1942'), subject, triad.lookup('starring') FROM role;
VACUUM ANALYZE;
SQL
my $cast = "INSERT INTO triad.triple (subject, predicate, object) VALUES ($film, $starring, $role)";
my $drop = "DELETE FROM triad.triple WHERE subject = $film AND predicate = $starring AND object = $role";

# The best of several medians, each after a vacuum of what the last has left.
sub time_of_write {
    my $prepare = "VACUUM triad.triple; PREPARE cast_him AS $cast; PREPARE drop_him AS $drop;";
    return min(
        map {
            my @times = timed($prepare, undef, ('EXECUTE cast_him', 'EXECUTE drop_him') x 200);
            median(map { ($times[ 2 * $_ ] + $times[ 2 * $_ + 1 ]) / 2 } 0 .. 199)
        } 1 .. 7);
}

my $unsaved = time_of_write();
save('immediate', $ford);
my $one = time_of_write();
report('a write that changes a saved query', $one, 'with nothing saved', $unsaved);
save('immediate', @others);
report('the same with 1,000 saved queries', time_of_write(), 'with one', $one);
drop_queries();

# Each gives him the role in a film of its own, or takes it back.
sql("CREATE TABLE film AS SELECT row_number() OVER () - 1 AS client, subject FROM triad.triple "
      . "WHERE predicate = triad.lookup('directed_by') LIMIT 4");
my $writer = "SELECT subject AS film FROM film WHERE client = :client_id \\gset\n"
  . join '', map { "BEGIN;\n" . s/\b$film\b/:film/r . ";\n\\sleep 5 ms\nCOMMIT;\n" } $cast, $drop;
for my $mode (qw(immediate commit)) {
    save($mode, $ford);
    my ($alone, $four) = map { 1000 / (pgbench($writer, '-c', $_, '-T', 4) =~ /tps = ([\d.]+)/)[0] } 1, 4;
    report("four writers in mode $mode", $four, 'one writer', $alone);
    drop_queries();
}

# Beside the four writers, a fifth gives him a new director now and then, and waits until it shows.
save('queued', $ford);
my $load_runs = fork // die 'cannot fork';
if (!$load_runs) {
    pgbench($writer, '-c', 4, '-T', 12);
    exit;
}
my ($table) = sql('SELECT name FROM triad.saved_queries');
my $add_film = <<'SQL';
SELECT pg_sleep(random() / 2);
SELECT triad.add('{"@id": "/film/%d", "/film/film/directed_by": [{"@id": "/new/%d"}], "/film/film/starring": [{"@id": "/role/new"}]}');
SQL
my @lags = map {
    (timed(sprintf($add_film, $_, $_), undef, "DO \$\$ BEGIN WHILE NOT EXISTS (SELECT FROM $table WHERE id = '/new/$_') LOOP PERFORM pg_sleep(0.005); END LOOP; END \$\$"))[0]
} 1 .. 15;
waitpid $load_runs, 0;
printf "mode queued under steady load: right after %.0f ms in the median, and %.0f ms at most\n", median(@lags), max(@lags);
drop_queries();

sql(qq{SELECT triad.load_rdf(replace(replace(content, '</en/', '</en$_/'), '</guid/', '</guid$_/'), 'nquads') FROM file}) for 1 .. 9;
sql('VACUUM ANALYZE; CHECKPOINT');
save('immediate', $ford);
report('one write on ten copies of the films', time_of_write(), 'on one', $one);
drop_queries();
