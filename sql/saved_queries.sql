CREATE EXTENSION triad;
\pset format unaligned
\pset tuples_only on
\pset null NULL

CREATE FUNCTION link(subject text, property text, object text) RETURNS void LANGUAGE sql AS $$
  INSERT INTO triad.triple (subject, predicate, object)
  VALUES (triad.node(subject), triad.predicate(property), triad.node(object)) $$;
CREATE FUNCTION members(saved regclass, OUT ids text) LANGUAGE plpgsql AS $$
BEGIN
  ASSERT triad.verify(saved::text) = 0;
  EXECUTE format('SELECT string_agg(id, '' '' ORDER BY id) FROM %s', saved) INTO ids;
END $$;

SELECT count(*) FROM triad.add('[
  {"@id": "/mit", "@type": "University", "alumnus": [{"@id": "/feynman", "won": [{"@id": "/physics", "name": "Physics"}]}]},
  {"@id": "/eth", "@type": "University", "alumnus": [{"@id": "/einstein"}]},
  {"@id": "/old", "@type": "University", "alumnus": [{"@id": "/feynman"}], "closed_by": {"@id": "/king"}}]');
SELECT triad.save_query('schools', $$
  MATCH (u:University)
  WHERE (u)-[:alumnus]->()-[:won]->({name: 'Physics'}) AND NOT (u)-[:closed_by]->()
  RETURN u $$);
SELECT members('schools');

-- Each kind of statement changes the table at once.
SELECT link('/einstein', 'won', '/physics');
SELECT members('schools');
DELETE FROM triad.triple WHERE predicate = triad.lookup('closed_by');
SELECT members('schools');
UPDATE triad.triple SET value = '"physics"' WHERE value = '"Physics"';
SELECT members('schools');
MERGE INTO triad.triple USING (VALUES ('"physics"'::jsonb)) AS old (value) ON triple.value = old.value
  WHEN MATCHED THEN UPDATE SET value = '"Physics"';
SELECT members('schools');
BEGIN;
SAVEPOINT before;
DELETE FROM triad.triple WHERE triad.lookup('/feynman') IN (subject, object);
SELECT members('schools');
ROLLBACK TO before;
SELECT triad.delete('/eth');
SELECT members('schools');
ROLLBACK;
SELECT triad.load_rdf('</new> <type> </class/University> ; <alumnus> [ <won> </physics> ] .');
SELECT members('schools');

-- Only rows that differ are written.
SELECT ctid AS place FROM schools WHERE id = '/mit' \gset
SELECT link('/mit', 'alumnus', '/einstein');
SELECT ctid = :'place' FROM schools WHERE id = '/mit';

-- Columns are typed where their type is fixed, and equal rows are kept.
SELECT triad.define('founded', value_type => '/type/int');
SELECT triad.save_query('sizes', $$
  MATCH (u:University)-[:alumnus]->(p) RETURN u, count(p) AS alumni, u.founded, u.seat AS seat, toUpper(u.@id) AS shout $$);
SELECT attname, atttypid::regtype FROM pg_attribute WHERE attrelid = 'sizes'::regclass AND attnum > 0 ORDER BY attnum;
SELECT triad.save_query('repeats', 'MATCH (u)-[:alumnus]->() RETURN u');
SELECT members('repeats');

-- A column that comes to hold a part follows that part.
SELECT triad.add('{"@id": "/mit", "founded": 1861, "seat": {"city": "Boston"}}');
UPDATE triad.triple SET value = '"Cambridge"' WHERE value = '"Boston"';
SELECT id, alumni, "u.founded", seat, shout FROM sizes WHERE id IN ('/eth', '/mit') ORDER BY id;

-- A change of schema is followed, or refused with the query's name.
SELECT triad.define('seat', 'collection');
SELECT seat FROM sizes WHERE id = '/mit';
SELECT triad.define('founded', value_type => '/type/float');
SELECT triad.save_query('kings', $$MATCH (k)-[:rules]->() WHERE k.title = 'king' RETURN k$$);
SELECT triad.load_rdf('</king> <title> "king" ; <rules> </land> . </land> <title> "king" .');
SELECT triad.load_rdf('</king> <title> "duke" .');
SELECT triad.define('title', 'collection');
SELECT members('kings');
SELECT triad.define('rules', undirected => true);
SELECT members('kings');

-- An id means whichever object has it.
SELECT triad.save_query('fans', $$MATCH (f)-[:likes]->({@id: '/star'}) RETURN f$$);
SELECT link('/a', 'likes', '/star');
SELECT triad.drop_query('kings'), triad.drop_query('sizes');
SELECT members('fans');
SELECT triad.delete('/star');
SELECT link('/b', 'likes', '/star');
SELECT members('fans');

-- An object that is made and taken back leaves nothing behind.
SELECT triad.save_query('late', $$MATCH (f)-[:likes]->({@id: '/late'}) RETURN f$$);
BEGIN;
SELECT triad.node('/late') > 0;
ROLLBACK;
SELECT link('/a', 'likes', '/late');
SELECT members('late');
DROP TABLE late;

-- A row that changes is updated in place.
SELECT triad.save_query('sizes', 'MATCH (u:University) RETURN u, u.founded AS founded');
CREATE UNIQUE INDEX ON sizes (id);
CREATE TABLE note (id text REFERENCES sizes (id) ON DELETE CASCADE);
INSERT INTO note VALUES ('/mit');
SELECT triad.replace('{"@id": "/mit", "founded": 1865}');
SELECT id, founded FROM note JOIN sizes USING (id);
DROP TABLE note, sizes;

-- A member needs no triple at all.
SELECT triad.save_query('idle', $$MATCH (n) WHERE n.@id STARTS WITH '/x/' AND NOT (n)-[:likes]->() RETURN n$$);
SELECT triad.node('/x/1') > 0, triad.node('/x/2') > 0, link('/x/3', 'likes', '/star');
SELECT members('idle');
SELECT triad.delete('/x/1');
SELECT members('idle');

-- A write too large to list has every query computed anew.
SET triad.memory_limit = '1MB';
INSERT INTO triad.triple (subject, predicate, object)
SELECT triad.node('/fan/' || n), triad.lookup('likes'), triad.lookup('/star') FROM generate_series(1, 1500) AS n;
RESET triad.memory_limit;
SELECT count(*), triad.verify('fans') FROM fans;

-- The table is the user's to index, rename and drop, but not to write.
INSERT INTO fans VALUES (1, '/forged');
TRUNCATE fans;
CREATE SCHEMA "Odd";
ALTER TABLE schools SET SCHEMA "Odd";
ALTER TABLE "Odd".schools RENAME TO "a""b";
CREATE INDEX ON "Odd"."a""b" (id);
CREATE INDEX ON "Odd"."a""b" (node DESC);
DROP INDEX "Odd".schools_node_idx;
SELECT link('/new', 'closed_by', '/king');
CREATE INDEX ON "Odd"."a""b" (node);
SELECT link('/new', 'closed_by', '/king');
SELECT members('"Odd"."a""b"');
SELECT name, mode FROM triad.saved_queries ORDER BY name;
DROP SCHEMA "Odd" CASCADE;
DROP TABLE idle;
SELECT relation FROM triad.saved_query ORDER BY relation::text;

-- verify finds a difference, and refresh mends it.
ALTER TABLE fans DISABLE TRIGGER read_only;
UPDATE fans SET id = '/forged' WHERE id = '/b';
SELECT triad.verify('fans');
SELECT triad.refresh('fans');
SELECT triad.verify('fans');

TRUNCATE triad.triple;
SELECT members('fans'), members('repeats');

-- Mistakes
SELECT triad.save_query('fans', 'MATCH (u:University) RETURN u');
SELECT triad.save_query('top', 'MATCH (u:University) RETURN u LIMIT 3');
SELECT triad.save_query('pg_temp.top', 'MATCH (u:University) RETURN u');
SELECT triad.save_query('top', 'MATCH (u:University) RETURN u', 'eventually');
SELECT triad.save_query('a b', 'MATCH (u:University) RETURN u');
SELECT triad.drop_query('pg_class');

DROP FUNCTION link, members;

DROP EXTENSION triad;

-- The tables outlive the extension, as plain ones.
INSERT INTO repeats VALUES (1, '/free');
DROP TABLE fans, repeats;
