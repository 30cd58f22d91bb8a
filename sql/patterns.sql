CREATE EXTENSION triad;
\pset format unaligned
\pset tuples_only on
\pset null NULL

SELECT count(*) FROM triad.add('[
  {"@id": "/ann", "@type": "Person", "name": "Ann", "age": 30, "tag": ["a", "b"], "home": {"city": "Oslo"},
   "knows": [{"@id": "/bob", "@link": {"since": 2001}}, {"@id": "/cy", "@link": {"since": 2010}}]},
  {"@id": "/bob", "@type": "Person", "name": "Bob", "age": 40, "knows": [{"@id": "/cy"}]},
  {"@id": "/cy", "@type": ["Person", "Poet"], "name": "Cy", "age": 40},
  {"@id": "/dee", "@type": "Person", "name": "Dee"}]');

-- What nodes, relationships, collections and parts look like
SELECT triad.match('MATCH (n {name: "Bob"}) RETURN n');
SELECT triad.match('MATCH ({@id: "/ann"})-[r:knows {since: 2001}]->() RETURN r, type(r)');
SELECT triad.match('MATCH (n {name: "Ann"}) RETURN n.tag, n.home, n.home.city');
SELECT triad.match('MATCH (n:Poet) RETURN n.tag, labels(n), elementId(n)');
SELECT triad.match('MATCH (n:Poet) RETURN n["age"] AS age, [key IN ["name"] | n[key]] AS names, n.name =~ "C." AS fits');
SELECT triad.match('MATCH (n) RETURN count(*)');

-- MATCH and WHERE
SELECT triad.match('MATCH (a)-[:knows]->(b)-[:knows]->(c), (a)-[:knows]->(c) RETURN a.name, b.name, c.name');
SELECT triad.match('MATCH (a {name: "Bob"})-[:knows]-(b) RETURN b.name ORDER BY b.name');
SELECT triad.match('MATCH (n:Person&!Poet) WHERE n.age >= 40 OR "a" IN n.tag RETURN n.name ORDER BY n.name');
SELECT triad.match('MATCH (n {name: "ann"}) RETURN count(*)');
SELECT triad.match('MATCH (n:Person) WHERE NOT EXISTS { (n)-[:knows]-() } RETURN n.name');
SELECT triad.match('MATCH (n:Person) OPTIONAL MATCH (n)-[r:knows]->() WHERE r.since > 2005 RETURN n.name, r.since ORDER BY n.name LIMIT 2');

-- One MATCH binds no relationship twice.
SELECT triad.match('MATCH ()-[:knows]->(x)<-[:knows]-() RETURN count(*)');
SELECT triad.match('MATCH REPEATABLE ELEMENTS ()-[:knows]->(x)<-[:knows]-() RETURN count(*)');

-- Aggregates, ORDER BY and LIMIT. Equal rows are all returned.
SELECT triad.match('MATCH (n:Person) RETURN n.age AS age, count(*) AS n, min(n.name) AS first ORDER BY age DESC');
SELECT triad.match('MATCH (n:Person) RETURN sum(n.age) AS total, avg(DISTINCT n.age) AS mean');
SELECT triad.match('MATCH (n)-[:knows]->() RETURN n.name ORDER BY n.name');

-- Parameters are values, whatever they hold.
SELECT triad.match('MATCH (n:Person) WHERE n.name IN $names RETURN n.age, $odd LIMIT $most',
                   '{"names": ["Ann", "x\") RETURN 1 //"], "odd": "'' OR true", "most": 5}');
SELECT name, found ->> 'n' FROM unnest('{Ann, Cy}'::text[]) AS name,
  triad.match('MATCH ({name: $name})-[:knows]->(b) RETURN count(b) AS n', jsonb_build_object('name', name)) AS found;

-- Adjacency that is loaded and cached follows every write, and every rollback.
SELECT triad.load_links('SELECT n, (n + step) % 500 FROM generate_series(0, 499) AS n, generate_series(1, 2) AS step', 'e', 'N', 'N');
PREPARE triangles AS SELECT triad.match('MATCH (a:N)-[:e]->(b:N)-[:e]->(c:N), (a)-[:e]->(c) RETURN count(*)');
PREPARE cut (text) AS DELETE FROM triad.triple WHERE subject = triad.lookup($1) AND predicate = triad.lookup('e');
EXECUTE triangles;
-- A node is the first of one triangle and the second of another.
EXECUTE cut ('/N/10');
EXECUTE triangles;
BEGIN;
EXECUTE cut ('/N/20');
EXECUTE triangles;
SAVEPOINT before;
EXECUTE cut ('/N/30');
EXECUTE triangles;
ROLLBACK TO before;
EXECUTE triangles;
ROLLBACK;
EXECUTE triangles;
-- It is also the third of one, which needs its type.
DELETE FROM triad.triple WHERE subject = triad.lookup('/N/10');
EXECUTE triangles;
VACUUM triad.triple;
SET triad.cache_size = 0;
EXECUTE triangles;
RESET triad.cache_size;
BEGIN ISOLATION LEVEL SERIALIZABLE READ ONLY;
EXECUTE triangles;
COMMIT;
EXECUTE triangles;

-- Names that match nothing, and mistakes
SELECT triad.match('MATCH (n:Persn) RETURN n.nmae');
SELECT triad.match('MATCH (n:Person) WHERE n.tag = "a" RETURN n');
SELECT triad.match('MATCH (p) WHERE p.tag > "a" RETURN p');
SELECT triad.match('MATCH (n) RETURN $missing');
SELECT triad.match('RETURN 1', '[]');
SELECT triad.match('CREATE (n)');

TRUNCATE triad.triple;
EXECUTE triangles;

DROP EXTENSION triad;
