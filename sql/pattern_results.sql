CREATE EXTENSION triad;
\pset format unaligned
\pset tuples_only on
\pset null NULL
SET TimeZone = 'UTC';
SET DateStyle = 'ISO';
SET IntervalStyle = 'postgres';
SELECT count(*) FROM triad.add('[
  {"@id": "/ann", "name": "Ann \"A\\N\" & <b>", "age": 30, "home": {"city": "Oslo"},
   "knows": [{"@id": "/bob", "@link": {"since": 2001}}]},
  {"@id": "/bob", "name": "Bob", "age": 40, "knows": [{"@id": "/cy", "name": "Cy"}]}]', 'Person');

-- match_rows: by name, by position, and into any type
SELECT * FROM triad.match_rows('MATCH (p:Person) RETURN p.@id AS id, p.age AS Age ORDER BY id') AS t (age int, id text);
SELECT * FROM triad.match_rows('MATCH (p:Person) RETURN avg(p.age), count(*) AS n') AS t (mean int, n numeric(3, 1));
SELECT * FROM triad.match_rows($$
  RETURN [[1, null], [2, 3]], ['a"', 'NULL'], span(date('2020-01-01'), null), duration('P1M2DT3H'), 90 min,
    datetime('2020-01-01T12:00+02:00'), {a: 1}, 'x', null $$)
  AS t (a int[], b text[], c daterange, d interval, e interval, f timestamp, g json, h jsonb, i point);
SELECT * FROM triad.match_rows('MATCH (p {name: "Cy"}) RETURN p') AS t (p text);
SELECT * FROM triad.match_rows('RETURN 1 AS a, 2 AS b') AS t (b int, c int);
SELECT * FROM triad.match_rows('RETURN 1.5') AS t (a int);
SELECT * FROM triad.match_rows('RETURN 1') AS t (a int[]);
CREATE DOMAIN required AS int NOT NULL;
SELECT * FROM triad.match_rows('RETURN null') AS t (a required);
DROP DOMAIN required;
SELECT triad.match_rows('RETURN 1');

-- A result that is larger than the memory limit spills.
SET triad.memory_limit = '1MB';
SET work_mem = '64kB';
SELECT count(*) FROM triad.match('UNWIND range(1, 100000) AS n RETURN n, "some text to make it longer" AS s');
RESET triad.memory_limit;
RESET work_mem;

-- subgraph and dot
SELECT triad.match('MATCH p = ({name: "Bob"})-[:knows]->() RETURN p');
SELECT triad.subgraph('MATCH p = ({name: "Bob"})-[:knows]->(c) RETURN p, c');
SELECT triad.subgraph('MATCH (a)-[:knows]->(b {name: "Bob"}) RETURN a.home AS home, a.age AS age');
SELECT jsonb_path_query_array(triad.subgraph('MATCH (a {age: 30})-[:knows*2]->()'), '$.*[*]."@tags"');
SELECT triad.subgraph('MATCH (a {age: 1})');
SELECT triad.dot('MATCH (a {age: 30})-[k:knows]->() RETURN a, k');

-- explain
SET triad.cache_size = 0;
SELECT triad.explain($$
  MATCH p = ALL SHORTEST ((a:Person {age: $age})-[:knows]->+(b)
    WHERE none(n IN nodes(p) WHERE n.age > 50) AND reduce(s = 0, n IN nodes(p) | s + 1) > 1)
  MATCH ANY OF ({ (b)<-[:knows]-(c) }, EXISTS { (b)-[:knows]->() })
  KEEP TOP 1 (b) BY count(c)
  RETURN DISTINCT b.name AS name ORDER BY name DESC LIMIT 1 $$, '{"age": 30}');
SELECT triad.explain('MATCH (a {age: 30})-[:knows*]->(b) RETURN count(*) AS n', run => true);
RESET triad.cache_size;

-- parse and format
SELECT triad.parse('MATCH (a:A)-[*2..]-() RETURN a.x+1');
SELECT triad.format(triad.parse($$
  match p = acyclic (`a b`:A|B {k: 'it\'s'}) ((x)<--(y) where x.n < -1 km){2,} () // comment
  call (p) { return 1 as `return` union all return 2 as `return` }
  return (1 + 2) * -(3), not (all of (true)) as c $$));
SELECT triad.format('{"clauses": [{"type": "return", "items": [{"value": {"type": "call", "name": "f() //"}}]}]}');
SELECT triad.format('{"clauses": [{"type": "filter", "were": true}]}');
SELECT triad.format('[]');

-- Stored times, spans and places. Fields follow TimeZone, and a saved query keeps its own.
SELECT triad.load_nodes($$
  VALUES (1, timestamptz '2020-06-30 23:30Z', daterange('2020-01-01', '2020-01-03'), '{"type": "Point", "coordinates": [0, 1]}'::jsonb),
         (2, NULL, 'empty', NULL) $$, 'Event', 'column1');
SELECT triad.match($$
  MATCH (e:Event) RETURN e.column2.day AS day, days(e.column3) AS days, date('2020-01-02') IN e.column3 AS holds,
    point.distance(e.column4, point({latitude: 0, longitude: 0})) < 112 km AS near ORDER BY e.column1 $$);
SET TimeZone = 'Europe/Oslo';
SELECT triad.save_query('july', 'MATCH (e:Event) WHERE e.column2 >= date("2020-07-01") RETURN e');
SET TimeZone = 'UTC';
SELECT triad.replace('{"@id": "/Event/2", "column2": {"@value": "2020-06-30T22:00:00Z", "@type": "/type/datetime"}}');
SELECT id, triad.verify('july') FROM july ORDER BY id;
SELECT triad.match('RETURN datetime("2021-03-28T02:30[Europe/Oslo]") AS skipped, datetime() = datetime() AS still');
SELECT triad.add('{"@id": "/ann", "spot": {"type": "Point", "coordinates": [10, 60]}}');
SELECT triad.save_query('north', 'MATCH (p:Person) WHERE within(p.spot, circle(point({latitude: 60, longitude: 10}), 1 km)) RETURN p');
UPDATE triad.triple SET value = '11' WHERE value = '10';
SELECT count(*) FROM north;
SELECT triad.match('MATCH (p {home: {city: "Oslo"}}) RETURN p.age');

-- A saved query follows a change of unit, and refuses what it cannot keep.
SELECT triad.define('age', unit => 'd');
SELECT triad.save_query('old', 'MATCH (p:Person) WHERE p.age > 5 wk RETURN p');
SELECT triad.define('age', unit => 'wk');
SELECT id FROM old ORDER BY id;
SELECT triad.save_query('refused', 'MATCH (p:Person) WHERE p.born < date() RETURN p');
DROP TABLE july, north, old;

-- Mistakes point at their place, also those that show only as the query runs.
SELECT triad.match('MATCH (p:Person) RETURN p.age > 3 kg');
SELECT triad.match('MATCH (p:Person) RETURN sum(p.name)');
SELECT triad.match('MATCH (a)-[:knows]->{3,1}(b) RETURN b');
SELECT triad.match('MATCH (a) RETRUN a');
SELECT triad.match('MATCH (a)->(b) RETURN a');
SELECT triad.match('MATCH (a) WHERE a.age == 1 RETURN a');
SELECT triad.match('MATCH (a) WHERE a.age > 10 minutes RETURN a');
SELECT triad.match('MATCH (a) RETURN a.age, count(*) GROUP BY a.age');
SELECT triad.match('MATCH (a) LET n = count(a) RETURN n');
SELECT triad.match('MATCH (a) MATCH ANY OF ({ (a)-->(b) }, b.age > 1) RETURN a');
SELECT triad.match('MATCH (a)-[k:knows]->(b) KEEP TOP 1 (1) BY a.age RETURN b');
SELECT triad.match('MATCH WALK (a)-->+(b) RETURN b');
\set VERBOSITY terse
SELECT triad.match('CALL db.labels()');
SELECT triad.match('MATCH (a) ((x)-->+(y)){2} (b) RETURN b');
SELECT triad.match('MATCH (a) USING INDEX a:A(x) RETURN a');
SELECT triad.match('RETURN 1 IS :: INTEGER');
SELECT triad.match('RETURN 1 AS a UNION RETURN 1 AS b');

-- A runaway query ends.
SET statement_timeout = '200ms';
SELECT triad.match('MATCH WALK ()-[:knows]-{1,200}() RETURN count(*)');
RESET statement_timeout;
SET triad.memory_limit = '4MB';
SELECT triad.match('MATCH ANY SHORTEST WALK ()-[:knows]-{100000000}() RETURN count(*)');
RESET triad.memory_limit;
DROP EXTENSION triad;
