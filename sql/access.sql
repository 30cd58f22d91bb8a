CREATE EXTENSION triad;
\pset format unaligned
\pset tuples_only on
\pset null NULL

CREATE ROLE regress_triad_user;
GRANT CREATE ON SCHEMA public TO regress_triad_user;
SELECT triad.add('{"@id": "/a", "title": "A", "secret": "s", "to": [{"@id": "/b"}, {"@id": "/c"}]}');

-- Nobody has access until it is granted, and the direct scans check it.
SET ROLE regress_triad_user;
SELECT triad.get('/a');
RESET ROLE;
GRANT USAGE ON SCHEMA triad TO regress_triad_user;
SET ROLE regress_triad_user;
\set VERBOSITY terse
SELECT triad.get('/a');
SELECT triad.match('MATCH (n) RETURN n');
SELECT triad.read('[{}]');
SELECT triad.lookup('/a');
SELECT triad.node('/a');
SELECT triad.grant('regress_triad_user', 'admin');
RESET ROLE;

SELECT triad.grant('regress_triad_user', 'read');
SET ROLE regress_triad_user;
SELECT triad.get('/a') -> 'title', (SELECT count(*) FROM triad.facts), (SELECT count(*) FROM triad.schema);
SELECT triad.node('/new');
SELECT triad.add('{}');
SELECT triad.define('title', 'collection');
SELECT triad.save_query('mine', 'MATCH (n)-[:to]->() RETURN n');
RESET ROLE;

SELECT triad.grant('regress_triad_user', 'write');
SELECT triad.save_query('theirs', 'MATCH ()-[:to]->(n) RETURN n');
SET ROLE regress_triad_user;
-- A writer needs no right on a saved query's table, or on the extension's other tables.
SELECT triad.replace('{"@id": "/a", "@type": "New", "title": "B", "to": [{"@id": "/d"}, {"@id": "/b"}]}');
SELECT triad.load_links('SELECT n, n + 1 FROM generate_series(1, 200) AS n', 'next', 'N', 'N');
SELECT triad.save_query('mine', 'MATCH (n)-[:to]->() RETURN n');
SELECT triad.drop_query('theirs');
SELECT triad.refresh('theirs');
SELECT triad.verify('theirs');
SELECT count(*) FROM triad.history;
TRUNCATE triad.triple;
-- Only a restore may name its write.
INSERT INTO triad.triple (id, subject, predicate, value, write) VALUES (99999999, 2, 202, '"forged"', 1);
RESET ROLE;
SELECT id FROM theirs ORDER BY id;
SELECT role FROM triad.write JOIN triad.triple ON write.id = triple.write WHERE value = '"B"';
DROP TABLE mine, theirs;

-- Row security holds for every read, though the owner has filled the cache.
ALTER TABLE triad.triple ENABLE ROW LEVEL SECURITY;
SELECT triad.lookup('secret') AS secret, triad.lookup('/N/7') AS seven \gset
CREATE POLICY open ON triad.triple USING (predicate <> :secret AND subject <> :seven) WITH CHECK (true);
SELECT triad.match('MATCH ()-[:next]->()-[:next]->() RETURN count(*)');
SET ROLE regress_triad_user;
SELECT triad.match('MATCH ()-[:next]->()-[:next]->() RETURN count(*)');
SELECT triad.get('/a') ? 'secret', triad.read('{"id": "/a", "secret": null}');
SELECT triad.match('MATCH (n {secret: "s"}) RETURN count(*)');
\set VERBOSITY default
-- A refusal does not show what is held, and an edit is not left half made.
SELECT triad.add('{"@id": "/a", "title": "C"}');
SELECT triad.delete('/a');
SELECT triad.save_query('mine', 'MATCH (n)-[:to]->() RETURN n');
RESET ROLE;
ALTER TABLE triad.triple DISABLE ROW LEVEL SECURITY;

SELECT triad.grant('regress_triad_user', 'admin');
SET ROLE regress_triad_user;
TRUNCATE triad.triple;
SELECT count(*) > 0 FROM triad.history;
RESET ROLE;

SELECT triad.revoke('regress_triad_user', 'write');
SELECT has_table_privilege('regress_triad_user', 'triad.triple', privilege)
FROM unnest('{SELECT, INSERT, TRUNCATE}'::text[]) AS privilege;
SELECT triad.revoke('regress_triad_user');
\set VERBOSITY terse
SELECT triad.grant('regress_triad_user', 'everything');
REVOKE CREATE ON SCHEMA public FROM regress_triad_user;
-- This fails if any privilege is left.
DROP ROLE regress_triad_user;

BEGIN READ ONLY;
SELECT triad.add('{}');
ROLLBACK;

DROP EXTENSION triad;
