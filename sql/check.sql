CREATE EXTENSION triad;
\pset format unaligned
\pset tuples_only on

SELECT triad.define('code', key => true), triad.define('pages', 'scalar', '/type/int');
SELECT triad.add('[{"@id": "/a", "name": "A", "code": 1, "pages": 5, "to": [{"@id": "/b"}]}, {"@id": "/b", "code": 2}]');
SELECT triad.save_query('sources', 'MATCH (n)-[:to]->() RETURN n');
SELECT * FROM triad.check();

-- What define was told to keep breaks nothing.
BEGIN;
SELECT triad.add('{"@id": "/a", "tag": [1, 2]}');
SELECT triad.define('tag', 'scalar', on_conflict => 'warn');
SELECT * FROM triad.check();
ROLLBACK;

-- Plants a fault with the rules off, tells what is found, and takes it back.
CREATE FUNCTION found_after(damage text) RETURNS text LANGUAGE plpgsql SET session_replication_role = replica AS $$
DECLARE
  findings text;
BEGIN
  EXECUTE damage;
  SELECT string_agg(invariant || ': ' || regexp_replace(detail, '\d{5,}', 'N', 'g'), E'\n' ORDER BY invariant, detail)
  INTO findings FROM triad.check();
  RAISE SQLSTATE 'P0100';
EXCEPTION WHEN SQLSTATE 'P0100' THEN
  RETURN findings;
END $$;

SELECT found_after('ALTER TABLE triad.triple DISABLE TRIGGER after_delete');
SELECT found_after($$UPDATE triad.triple SET value = '1' WHERE predicate = triad.lookup('to')$$);
SELECT found_after($$DELETE FROM triad.object WHERE number = triad.lookup('/b')$$);
SELECT found_after($$DELETE FROM triad.property WHERE number = triad.lookup('pages')$$);
SELECT found_after($$UPDATE triad.triple SET write = -1 WHERE value = '5'$$);
SELECT found_after($$UPDATE triad.triple SET id = id + 1000 WHERE value = '5'$$);
SELECT found_after('DELETE FROM triad.word');
SELECT found_after($$UPDATE triad.triple SET value = '"five"' WHERE value = '5'$$);
SELECT found_after($$UPDATE triad.triple SET value = '1' WHERE value = '2'$$);
SELECT found_after($$UPDATE triad.triple SET predicate = triad.lookup('pages') WHERE value = '1'$$);
SELECT found_after('DELETE FROM sources');

-- The counts are tested only where the transaction has written nothing.
UPDATE triad.change SET count = count + 1 WHERE predicate = 202;
SELECT * FROM triad.check();

DROP FUNCTION found_after;
DROP TABLE sources;
DROP EXTENSION triad;
