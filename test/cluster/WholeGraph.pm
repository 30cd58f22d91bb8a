# A small graph that has something in each of the extension's tables, and ways to tell whether a
# copy of it is the same.
package WholeGraph;

use strict;
use warnings;

use Exporter 'import';
use PostgreSQL::Test::Utils;
use Test::More;

our @EXPORT_OK = qw(create_roles fill stored_rows answers reads is_alive);

sub create_roles {
    my ($node) = @_;
    return $node->safe_psql('postgres', 'CREATE ROLE reader LOGIN; CREATE ROLE writer LOGIN; CREATE ROLE editor');
}

# A release must be able to run this, so it uses nothing that is newer than the last.
sub fill {
    my ($node) = @_;
    create_roles($node);
    return $node->safe_psql('postgres', slurp_file('demo/films.sql') . <<'SQL');
SELECT triad.grant('reader', 'read'), triad.grant('writer', 'write');
SELECT triad.define('director', reverse => 'directed'), triad.define('code', key => true);
SELECT triad.define('premiere', 'scalar', '/type/datetime'), triad.define('length', 'scalar', '/type/float', unit => 'min');
SELECT triad.replace('{"@id": "/film/alien", "year": 1980, "code": "A", "premiere": "1979-05", "length": 117.5}');
SELECT triad.load_rdf('_:b <note> "é"@fr, 01, 1e300, true, "ẞ名前" ; <about> <urn:x:1> .', scope => 's');
SELECT triad.write('{"create": "unconditional", "type": ["/type/domain", "/common/topic"], "alias": "Zoo",
  "key": {"namespace": "/", "value": "zoo"}}');
SELECT triad.write('{"create": "unconditional", "name": "Charter", "key": {"namespace": "/", "value": "charter"},
  "permission": {"create": "unconditional", "connect": "update", "type": "/type/permission", "permits": "/user/editor"}}');
SELECT triad.merge('/zoo2', '/zoo3') FROM triad.node('/zoo2') AS a, triad.node('/zoo3') AS b;
SELECT triad.write('{"id": "/zoo2", "key": {"connect": "delete", "namespace": "/", "value": "zoo3"}}');
SELECT triad.load_links('SELECT a, (a * b) % 97 FROM generate_series(0, 96) AS a, generate_series(2, 9) AS b', 'next', 'N', 'N');
SELECT triad.prune_history('2000-01-01');
CREATE TABLE known AS SELECT triad.put_content('\x00ff', 'a/b') AS content, clock_timestamp() AS moment;
GRANT SELECT ON known TO PUBLIC;
SELECT triad.replace('{"@id": "/film/witness", "year": 1986}');
CREATE SCHEMA "My schema";
SELECT triad.save_query('"My schema".kept', $$
  MATCH (d)<-[:director]-()-[:role]->()-[:actor]->({@id: '/person/ford'})
  RETURN DISTINCT d, d.name AS name $$);
SELECT triad.save_query('listed', '[{"type": "Film", "year>": 1979}]', 'commit', 'member');
SELECT triad.save_query('later', 'Film?$filter=year lt 1980', 'queued');
SQL
}

# But for the stamps of triad.change, which a restore renews, and the counters of work.
sub stored_rows {
    my ($node, $database) = @_;
    my $tables = $node->safe_psql($database, <<'SQL');
SELECT oid::regclass::text FROM pg_class
WHERE relkind = 'r' AND relname NOT IN ('change', 'saved_work')
  AND (relnamespace = 'triad'::regnamespace OR oid IN (SELECT relation FROM triad.saved_query))
ORDER BY 1
SQL
    return $node->safe_psql($database, join('', map { "SELECT t::text FROM $_ AS t ORDER BY 1;" } split /\n/, $tables)
          . 'SELECT predicate, sum(count) FROM triad.change GROUP BY 1 ORDER BY 1');
}

# A statement for each function and view that reads.
sub reads {
    return split /\n/, <<'SQL';
SELECT triad.id(triad.lookup('/film/alien')), triad.get('/film/witness', 2)
SELECT triad.read('[{"type": "Person", "name": null, "directed": [], "creator": null, "timestamp": null}]')
SELECT triad.read('{"id": "/charter", "permission": {"permits": []}, "key": []}')
SELECT triad.read('{"id": "/film/witness", "year": null}', json_build_object('as_of_time', moment)) FROM known
SELECT triad.read('{"id": "/film/alien", "year": [{"value": null, "link": {"valid": null, "operation": null}}]}')
SELECT triad.read_page('[{"type": "Film", "name": null, "sort": "name", "limit": 2}]')
SELECT * FROM triad.suggest('zo') UNION ALL SELECT * FROM triad.suggest('w')
SELECT triad.get_content(content) FROM known
SELECT triad.match('MATCH (f:Film) RETURN f ORDER BY f.year')
SELECT * FROM triad.match_rows('MATCH (a)-[:next]->()-[:next]->()-[:next]->(a) RETURN count(*)') AS t (n bigint)
SELECT triad.subgraph('MATCH (f {year: 1977})-[r:director]->(d)'), triad.dot('MATCH (f {year: 1977})-[r:director]->(d)')
SELECT count(*) > 0 FROM triad.explain('MATCH (f:Film) RETURN f', run => true)
SELECT triad.format(triad.parse('MATCH (f:Film) RETURN f'))
SELECT triad.odata('Film?$filter=year gt 1980&$expand=director'), triad.odata('$metadata')
SELECT * FROM triad.complete('Film?$filter=y')
SELECT md5(string_agg(line, '')) FROM triad.export_rdf('https://example.org/') AS line
SELECT md5(string_agg(line, '')) FROM triad.export_graph() AS line
SELECT md5(string_agg(f::text, '' ORDER BY id)) FROM triad.facts AS f
SELECT * FROM triad.schema ORDER BY property
SELECT count(*) FROM triad.violations
SELECT query, mode, link FROM triad.saved_queries ORDER BY query
SQL
}

# Those of a role that may only read.
sub answers {
    my ($node, $database) = @_;
    return $node->safe_psql($database, join ";\n", 'SET ROLE reader', reads());
}

# Writes to the graph, and tests that the rules and the saved queries follow.
sub is_alive {
    my ($node, $database, $name) = @_;
    is($node->safe_psql($database, 'SELECT * FROM triad.check()'), '', "$name: is whole");
    is( $node->safe_psql($database, <<'SQL'), "/film/alien\n1\n/person/lucas /person/nichols /person/scott /person/weir\n6\nf",
SELECT triad.add('{"code": "A"}');
SELECT triad.load_rdf('_:b <about> <urn:x:1> .', scope => 's');
SELECT FROM triad.add('{"@id": "/film/working_girl", "role": {"actor": {"@id": "/person/ford"}}}') \g /dev/null
SELECT string_agg(id, ' ' ORDER BY id) FROM "My schema".kept;
SELECT count(*) FROM triad.facts WHERE predicate IN ('note', 'about');
SELECT FROM triad.replace('{"@id": "/film/alien", "year": 1979}') \g /dev/null
SELECT triad.get('/query/listed') @> '{"member": [{"@id": "/film/alien"}]}';
SQL
        "$name: keys, scopes and saved queries go on working");
    ok($node->poll_query_until($database, 'SELECT count(*) = 2 FROM later'), "$name: so does the queue");
    my (undef, undef, $errors) = $node->psql($database, <<'SQL', on_error_stop => 0);
SELECT triad.add('{"@id": "/film/alien", "year": 1}');
DELETE FROM "My schema".kept;
SET ROLE writer;
SELECT triad.replace('{"@id": "/charter", "name": "Mine"}');
SQL
    like($errors, qr/second value.*cannot change saved query.*permission denied to change/s, "$name: the rules hold");
    is($node->safe_psql($database, 'SELECT * FROM triad.check()'), '', "$name: is still whole");
    return;
}

1;
