CREATE EXTENSION triad;
\pset format unaligned
\pset tuples_only on
\pset null NULL

-- Without a type, a key is a whole id. The columns "@id" and "@type" are no properties.
SELECT triad.load_nodes($$SELECT '/ann' AS "@id", ARRAY['Person', 'Pilot'] AS "@type", 30 AS age$$, NULL, NULL);
SELECT triad.load_links($$SELECT '/ann' AS a, 'b' AS b, n AS seats FROM generate_series(1, 2) AS n$$, 'flies', NULL, 'Plane');
SELECT triad.add('{"@id": "/ann", "motto": {"@value": "a \"b\"\n", "@language": "de"}, "scores": [2.5, true]}');
SELECT triad.load_nodes($$SELECT 'ann' AS "@id"$$, NULL, NULL);
SELECT triad.load_nodes($$SELECT '/ann' AS "@id", 1 AS n$$, 'Person', 'n');
SELECT triad.load_links($$SELECT '/ann', '/ann', 'T' AS "@type"$$, 'flies', NULL, NULL);

SELECT triad.export_rdf();
SET client_min_messages = error;
SELECT triad.export_rdf('https://example.org/') LIMIT 1;
RESET client_min_messages;
SELECT triad.export_rdf('/relative');
CREATE TABLE saved AS SELECT * FROM triad.export_graph() WITH ORDINALITY AS saved (line, place);
SELECT line FROM saved ORDER BY place;

-- The lines may come in several calls of one load, which is one write.
DROP EXTENSION triad;
CREATE EXTENSION triad;
BEGIN;
SELECT triad.begin_load();
SELECT sum(triad.load_graph(line)) = count(*) FROM (SELECT line FROM saved ORDER BY place) AS lines;
SELECT * FROM triad.end_load() WHERE triples > 0 ORDER BY property;
COMMIT;
SELECT count(*) FROM triad.write;
SELECT array(SELECT triad.export_graph()) = array(SELECT line FROM saved ORDER BY place);
DROP TABLE saved;

SELECT triad.load_graph('{"@triad": 2}');
SELECT triad.load_graph(E'{"object": "/new"}\n[]');
SELECT triad.load_graph('{"object": "/new", "colour": 1}');
SELECT triad.load_graph('{"object": "/new", "parent": "/missing"}');
SELECT triad.load_graph('{"subject": "/new", "predicate": "p"}');
SELECT triad.load_graph('{"subject": 1, "predicate": "p", "value": 1}');
SELECT triad.load_graph('{"subject": "/ann", "predicate": "age", "value": 31}');
SELECT triad.lookup('/new');

-- A saved query catches up at the end of a load, and a savepoint takes back a part of it.
SELECT triad.save_query('people', 'MATCH (p:Person) RETURN p');
BEGIN;
SELECT triad.begin_load();
SELECT triad.add('{"@id": "/bob"}', 'Person');
SAVEPOINT part;
SELECT triad.add('{"@id": "/cy"}', 'Person');
ROLLBACK TO part;
RELEASE part;
SELECT id FROM people;
SELECT * FROM triad.end_load();
COMMIT;
SELECT id FROM people ORDER BY id;
DROP TABLE people;

-- A load has both of its ends.
SELECT triad.end_load();
BEGIN;
SELECT triad.begin_load();
SELECT triad.add('{"@id": "/dee"}', 'Person');
COMMIT;
BEGIN;
SELECT triad.begin_load(), triad.begin_load();
ROLLBACK;
BEGIN;
SELECT triad.begin_load();
SAVEPOINT open;
SELECT triad.end_load();
ROLLBACK;
SELECT triad.lookup('/dee');

-- An export needs the right to read, and shows only what row security does.
CREATE ROLE regress_exporter;
GRANT USAGE ON SCHEMA triad TO regress_exporter;
SET ROLE regress_exporter;
SELECT triad.export_rdf();
SELECT triad.export_graph();
RESET ROLE;
SELECT triad.grant('regress_exporter', 'read');
ALTER TABLE triad.triple ENABLE ROW LEVEL SECURITY;
CREATE POLICY ages ON triad.triple USING (value = '30');
SET ROLE regress_exporter;
SELECT triad.export_rdf();
SELECT line FROM triad.export_graph() AS line WHERE line LIKE '%"subject"%';
SELECT triad.begin_load();
RESET ROLE;

DROP EXTENSION triad;
DROP OWNED BY regress_exporter;
DROP ROLE regress_exporter;
