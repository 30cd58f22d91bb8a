CREATE EXTENSION triad;
\pset format unaligned
\pset tuples_only on
\pset null NULL

-- Malformed input says where, and stores nothing.
SELECT triad.add(E'[{"@id": "/a", "n": 1},\n {"n": 1,}]');
\echo :LAST_ERROR_SQLSTATE
SELECT triad.read('{"name": nul}');
SELECT triad.match(E'MATCH (é)-[:x]->(b)\nWHERE é.n = = 1 RETURN b');
\echo :LAST_ERROR_SQLSTATE

SELECT repeat('[', 100000) AS brackets \gset
SELECT triad.add(:'brackets');
\echo :LAST_ERROR_SQLSTATE
SELECT triad.read(:'brackets');
SELECT triad.match('RETURN ' || :'brackets');
SELECT triad.match('MATCH ' || repeat('(', 100000));
SELECT triad.load_rdf('</a> <p> ' || repeat('[ <p> ', 100000));
SELECT triad.add((repeat('{"a": ', 300) || '1' || repeat('}', 300))::jsonb);
SELECT count(*) FROM triad.object WHERE number >= 65536;

-- The deepest that is allowed works.
SELECT repeat('{"a": ', 199) || '{"b": 1}' || repeat('}', 199) AS deep \gset
SELECT triad.get(triad.add(:'deep')) - '@id' = :'deep';

SELECT triad.match('RETURN 1' || repeat(' ', 1048576));
SELECT triad.add(json_build_object('n', repeat('x', 67108865)));

-- Each limit, at each door.
CREATE FUNCTION refusal(statement text, argument text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE statement USING argument;
  RETURN 'none';
EXCEPTION WHEN OTHERS THEN
  RETURN SQLSTATE;
END $$;
SELECT door, refusal(format('SELECT triad.%s', door), query || repeat(' ', 1048576))
FROM (VALUES ('read($1)', '{}'), ('read_page($1)', '[{}]'), ('write($1)', '[]'), ('odata($1)', 'T'), ('parse($1)', 'RETURN 1'),
             ('complete($1)', 'T'), ('save_query(''long'', $1)', 'MATCH (n:T) RETURN n')) AS doors (door, query);
SELECT door, refusal(format('SELECT triad.%s', door), opening || repeat(level, 201))
FROM (VALUES ('write($1)', '', '{"a": '), ('odata($1)', 'T?$filter=', '('), ('parse($1)', 'RETURN ', 'NOT '),
             ('load_graph($1)', '', '['), ('node($1)', '', '/a')) AS doors (door, opening, level);
SELECT door, refusal(door, repeat('x', 67108865))
FROM unnest(ARRAY[
  $$INSERT INTO triad.triple (subject, predicate, value) VALUES (triad.node('/a'), triad.predicate('n'), to_jsonb($1))$$,
  $$SELECT triad.load_rdf('</a> <n> "' || $1 || '" .')$$,
  $$SELECT triad.load_nodes('SELECT 1 AS k, repeat(''x'', 67108865) AS n', 'T', 'k')$$,
  $$SELECT triad.put_content(convert_to($1, 'UTF8'), 'a/b')$$]) AS door;
DROP FUNCTION refusal;

-- Memory
SET triad.memory_limit = '1MB';
SELECT triad.match('UNWIND range(1, 1000) AS a UNWIND range(1, 1000) AS b RETURN size(collect(b))');
\echo :LAST_ERROR_SQLSTATE
-- What the failed call took is free again, and rows that are only returned take none.
SELECT count(*) FROM triad.match('UNWIND range(1, 300) AS a UNWIND range(1, 300) AS b RETURN a, b');
RESET triad.memory_limit;

-- A search that would run for days is cancelled.
SELECT triad.load_links('SELECT a, b FROM generate_series(1, 40) AS a, generate_series(1, 40) AS b', 'e', 'N', 'N');
SET statement_timeout = '200ms';
SELECT triad.match('MATCH (a)' || repeat('-[:e]->()', 9) || '-[:e]->(a) RETURN count(*)');
\echo :LAST_ERROR_SQLSTATE
RESET statement_timeout;

-- An error of the server's passes through the library whole.
CREATE FUNCTION fail() RETURNS int LANGUAGE plpgsql AS $$
BEGIN
  RAISE 'the message' USING ERRCODE = 'P0042', DETAIL = 'The detail.', HINT = 'The hint.';
END $$;
SELECT triad.load_nodes('SELECT fail() AS id', 'T', 'id');
\echo :LAST_ERROR_SQLSTATE
DROP FUNCTION fail;

-- A trigger function does nothing elsewhere.
CREATE TABLE elsewhere (n int);
CREATE TRIGGER misplaced BEFORE INSERT ON elsewhere FOR EACH ROW EXECUTE FUNCTION triad.before_row();
INSERT INTO elsewhere VALUES (1);
DROP TABLE elsewhere;

SET triad.lang = 'not a tag';

-- One connection can make a new graph, and finds nothing of the old.
SELECT triad.match('MATCH ()-[:e]->()-[:e]->() RETURN count(*)');
SELECT triad.define('e', 'collection', loops => true), triad.save_query('old', 'MATCH (n)-[:e]->() RETURN n');
DROP EXTENSION triad;
CREATE EXTENSION triad;
SELECT triad.load_links('SELECT n, n + 1 FROM generate_series(1, 2000) AS n', 'e', 'N', 'N');
SELECT triad.match('MATCH ()-[:e]->()-[:e]->() RETURN count(*)');
SELECT (SELECT count(*) FROM old), (SELECT count(*) FROM triad.saved_queries), (SELECT count(*) FROM triad.check());

DROP TABLE old;
DROP EXTENSION triad;
