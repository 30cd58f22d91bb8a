# An export, imported into an empty graph, gives the same graph.
use strict;
use warnings;

use Isomorphism qw(are_isomorphic);
use PostgreSQL::Test::Utils;
use Test::More;
use TriadCommand qw(empty_graph triad imports saved_file);
use TriadTest qw(start_node);

my $node = start_node();
empty_graph($node);
$node->safe_psql('postgres', <<'SQL');
SET client_min_messages = error;
SELECT triad.grant('plain', 'admin');
SET ROLE plain;
SELECT triad.define('isbn', key => true), triad.define('weight', value_type => '/type/float', unit => 'kg'),
       triad.define('author', 'collection', reverse => 'wrote', from_types => '{Book}', to_types => '{Person}'),
       triad.define('spouse', 'scalar', undirected => true, loops => false), triad.define('unused', 'collection');
SELECT triad.add($$[
  {"@id": "/ann", "@type": "Person", "name": "Ann", "spouse": {"@id": "/bob", "@type": "Person"}},
  {"@id": "/dune", "@type": ["Book", "/odd/Type"], "isbn": "007", "weight": 0.5, "none": [],
   "title": [{"@value": "Dune", "@language": "en"}, {"@value": "Duna", "@language": "pt"}],
   "tags": ["z", "a", "z", "line\nbreak \"quoted\" \\ \u00e9\ud83d\ude00"], "big": 12345678901234567890.10,
   "author": [{"@id": "/bob", "@link": {"share": 0.7, "deal": {"year": 1965}}}, {"@id": "/ann"}],
   "edition": [{"number": 2, "printer": {"city": "Ulm"}}, {"number": 1}], "grid": [[1, 2], [3]]},
  {"@type": "Book", "title": "Without an id", "mood": "calm"}, {"@id": "/a key$002Fwith <signs>", "mood": "odd"}]$$);
SELECT triad.load_links($$VALUES ('a', 'b', 1), ('a', 'b', 1), ('a', NULL, 2)$$, 'paid', 'Account', 'Account');
SELECT triad.load_nodes($$SELECT 1 AS n, date '2001-02-03' AS day, interval '2 h' AS length, int4range(1, 5) AS span,
  '{"a": [1]}'::jsonb AS doc, 2::float8 AS real, 1.50 AS exact, true AS flag$$, 'Row', 'n');
SELECT triad.load_rdf('<http://example.org/s> <http://example.org/p> [ <http://example.org/q> 007, "x"^^<http://example.org/t> ] .');
INSERT INTO triad.triple (subject, predicate, object)
SELECT triad.node('/ann'), triad.predicate('doubts'), min(id) FROM triad.triple WHERE predicate = triad.lookup('share');
SELECT triad.add('{"@id": "/dune", "flaw": [1, 2]}'), triad.node('/lonely');
SELECT triad.define('flaw', 'scalar', on_conflict => 'warn');
SELECT triad.write('[{"create": "unconditional", "type": "/type/domain", "key": {"namespace": "/", "value": "zoo"},
  "/type/namespace/unique": true, "types": {"create": "unconditional", "key": {"namespace": "/class", "value": "Ape"},
                                            "extends": "Person", "default_property": "mood"}},
  {"id": "/ann", "key": [{"connect": "insert", "namespace": "/zoo", "value": "keeper"}], "/common/topic/alias": {"connect": "insert", "value": "A"},
   "permission": {"create": "unconditional", "connect": "update", "type": "/type/permission", "permits": "/user/postgres"}},
  {"id": "/property/wrote", "/type/property/expected_type": {"connect": "update", "id": "Book"}}]');
SELECT triad.merge('/lonely', other) FROM triad.add('{}') AS other, triad.put_content(decode(repeat('00ff10', 400000), 'hex'), 'image/png');
SELECT count(*) FROM triad.add((SELECT jsonb_agg(jsonb_build_object('serial', n, 'part', jsonb_build_object('of', n)))
                                FROM generate_series(1, 6000) AS n));
SQL

# It reads the tables, and names a triple by what it says, since numbers differ between databases.
sub contents {
    return $node->safe_psql('postgres', <<'SQL');
CREATE FUNCTION pg_temp.named(element bigint) RETURNS text LANGUAGE plpgsql AS $$ BEGIN
  RETURN coalesce((SELECT (pg_temp.named(subject), triad.id(predicate), pg_temp.named(object), value)::text
                   FROM triad.triple WHERE id = element), triad.id(element));
END $$;
SELECT pg_temp.named(subject), triad.id(predicate), pg_temp.named(object), value, datatype, lang, index, reverse_index,
       rank() OVER (PARTITION BY subject, predicate ORDER BY id)
FROM triad.triple ORDER BY 1, 2, 9;
SELECT triad.id(number), origin = 'b', pg_temp.named(parent) FROM triad.object ORDER BY 1;
SELECT triad.id(number) FROM triad.type ORDER BY 1;
SELECT triad.id(object), triad.id(namespace), value FROM triad.key ORDER BY 1, number;
SELECT triad.id(subject), predicate, triad.id(object), value, datatype FROM triad.schema_link ORDER BY 1, 2, 3;
SELECT triad.id(object), md5(bytes) FROM triad.content;
SELECT * FROM triad.schema ORDER BY 1;
SELECT * FROM triad.violations;
SELECT triad.match('MATCH (b:Book) RETURN b.@id');
SQL
}

my $original = contents();
my $file     = saved_file('graph.jsonl.gz', 'an earlier export');
is(triad('export', '-o', $file)->{exit}, 0, 'exports');
like(slurp_file($file), qr/^\x1F\x8B/, 'with gzip, as the name asks');
my $rdf   = triad(qw(export --format ntriples));
my $based = triad(qw(export --format ntriples --base https://example.org/));

empty_graph($node);
like(triad('import', $file)->{err}, qr/permission denied to change a permission/, 'only an administrator imports permissions');
$node->safe_psql('postgres', q{SELECT triad.grant('plain', 'admin')});
imports($file);
is_deeply([ split /\n/, contents() ], [ split /\n/, $original ], 'JSON Lines keeps everything');
like(triad('import', '-', \'{"@triad": 1}')->{err}, qr/the graph is not empty/, 'and tells where it could repeat triples');

# The repeats are a payment and a tag. On links are three amounts, a share and a deal, and a doubt names one.
like($rdf->{err}, qr/2 parallel links and repeated values, 6 properties of links/, 'N-Triples counts what it leaves out');
like($rdf->{out}, qr/^\Q$_\E \.$/m, "and has $_")
  for '</dune> </property/title> "Duna"@pt', '</Account/a> </property/paid> </Account/b>',
  '</dune> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> </class/Book>',
  '</Row/1> </property/day> "2001-02-03"^^<http://www.w3.org/2001/XMLSchema#date>';
is($based->{out}, $rdf->{out} =~ s{</}{<https://example.org/}gr, 'a base makes the paths absolute');

empty_graph($node);
imports('-', \$rdf->{out});
ok(are_isomorphic(triad(qw(export --format ntriples))->{out}, $rdf->{out}), 'N-Triples gives the same plain triples');
is($node->safe_psql('postgres', q{SELECT triad.match('MATCH (b:Book {isbn: "007"})-[:author]->(p {name: "Ann"}) RETURN b.weight AS w')}),
    '{"w": 0.5}', 'which mean the same');

my $kept = slurp_file($file);
is(triad('export', qw(--format ntriples --base nonsense -o), $file)->{exit}, 2, 'an export that fails');
ok(slurp_file($file) eq $kept, 'leaves the earlier one');
is(triad(qw(export -o /nonexistent/graph.jsonl))->{exit}, 3, 'a file that cannot be written is told');

done_testing();
