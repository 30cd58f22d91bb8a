CREATE EXTENSION triad;
\pset format unaligned
\pset tuples_only on
\pset null NULL
SET client_min_messages = warning;
-- The worker has a test of its own, and is held back here.
ALTER DATABASE :DBNAME SET triad.queue_delay = '1h';

CREATE FUNCTION link(subject text, property text, object text) RETURNS void LANGUAGE sql AS $$
  INSERT INTO triad.triple (subject, predicate, object)
  VALUES (triad.node(subject), triad.predicate(property), triad.node(object)) $$;
SELECT count(*) FROM triad.add('[
  {"@id": "/ann", "name": "Ann", "age": 60, "child": [{"@id": "/bob", "name": "Bob", "age": 35, "child": [{"@id": "/cy", "name": "Cy", "age": 5}]}]},
  {"@id": "/dee", "name": "Dee", "age": 2}]', 'Person');

-- Paths of any length, tree queries and OData requests
SELECT triad.save_query('kin', $$MATCH p = ANY SHORTEST ({name: 'Ann'})-[:child]->+(d) RETURN d, length(p) AS generation$$);
SELECT triad.save_query('trees', '[{"type": "Person", "name": null, "child": [{"name": null, "child": []}]}]');
SELECT triad.save_query('entities', 'Person?$filter=age gt 50&$select=name&$expand=child($select=age)');
SELECT link('/cy', 'child', '/dee'), triad.replace('{"@id": "/bob", "name": "Rob", "age": 36}');
SELECT id, generation FROM kin ORDER BY id;
SELECT id, result FROM trees;
SELECT id, result FROM entities;
DELETE FROM triad.triple WHERE subject = triad.lookup('/bob') AND predicate = triad.lookup('child');
SELECT id, generation FROM kin ORDER BY id;
SELECT result FROM trees;
DROP TABLE kin, trees, entities;

-- The three modes
SELECT triad.save_query('in_' || mode, 'MATCH (p:Person) WHERE p.age < 18 RETURN p', mode)
FROM unnest(ARRAY['immediate', 'commit', 'queued']) AS mode;
PREPARE state AS SELECT string_agg(format('%s %s+%s', mode, rows, waiting), ', ' ORDER BY name) FROM triad.saved_queries;
BEGIN;
SELECT triad.add('{"@id": "/eve", "age": 1}', 'Person');
EXECUTE state;
COMMIT;
EXECUTE state;
SELECT triad.flush();
EXECUTE state;
-- A flush that is rolled back is made again.
BEGIN;
SELECT triad.delete('/eve');
SAVEPOINT s;
SELECT triad.flush();
EXECUTE state;
ROLLBACK TO s;
COMMIT;
EXECUTE state;
SELECT triad.flush();
EXECUTE state;
DROP TABLE in_immediate, in_commit, in_queued;

-- Results as links, and queries over them
SELECT triad.save_query('parents', 'MATCH (p)-[:child]->() RETURN p', link => 'member');
SELECT triad.save_query('old_parents', $$
  MATCH ({@id: '/query/parents'})-[:member]->(p) WHERE p.age > 30 RETURN p$$, 'commit', 'member');
SELECT link('/bob', 'child', '/cy');
SELECT triad.get('/query/parents') -> 'member', triad.get('/query/old_parents') -> 'member';
-- They cannot be changed by hand for long.
DELETE FROM triad.triple WHERE subject = triad.lookup('/query/parents');
SELECT link('/query/parents', 'member', '/dee');
SELECT string_agg(object, ' ' ORDER BY object) FROM triad.facts WHERE subject = '/query/parents';
SELECT triad.delete('/query/parents');
SELECT triad.define('member', undirected => true);
SELECT triad.save_query('itself', 'MATCH ()-[:member]->(p) RETURN p', link => 'member');
SELECT triad.save_query('by_age', 'MATCH (p:Person) RETURN p', link => 'age');
SELECT triad.drop_query('parents');
SELECT count(*), triad.get('/query/parents') FROM old_parents;
SELECT triad.save_query('parents', $$MATCH ({@id: '/query/old_parents'})-[:member]->(p) RETURN p$$, link => 'member');
DROP TABLE old_parents;

-- The counters. A triple that decides an OR has no other branch walked or evaluated, and one that no query
-- uses leads to nothing.
SELECT triad.save_query('either', $$MATCH (p) WHERE (p)-[:child]->()-[:child]->({name: 'Cy'}) OR (p)-[:won]->() RETURN p$$);
PREPARE work AS SELECT rounds, members, steps, evaluations, rows_written, refreshes FROM triad.saved_queries;
EXECUTE work;
SELECT link('/dee', 'won', '/prize');
EXECUTE work;
SELECT link('/dee', 'likes', '/ann');
EXECUTE work;
-- So much changes that a fresh run is cheaper.
INSERT INTO triad.triple (subject, predicate, object)
SELECT triad.node('/winner/' || n), triad.lookup('won'), triad.lookup('/prize') FROM generate_series(1, 300) AS n;
EXECUTE work;

-- A trigger that keeps feeding its own query
CREATE FUNCTION feed() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  PERFORM public.link(NEW.id || 'x', 'won', '/prize');
  RETURN NULL;
END $$;
CREATE TRIGGER feed AFTER INSERT ON either FOR EACH ROW EXECUTE FUNCTION feed();
\set SHOW_CONTEXT never
SELECT link('/x', 'won', '/prize');
DROP TABLE either;

-- Queries that share a link property are no cycle if ids tell them apart, even ids that name nothing yet.
SELECT triad.save_query('second', $$MATCH ({@id: '/query/first'})-[:lists]->(p) RETURN p$$, link => 'lists');
SELECT triad.save_query('first', 'MATCH (p:Person) LET alias = p RETURN alias', link => 'lists') > 0 AS has_rows;
SELECT triad.save_query('third', $$MATCH (q {@id: '/query/second'})-[:lists]->(p) RETURN q, -count(p) AS debt$$,
                        link => 'lists');
SELECT pg_typeof(debt), debt = -(SELECT count(*) FROM first) AS agrees FROM third;
DROP TABLE third, second, first;

-- What depends on other members, on the clock, or on a choice among equals
SELECT triad.save_query('no', 'MATCH (p:Person) KEEP TOP 1 (p) BY p.age RETURN p');
SELECT triad.save_query('no', 'MATCH (p:Person) LET all = sum(p.age) PER () RETURN p, all');
SELECT triad.save_query('no', 'MATCH p = ANY SHORTEST (a:Person)-[:child]->+() RETURN a, nodes(p)');
SELECT triad.save_query('no', 'MATCH (p:Person) RETURN p UNION MATCH (p)-[:child]->() RETURN p');
SELECT triad.save_query('no', 'MATCH (p:Person) LET here = {timezone: "UTC"} RETURN p, datetime(here) AS now');
SELECT triad.save_query('no', 'MATCH ACYCLIC (a:Person)-[:child]->{1,2}(c)-[:child]->{0,1}(b) RETURN c, a');
SELECT triad.save_query('no', '[{"type": "Person", "limit": 3}]');
SELECT triad.save_query('no', 'Person?$top=3');
SELECT triad.save_query('no', 'Person?$expand=*');
SELECT triad.save_query('no', 'Person?$filter=born lt now()');
SELECT triad.save_query('no', 'Person?$filter=child/age eq 3');

ALTER DATABASE :DBNAME RESET triad.queue_delay;
DROP FUNCTION link, feed;
DROP EXTENSION triad;
