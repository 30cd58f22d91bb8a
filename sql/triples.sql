CREATE EXTENSION triad;
\pset format unaligned
\pset tuples_only on
\pset null NULL

-- Ids
SELECT triad.lookup('/en/dune') IS NULL, triad.id(triad.node('/en/dune')), triad.node('/en/dune') = triad.lookup('/en/dune');
SELECT triad.id(triad.node(id)) FROM unnest('{/, urn:isbn:1, /a$002fb, #9202a8c04000641f8000000000abcdef}'::text[]) AS id;
SELECT triad.id(triad.predicate(name)) FROM unnest('{title, name, type, /film/film/cast}'::text[]) AS name;
SELECT triad.id(triad.lookup('cast')), triad.lookup('not an id'), triad.id(-1), triad.id(99999998);
SELECT triad.node('dune');
SELECT triad.node('/type/link/1');

-- Every kind of statement is held to the rules.
SELECT triad.define('title', 'scalar');
SELECT triad.node('/a') AS a, triad.node('/b') AS b, triad.predicate('title') AS title, triad.predicate('to') AS to \gset
INSERT INTO triad.triple (subject, predicate, value) VALUES (:a, :title, '"A"'), (:b, :title, '"B"');
\set VERBOSITY terse
INSERT INTO triad.triple (subject, predicate, value) VALUES (:a, :title, '"a"');
UPDATE triad.triple SET subject = :a;
MERGE INTO triad.triple USING (VALUES (1)) AS once ON false
  WHEN NOT MATCHED THEN INSERT (subject, predicate, value) VALUES (:a, :title, '"M"');
\set copy 'COPY triad.triple (subject, predicate, value) FROM PROGRAM ''echo ' :a ',' :title ',1'' (FORMAT csv)'
:copy;
-- So are the first triples of a new object, whichever statement of the write has them.
CREATE FUNCTION titled(id text) RETURNS bigint LANGUAGE sql AS $$
  INSERT INTO triad.triple (subject, predicate, value)
  VALUES (triad.node(id), triad.predicate('title'), '"inner"') RETURNING subject $$;
INSERT INTO triad.triple (subject, predicate, value) VALUES (triad.node('/new'), :title, '1'), (triad.node('/new'), :title, '2');
INSERT INTO triad.triple (subject, predicate, value) VALUES (titled('/new'), :title, '1');
INSERT INTO triad.triple (subject, predicate, value) SELECT triad.node('/new'), :title, '1' RETURNING titled('/new');
\set VERBOSITY sqlstate
INSERT INTO triad.triple (subject, predicate, value) VALUES (triad.node('/new'), :title, to_jsonb(triad.delete('/new')));
DROP FUNCTION titled;
\set VERBOSITY default
-- It is the state after the statement that counts, and each language has one value.
UPDATE triad.triple SET subject = :a + :b - subject;
WITH gone AS (DELETE FROM triad.triple WHERE subject = :a)
INSERT INTO triad.triple (subject, predicate, value) VALUES (:a, :title, '"C"');
INSERT INTO triad.triple (subject, predicate, value, lang) VALUES (:a, :title, '"Cé"', 'fr');
INSERT INTO triad.triple (subject, predicate, value, lang) VALUES (:a, :title, '"See"', 'EN');
SELECT subject, predicate, value, lang FROM triad.facts ORDER BY id;

-- History has each retracted row, and each write has a record.
SELECT triad.id(subject), value, operation, retracting_write > write FROM triad.history ORDER BY id, write;
SELECT count(*), bool_and(role = current_user AND at <= clock_timestamp())
FROM triad.triple JOIN triad.write ON write.id = triple.write;

-- A triple can be a subject or an object, and takes those about it along.
INSERT INTO triad.triple (subject, predicate, object) VALUES (:a, :to, :b) RETURNING id AS link \gset
INSERT INTO triad.triple (subject, predicate, value) VALUES (:link, triad.predicate('since'), '2001') RETURNING id AS since \gset
INSERT INTO triad.triple (subject, predicate, object) VALUES (:b, triad.predicate('doubts'), :since);
SELECT triad.lookup(triad.id(:link)) = :link, triad.get('/a') -> 'to';
DELETE FROM triad.triple WHERE id = :link;
SELECT count(*) FROM triad.facts WHERE predicate <> 'title';

-- Types
INSERT INTO triad.triple (subject, predicate, object)
VALUES (:a, triad.predicate('/type/object/type'), triad.node('/class/Book'));
SELECT triad.get('/a') -> '@type';

-- Rows that make no sense
INSERT INTO triad.triple (subject, predicate, object) VALUES (:a, :to, 99999998);
INSERT INTO triad.triple (subject, predicate, object) VALUES (:link, :to, :b);
\set VERBOSITY sqlstate
INSERT INTO triad.triple (subject, predicate, object) VALUES (:a, 99999998, :b);
INSERT INTO triad.triple (subject, predicate, object) VALUES (:a, :to, 0);
INSERT INTO triad.triple (subject, predicate, object) VALUES (0, 0, -1);
INSERT INTO triad.triple (subject, predicate, object) VALUES (:a, :to, 9223372036854775807);
\set VERBOSITY terse
INSERT INTO triad.triple (subject, predicate, object) VALUES (triad.lookup('/nobody'), :to, :b);
INSERT INTO triad.triple (subject, predicate) VALUES (:a, :to);
INSERT INTO triad.triple (subject, predicate, object, lang) VALUES (:a, :to, :b, 'en');
INSERT INTO triad.triple (subject, predicate, value, lang) VALUES (:b, :title, '1', 'en');
INSERT INTO triad.triple (subject, predicate, value, datatype) VALUES (:b, :title, '"x"', 'date');
INSERT INTO triad.triple (subject, predicate, value) VALUES (:a, triad.predicate('/type/object/type'), '"Book"');
INSERT INTO triad.triple (id, subject, predicate, object) VALUES (99999999, :a, :to, :b);
UPDATE triad.triple SET id = id + 2;
UPDATE triad.triple SET write = 0;
\set VERBOSITY default

-- A failure that is caught inside a statement leaves that statement whole.
CREATE FUNCTION try_title(title text) RETURNS jsonb LANGUAGE plpgsql AS $$
BEGIN
  PERFORM triad.add(json_build_object('@id', '/a', 'title', title));
  RETURN '"accepted"';
EXCEPTION WHEN check_violation THEN
  RETURN '"refused"';
END $$;
INSERT INTO triad.triple (subject, predicate, value)
SELECT :b, triad.predicate('tried'), try_title(title) FROM unnest('{D, C}'::text[]) AS title;
SELECT value, write IN (SELECT id FROM triad.write) FROM triad.triple WHERE predicate = triad.lookup('tried') ORDER BY id;
DROP FUNCTION try_title;

-- The counts that guide the search are exact, through savepoints too.
BEGIN;
INSERT INTO triad.triple (subject, predicate, object) VALUES (:a, :to, :b);
SAVEPOINT before;
DELETE FROM triad.triple;
ROLLBACK TO before;
SAVEPOINT before;
INSERT INTO triad.triple (subject, predicate, object) VALUES (:b, :to, :a);
RELEASE before;
COMMIT;
SELECT triad.property_name(predicate), sum(count), (SELECT count(*) FROM triad.triple WHERE predicate = change.predicate)
FROM triad.change GROUP BY predicate ORDER BY predicate;

-- TRUNCATE goes into history, and leaves objects and the schema.
SELECT (SELECT count(*) FROM triad.triple) + (SELECT count(*) FROM triad.history) AS rows \gset
TRUNCATE triad.triple;
SELECT count(*) = :rows, triad.get('/a'), (SELECT sum(count) FROM triad.change) FROM triad.history;

-- Every table and sequence is dumped.
SELECT count(*), count(*) FILTER (WHERE pg_class.oid = ANY (extconfig))
FROM pg_class, pg_extension
WHERE extname = 'triad' AND relnamespace = extnamespace AND relkind IN ('r', 'S');

DROP EXTENSION triad;
