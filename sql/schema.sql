CREATE EXTENSION triad;
\pset format unaligned
\pset tuples_only on
\pset null NULL

-- Plain triples give a guess, which a second value widens.
INSERT INTO triad.triple (subject, predicate, value)
VALUES (triad.node('/a'), triad.predicate('one'), '1'), (triad.node('/a'), triad.predicate('held'), '1'),
       (triad.node('/a'), triad.predicate('many'), '1'), (triad.node('/a'), triad.predicate('many'), '2');
SELECT property, cardinality, source FROM triad.schema WHERE source = 'count' ORDER BY 1;
INSERT INTO triad.triple (subject, predicate, value) VALUES (triad.node('/a'), triad.predicate('one'), '2');
SET triad.infer = 'strict';
INSERT INTO triad.triple (subject, predicate, value) VALUES (triad.node('/a'), triad.predicate('held'), '2');
SET triad.infer = 'off';
SELECT triad.add('{"unheard": 1}');
RESET triad.infer;

-- A change is checked against what is stored.
SELECT triad.define('many', 'scalar');
SELECT triad.define('many', 'scalar', on_conflict => 'warn');
SELECT * FROM triad.violations;
SELECT triad.get('/a');
SELECT triad.replace('{"@id": "/a", "many": 2}');
SELECT count(*) FROM triad.violations;

-- Value types convert what is stored, and what comes later by any door.
SELECT triad.add('{"@id": "/a", "born": "1965-08", "pages": "12"}');
SELECT triad.define('born', value_type => '/type/datetime'), triad.define('pages', value_type => '/type/int');
INSERT INTO triad.triple (subject, predicate, value) VALUES (triad.node('/b'), triad.predicate('pages'), '7.0');
SELECT subject, predicate, value, datatype FROM triad.facts WHERE predicate IN ('born', 'pages') ORDER BY id;
SELECT triad.add('{"@id": "/b", "born": "1965-13"}');
SELECT triad.define('pages', value_type => '/type/boolean');
SELECT triad.define('pages', value_type => '/type/itn');

-- With 'warn', what can be converted is, and the rest can still be removed.
SELECT count(*) FROM triad.add('[{"@id": "/v", "mixed": ["1", "zz"], "serial": "1"}, {"@id": "/w", "serial": 1}]');
SET client_min_messages = error;
SELECT triad.define('mixed', value_type => '/type/int', on_conflict => 'warn'),
       triad.define('serial', value_type => '/type/int', key => true, on_conflict => 'warn');
RESET client_min_messages;
SELECT property, id, rule, triad.get(id) FROM triad.violations ORDER BY 1;
SELECT triad.get(triad.remove('{"@id": "/v", "mixed": "zz", "serial": "1"}'));

-- A key
SELECT triad.define('code', key => true);
SELECT triad.add('{"@id": "/a", "code": "X"}');
SELECT triad.add('{"code": "X", "note": "found by its key"}');
SELECT triad.add('{"@id": "/b", "code": "x"}');
UPDATE triad.triple SET value = '"X"' WHERE value = '"x"';
\echo :LAST_ERROR_SQLSTATE

-- A reverse property has its own cardinality, and no triples.
SELECT triad.define('wrote', 'collection', reverse => 'writer');
SELECT triad.define('writer', 'scalar');
SELECT triad.add('{"@id": "/book", "writer": {"@id": "/ida"}}');
SELECT triad.get('/ida'), triad.get('/book');
SELECT triad.add('{"@id": "/max", "wrote": [{"@id": "/book"}]}');
INSERT INTO triad.triple (subject, predicate, object)
VALUES (triad.node('/book'), triad.predicate('writer'), triad.node('/max'));

-- An undirected property is stored once, and counted at both ends.
SELECT triad.define('spouse', 'scalar', undirected => true, loops => false);
SELECT triad.add('[{"@id": "/p", "spouse": {"@id": "/q"}}, {"@id": "/q", "spouse": {"@id": "/p"}}]');
SELECT subject, object FROM triad.facts WHERE predicate = 'spouse';
SELECT triad.get('/q');
SELECT triad.add('{"@id": "/r", "spouse": {"@id": "/q"}}');
SELECT triad.add('{"@id": "/r", "spouse": {"@id": "/r"}}');
SELECT triad.add('{"@id": "/r", "spouse": "Q"}');

-- The types of the ends are checked when the write ends.
SELECT triad.define('owns', from_types => '{Person, Firm}', to_types => '{Car}');
SELECT triad.add('{"@id": "/p", "owns": {"@id": "/car", "@type": "Car"}, "@type": "Firm"}');
SELECT triad.add('{"@id": "/q", "owns": {"@id": "/car"}}');
DELETE FROM triad.triple WHERE object = triad.lookup('/class/Car');

SELECT triad.define('speed', unit => 'km/h', value_type => '/type/float');
\pset tuples_only off
SELECT * FROM triad.schema WHERE property IN ('code', 'wrote', 'writer', 'spouse', 'owns', 'speed') ORDER BY 1;
\pset tuples_only on

-- Mistakes
SELECT triad.define('x', 'several');
SELECT triad.define('x', unit => 'furlong');
SELECT triad.define('x', reverse => 'x');
SELECT triad.define('x', reverse => 'note');
SELECT triad.define('x', on_conflict => 'drop');
SELECT triad.define('name', 'collection');
SELECT triad.define('');
SELECT triad.lookup('x');

DROP EXTENSION triad;
