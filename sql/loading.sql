CREATE EXTENSION triad;
\pset format unaligned
\pset tuples_only on
\pset null NULL

SET TimeZone = 'Asia/Tokyo';

-- Each column keeps its type.
CREATE TYPE mood AS ENUM ('calm');
CREATE DOMAIN labels AS varchar(9)[];
CREATE TABLE "Odd name" (
  id int, flag bool, small real, large float8, money numeric, label char(2), day date, moment timestamptz,
  local timestamp, clock time, zoned timetz, length interval, span int4range, doc jsonb, tags labels,
  grid int[], mood mood);
INSERT INTO "Odd name" VALUES
  (1, true, 0.1, 2, 1.50, 'ab', '2001-02-03', '2001-02-03 13:05:06.5', '2001-02-03 04:05', '21:30', '21:30+02',
   '1 day 02:00', '[1,5]', '{"a": [1]}', '{x,NULL,x}', '{{1,2},{3,4}}', 'calm');
INSERT INTO "Odd name" (id, large, day, length, span) VALUES (2, 'NaN', '0044-03-15 BC', '-1 month 1 day', '(,3)');
SELECT triad.load_nodes('"Odd name"', 'Row', 'id');
SELECT subject, predicate, value, datatype FROM triad.facts WHERE value IS NOT NULL ORDER BY id;
SELECT property FROM triad.schema WHERE cardinality = 'collection' AND source = 'syntax';
DROP TABLE "Odd name";
DROP TYPE mood, labels;

SELECT triad.load_nodes($$SELECT 1 AS id, daterange('2020-01-01', 'infinity') AS open$$, 'Open', 'id'), triad.get('/Open/1') -> 'open';

-- Loading again replaces the properties that are columns.
SELECT triad.load_nodes($$VALUES ('ann', 'Ann', 30), ('bob', 'Bob', 40)$$, 'Person', 'column1');
SELECT triad.load_nodes($$SELECT 'ann' AS column1, NULL::int AS column3$$, 'Person', 'column1');
SELECT triad.get('/Person/ann');

-- Links: parallel ones, ends that are new or unknown, and properties.
SELECT triad.load_links($$SELECT * FROM (VALUES ('ann', 'bob', 1), ('ann', 'bob', 2), ('cy', NULL, NULL)) AS t (a, b, amount)$$,
                        'paid', 'Person', 'Person');
SELECT triad.match('MATCH (a:Person)-[p:paid]->(b) RETURN a.@id AS a, p.amount AS amount, labels(b) AS b ORDER BY a, amount');

-- Mistakes
SELECT triad.load_nodes('missing', 'T', 'id');
SELECT triad.load_nodes('SELECT 1 AS id', 'T', 'key');
SELECT triad.load_nodes('SELECT NULL::int AS id', 'T', 'id');
SELECT triad.load_nodes('SELECT 1 AS id, n FROM generate_series(1, 2) AS n', 'T', 'id');
SELECT triad.load_nodes($$SELECT 1 AS id, 'infinity'::date AS day$$, 'T', 'id');
SELECT triad.load_nodes('SELECT 1 AS id; SELECT 2', 'T', 'id');
SELECT triad.load_nodes('DELETE FROM triad.triple RETURNING id', 'T', 'id');
SELECT triad.load_links('SELECT 1', 'to', 'T', 'T');
SELECT triad.lookup('/class/T');

-- RDF
SELECT triad.load_rdf($$
  @prefix : <http://example.org/> .
  @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
  :dune a :Novel ; :heading "Dune"@en, "Duna"@pt ; :sheets 0412 ; :issued "1965-08"^^xsd:gYearMonth ;
        :author <people/herbert>, <people/herbert> .
$$, base => 'http://example.org/');
SELECT predicate, object, value, datatype, lang FROM triad.facts WHERE subject LIKE 'http%' ORDER BY id;
SELECT triad.match('MATCH (n:Novel) WHERE n.sheets > 400 AND n.issued < date("1966") RETURN n.heading, n.sheets');
SELECT triad.load_rdf(E'</en/a> <name> "A" </g> .\n</en/a> <type> </film/film> .\n', 'nquads');
SELECT triad.load_rdf(E'</en/a> <name> "A" .\n', 'ntriples');
SELECT triad.get('/en/a'), (SELECT count(*) FROM triad.facts WHERE subject = '/en/a');
SELECT triad.load_rdf('</en/b> <name> "B" . </en/a> <name> "Other" .');
SELECT triad.load_rdf(E'</en/b> <name> "B" .\n</en/c> <name> .');
SELECT triad.load_rdf('<b> <name> "B" .');
SELECT triad.load_rdf('', 'rdfxml');
SELECT triad.lookup('/en/b');

-- rdfs:label is shown for an object that has no name.
SELECT triad.load_rdf($$
  @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
  </en/shelf> <holds> </en/a>, </en/nameless> .
  </en/a> rdfs:label "Label of A" .
  </en/nameless> rdfs:label "Label" . $$);
SELECT triad.read('{"id": "/en/shelf", "holds": []}');

-- A load works in batches within a small memory limit, is judged as a whole, and leaves statistics.
SET triad.memory_limit = '2MB';
SET triad.infer = 'strict';
SELECT triad.load_rdf(string_agg(format('</n/%s> <late> %s .', n % 9999, n), ' ')) FROM generate_series(1, 10000) AS n;
SELECT triad.load_nodes('SELECT n, n * n AS square FROM generate_series(1, 5000) AS n', 'Number', 'n');
SELECT cardinality FROM triad.schema WHERE property = 'late';
SELECT reltuples::bigint = (SELECT count(*) FROM triad.triple) FROM pg_class WHERE oid = 'triad.triple'::regclass;

DROP EXTENSION triad;
