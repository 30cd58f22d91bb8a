CREATE EXTENSION triad;
\pset format unaligned
\pset tuples_only on

-- A ring of 300 nodes, and node 0 as a hub. A pair has the hub as its first end or as its last, and one
-- path of three links joins it. A search in either fixed order meets all links of the hub for half of
-- the pairs.
CREATE VIEW ring AS SELECT n AS a, n % 300 + 1 AS b FROM generate_series(1, 300) AS n;
SELECT triad.load_links(source, property, 'N', 'N') FROM (VALUES
  ('pair', 'SELECT 0, a FROM ring UNION ALL SELECT a, 0 FROM ring'),
  ('first', 'SELECT 0, a FROM ring UNION ALL TABLE ring'),
  ('second', 'SELECT a, b, a AS time FROM ring'),
  ('third', 'SELECT a, 0 FROM ring UNION ALL TABLE ring')) AS links (property, source);

CREATE FUNCTION tried(query text, OUT answer jsonb, OUT thousands bigint) LANGUAGE sql AS $$
  SELECT (SELECT triad.match(query)), sum(substring(line FROM 'tried=(\d+)')::int) / 1000
  FROM triad.explain(query, run => true) AS line $$;
PREPARE both_ways AS SELECT tried.* FROM unnest(ARRAY[
  'MATCH (a)-[:pair]->(d), (a)-[:first]->(b)-[:second]->(c)-[:third]->(d) RETURN count(*)',
  'MATCH (a)-[:pair]->(d), (d)<-[:third]-(c)<-[:second]-(b)<-[:first]-(a) RETURN count(*)']) AS query, tried(query);
EXECUTE both_ways;
SET triad.enable_edge_counts = off;
EXECUTE both_ways;
RESET triad.enable_edge_counts;

-- Derived constraints
\set relay 'MATCH ()-[p:second]->()-[q:second]->()-[r:second]->() WHERE p.time < q.time < r.time'
SELECT line FROM triad.explain(:'relay' || ' AND r.time - p.time < 60') AS line WHERE line ~ 'Derived';
SELECT line FROM triad.explain(:'relay' || ' AND r.time < 10') AS line WHERE line ~ 'Derived';
SELECT line FROM triad.explain(:'relay' || ' AND r.time < p.time', run => true) AS line WHERE line ~ 'Derived|tried|probes';

-- No setting changes an answer. Two of the 300 relays pass the end of the ring.
PREPARE relays AS SELECT triad.match(:'relay' || ' AND r.time - p.time < 60 RETURN count(*)');
EXECUTE relays;
SET triad.enable_sorted_properties = off;
EXECUTE relays;
SET triad.enable_derived_constraints = off;
EXECUTE relays;
SELECT count(*) FROM triad.explain(:'relay') AS line WHERE line ~ 'Derived';
RESET ALL;
SET triad.cache_size = '4kB';
EXECUTE relays;
RESET triad.cache_size;

-- Cached values follow a write, and a rollback of it. A time out of order breaks two relays.
EXECUTE relays;
BEGIN;
SAVEPOINT before;
UPDATE triad.triple SET value = '97' WHERE value = '100' AND predicate = triad.lookup('time');
EXECUTE relays;
ROLLBACK TO before;
EXECUTE relays;
UPDATE triad.triple SET value = '97' WHERE value = '100' AND predicate = triad.lookup('time');
COMMIT;
EXECUTE relays;

-- Threads. From the hub there are 600 links, then 2, then 598 to another node than before, and then 2.
\set walks 'MATCH REPEATABLE ELEMENTS (h {@id: "/N/0"})-[:pair]-(a)-[:pair]-(b)-[:pair]-(c)-[:pair]-(d) WHERE a <> c RETURN count(*)'
SET triad.threads = 1;
SELECT triad.match(:'walks');
SET triad.threads = 3;
SELECT triad.match(:'walks');
SET triad.threads = 0;
SET statement_timeout = '200ms';
SELECT triad.match('MATCH ()-[:pair]-()-[:pair]-()-[:pair]-()-[:pair]-()-[:pair]-()-[:pair]-()-[:pair]-()-[:pair]-() RETURN count(*)');
RESET statement_timeout;
SELECT triad.match(:'walks');

DROP VIEW ring;
DROP FUNCTION tried;
DROP EXTENSION triad;
