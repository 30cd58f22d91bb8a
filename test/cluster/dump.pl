# A dump restores, in each format, to a graph that answers and behaves as the original does.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Test::More;
use TriadTest qw(start_node);

my $node = start_node();
$node->safe_psql('postgres', slurp_file('demo/films.sql') . <<'SQL');
CREATE ROLE reader;
SELECT triad.grant('reader', 'read');
SELECT triad.define('director', reverse => 'directed'), triad.define('code', key => true);
SELECT triad.replace('{"@id": "/film/alien", "year": 1980, "code": "A"}');
SELECT triad.load_rdf('_:b <note> "é"@fr, 01 ; <about> <urn:x:1> .', scope => 's');
SELECT triad.write('{"create": "unconditional", "type": ["/type/domain", "/common/topic"], "alias": "Zoo",
  "key": {"namespace": "/", "value": "zoo"}}'), triad.put_content('\x00', 'a/b');
SELECT triad.merge('/zoo2', '/zoo3') FROM triad.node('/zoo2') AS a, triad.node('/zoo3') AS b;
SELECT triad.prune_history('2000-01-01');
CREATE SCHEMA "My schema";
SELECT triad.save_query('"My schema".kept', $$
  MATCH (d)<-[:director]-()-[:role]->()-[:actor]->({@id: '/person/ford'})
  RETURN DISTINCT d, d.name AS name $$);
SELECT triad.save_query('listed', '[{"type": "Film", "year>": 1979}]', 'commit', 'member');
SQL

sub state_of {
    my ($database) = @_;
    my $relations = $node->safe_psql($database,
        "SELECT unnest(extconfig)::regclass FROM pg_extension WHERE extname = 'triad'");
    # A restore restamps triad.change, so only its counts are the same.
    my @tables = grep { !/_number$|change$/ } split /\n/, $relations;
    return $node->safe_psql(
        $database, join '',
        (map { "SELECT t::text FROM $_ AS t ORDER BY 1;" } @tables, '"My schema".kept'), <<'SQL');
SELECT sequencename, last_value FROM pg_sequences ORDER BY 1;
SELECT predicate, sum(count) FROM triad.change GROUP BY 1 ORDER BY 1;
SET ROLE reader;
SELECT * FROM triad.suggest('zo');
SELECT triad.read('[{"type": "Person", "name": null, "directed": []}]');
SELECT triad.match('MATCH (f:Film) RETURN f ORDER BY f.year');
SQL
}

my $original = state_of('postgres');
my $dump     = $node->basedir . '/dump';
my %restores = (
    plain    => [ '-Fp', [ 'psql', '-X', '-v', 'ON_ERROR_STOP=1', '-f' ] ],
    inserts  => [ '--inserts', [ 'psql', '-X', '-v', 'ON_ERROR_STOP=1', '-f' ] ],
    parallel => [ '-Fc', [ 'pg_restore', '--exit-on-error', '-j', '4' ] ]);

for my $name (sort keys %restores) {
    my ($format, $restore) = @{ $restores{$name} };
    $node->command_ok([ 'pg_dump', $format, '-f', $dump, 'postgres' ], "$name: dumps");
    $node->safe_psql('postgres', "CREATE DATABASE $name");
    $node->command_ok([ @$restore, $dump, '-d', $name ], "$name: restores");
    is(state_of($name), $original, "$name: has the same rows and answers");

    is( $node->safe_psql($name, <<'SQL'), "/film/alien\n1\n/person/lucas /person/nichols /person/scott /person/weir|0\n3\n0|f",
SELECT triad.add('{"code": "A"}');
SELECT triad.load_rdf('_:b <about> <urn:x:1> .', scope => 's');
SELECT FROM triad.add('{"@id": "/film/working_girl", "role": {"actor": {"@id": "/person/ford"}}}') \g /dev/null
SELECT string_agg(id, ' ' ORDER BY id), triad.verify('"My schema".kept') FROM "My schema".kept;
SELECT count(*) FROM triad.facts WHERE predicate IN ('note', 'about');
SELECT FROM triad.replace('{"@id": "/film/alien", "year": 1979}') \g /dev/null
SELECT triad.verify('listed'), triad.get('/query/listed') @> '{"member": [{"@id": "/film/alien"}]}';
SQL
        "$name: keys, scopes and the saved query go on working");
    my (undef, undef, $errors) = $node->psql($name, <<'SQL', on_error_stop => 0);
SELECT triad.add('{"@id": "/film/alien", "year": 1}');
DELETE FROM "My schema".kept;
SQL
    like($errors, qr/second value.*cannot change saved query/s, "$name: the rules hold");
}

done_testing();
