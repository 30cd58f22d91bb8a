# The Freebase films, against the answers that the Cayley project has published for them.
use strict;
use warnings;

use Test::More;
use TriadCommand qw(empty_graph imports);
use TriadTest qw(start_node data_path);

my $file = data_path('freebase-films/30kmoviedata.nq.gz');
my $node = start_node();

empty_graph($node);
my $summary = imports($file);
like($summary, qr/^Triples gained: 471705$/m, 'loads');
like($summary, qr/^\Q$_->[0]\E +$_->[1] +$_->[2] /m, "and tells of $_->[0]")
  for [ 'name', 74950, 'scalar' ], [ '/type/object/type', 74956, 'collection' ],
  [ '/film/performance/actor', 136694, 'scalar' ],     [ '/film/performance/character', 15058, 'scalar' ],
  [ '/film/film/starring',     136737, 'collection' ], [ '/film/film/directed_by',      33310, 'collection' ];
is( $node->safe_psql('postgres', <<'SQL'), 34, 'Harrison Ford has had 34 directors');
SELECT triad.save_query('directors', $$
  MATCH (d)<-[:`/film/film/directed_by`]-()-[:`/film/film/starring`]->()
        -[:`/film/performance/actor`]->({@id: '/en/harrison_ford'})
  RETURN DISTINCT d $$);
SQL

sub check_answers {
    my ($database) = @_;
    my $ask = sub { $node->safe_psql($database, shift) };
    my $plays = '-[:starring]->()-[:actor]->';

    is($ask->('SELECT count(*) FROM triad.triple'), 471705, "$database: has every triple");
    is( $ask->(q{SELECT property, cardinality FROM triad.schema WHERE property ~ 'directed_by|actor' ORDER BY 1}),
        "/film/film/directed_by|collection\n/film/performance/actor|scalar",
        "$database: has learned the schema");
    is( $ask->(q{SELECT triad.read('[{"name": "Humphrey Bogart", "id": null}]') @> '[{"id": "/en/humphrey_bogart"}]'}),
        't', "$database: finds an object by its name");
    is( $ask->(q{SELECT jsonb_array_length(triad.read('{"name": "Casablanca", "/film/film/starring": [{"/film/performance/actor": null}]}') -> '/film/film/starring')}),
        15, "$database: Casablanca has 15 actors by tree query");
    is($ask->("SELECT triad.match(\$\$MATCH ({name: 'Casablanca'})${plays}(a) RETURN count(DISTINCT a) AS n\$\$)"),
        '{"n": 15}', "$database: and by pattern");
    is( $ask->("SELECT triad.match(\$\$MATCH ({name: 'The Net'})${plays}(a), ({name: 'Speed'})${plays}(a) RETURN a.name AS n\$\$)"),
        '{"n": "Sandra Bullock"}', "$database: one actor is in both The Net and Speed");
    my $shared = sub {
        $ask->("SELECT triad.match(\$\$MATCH (f)${plays}({name: '$_[0]'}), (f)${plays}({name: '$_[1]'}) RETURN DISTINCT f.name AS n ORDER BY n\$\$) ->> 'n'");
    };
    is($shared->('Sandra Bullock', 'Keanu Reeves'), "Speed\nThe Lake House", "$database: two share two films");
    is($shared->('Oliver Hardy', 'Mel Blanc'), '', "$database: two share none");

    is($ask->(<<'SQL'), "34\n35|t\n34|0", "$database: the saved query follows plain SQL");
BEGIN;
SELECT count(*) FROM directors;
INSERT INTO triad.triple (subject, predicate, object) VALUES
  (triad.lookup('/en/casablanca_1942'), triad.lookup('starring'), triad.node('/role/new')),
  (triad.node('/role/new'), triad.lookup('actor'), triad.lookup('/en/harrison_ford'));
SELECT count(*), bool_or(id = '/en/michael_curtiz') FROM directors;
DELETE FROM triad.triple WHERE subject = triad.lookup('/role/new');
SELECT count(*), triad.verify('directors') FROM directors;
ROLLBACK;
SQL
    return;
}

check_answers('postgres');

my $dump = $node->basedir . '/dump';
$node->command_ok([ 'pg_dump', '-Fc', '-Z0', '-f', $dump, 'postgres' ], 'dumps');
$node->safe_psql('postgres', 'CREATE DATABASE restored');
$node->command_ok([ 'pg_restore', '--exit-on-error', '-d', 'restored', $dump ], 'restores');
check_answers('restored');

done_testing();
