CREATE EXTENSION triad;
\pset format unaligned
\pset tuples_only on
\pset null NULL

-- The way a property is first written decides its cardinality.
SELECT triad.add('{"isbn": "1", "title": "Good Omens", "author": ["Pratchett"]}', 'Book', 'isbn');
SELECT triad.add('{"isbn": "1", "author": "Gaiman", "publisher": "Gollancz"}', 'Book', 'isbn');
SELECT triad.add('{"isbn": "1", "year": 1990, "publisher": "Workman"}', 'Book', 'isbn');
\echo :LAST_ERROR_SQLSTATE
SELECT triad.add('{"isbn": "1", "title": ["Good Omens"]}', 'Book', 'isbn');
SELECT triad.get('/Book/1');
SELECT triad.lookup('year');
SELECT triad.define('publisher', cardinality => 'collection');
SELECT triad.add('{"isbn": "1", "year": 1990, "publisher": "Workman"}', 'Book', 'isbn');
SELECT triad.get('/Book/1');

-- One call is judged as a whole. Null leaves the cardinality open, and [] does not.
SELECT triad.add('[{"@id": "/a", "tag": "x", "open": null}, {"@id": "/b", "tag": ["y"], "none": []}]');
SELECT property, cardinality, source FROM triad.schema WHERE property IN ('tag', 'open', 'none');
SELECT triad.get('/a'), triad.get('/b'), triad.get('/unknown');

-- Each type that holds JSON works, and get sees what the same statement has added.
SELECT triad.get(triad.add('{"@id": "/c", "n": 1}'::json));
SELECT triad.get(triad.replace('{"@id": "/c", "n": 2}'::jsonb));
SELECT triad.get(triad.remove('{"@id": "/c", "n": 2}'::text));

-- Values
SELECT triad.get(triad.add('{"@id": "/v", "big": 123456789012345678901234567890, "exact": 0.10,
  "list": [0, 0, null, [1, [2]], "0"], "id": 7, "type": "t", "a/b": true, "名前": "é''\""}'));
SELECT triad.add('{"@id": "/v", "when": {"@value": "1965-08", "@type": "/type/datetime"},
  "name": [{"@value": "Vee", "@language": "en"}, {"@value": "Vé", "@language": "fr"}]}');
SELECT predicate, value, datatype, lang FROM triad.facts WHERE predicate IN ('when', 'name');
SET triad.lang = 'fr';
SELECT triad.get('/v') -> 'name';
RESET triad.lang;
SELECT triad.get('/v') -> 'name';
SELECT length(triad.get(triad.add(json_build_object('long', repeat('é', 1000000)))) ->> 'long');

-- Identity
SELECT count(DISTINCT id) FROM triad.add('[{"n": 1}, {"n": 1}]') AS id;
SELECT triad.add('{"code": "a/b$"}', 'Item', 'code'), triad.add('{"code": 1}', '/shop/item', 'code'),
       triad.add('{"code": 1}', 'user', 'code');
SELECT length(triad.add(json_build_object('code', repeat('k', 5000)), 'Item', 'code'));
SELECT triad.get('/Item/' || repeat('k', 5000)) ->> '@type', triad.get('/Item/' || repeat('k', 4999) || 'j');
SELECT triad.add('[{"code": 2}, {"title": "no code"}]', 'Item', 'code');
SELECT triad.add('{"code": 2}', key => 'code');

-- Parts, links and the properties of links
SELECT triad.add('{"@id": "/ann", "home": {"city": "Oslo", "at": {"lat": 59.9}},
  "knows": [{"@id": "/bob", "name": "Bob", "@link": {"since": 2001}}]}');
SELECT triad.get('/ann');
SELECT triad.get('/ann', 1) -> 'knows';
SELECT triad.replace('{"@id": "/ann", "home": {"city": "Rome"}}');
SELECT predicate, value FROM triad.facts WHERE predicate IN ('city', 'lat');
\set VERBOSITY sqlstate
INSERT INTO triad.triple (subject, predicate, object)
SELECT triad.lookup('/bob'), predicate, object FROM triad.triple WHERE predicate = triad.lookup('home');
\set VERBOSITY default
SELECT triad.delete('/bob'), triad.delete('/bob');
SELECT triad.get('/ann');
SELECT triad.delete('/ann');
SELECT count(*) FROM triad.facts WHERE predicate IN ('home', 'city', 'knows', 'since');
SELECT triad.delete('/class/Book');
SELECT triad.delete('/Book');

-- replace leaves the properties that it does not name, and remove takes every occurrence.
SELECT triad.add('{"@id": "/r", "list": [1, 2, 1, 3], "n": 1, "title": "t"}');
SELECT triad.get(triad.remove('{"@id": "/r", "list": 1, "n": 2}'));
SELECT triad.get(triad.replace('{"@id": "/r", "list": [3, 4, 2], "n": null}'));
SELECT triad.remove('{"@id": "/unknown", "n": 1}');

-- replace stores a value as it is given, though an equal one is held.
SELECT triad.add('{"@id": "/s", "n": 1.0, "title": "x", "list": [[1.0]]}');
SELECT triad.replace('{"@id": "/s", "n": 1.000, "title": {"@value": "x", "@language": "en"}, "list": [[1.00]]}');
SELECT predicate, value, lang FROM triad.facts WHERE subject = '/s' ORDER BY id;

-- Parallel links are told apart by their properties.
SELECT triad.add('{"@id": "/l", "knows": [{"@id": "/a", "@link": {"tag": "a"}}, {"@id": "/a", "@link": {"tag": "b"}}]}');
SELECT jsonb_path_query_array(triad.get(triad.add('{"@id": "/l", "knows": [{"@id": "/a", "@link": {"tag": "c"}},
  {"@id": "/a", "@link": {"tag": "b"}}, {"@id": "/a", "@link": {"tag": "a"}}]}')), '$.knows."@link".tag');

-- A part can be edited by its id, but not linked to.
SELECT triad.add('{"@id": "/p", "home": {"city": "Oslo"}}');
SELECT object AS part FROM triad.facts WHERE subject = '/p' \gset
SELECT count(*) FROM triad.replace(json_build_object('@id', :'part', 'city', 'Rome'));
\set VERBOSITY sqlstate
SELECT triad.add(json_build_object('@id', '/p', 'home', json_build_object('@id', :'part')));
\set VERBOSITY default
SELECT triad.get('/p');

-- A property cannot pose as the id.
SELECT triad.load_rdf('</z> <@id> "forged" .'), triad.get('/z');

-- Adding again changes nothing, and so leaves no record.
SELECT count(*) AS writes FROM triad.write \gset
SELECT triad.add('{"@id": "/r", "list": [3, 4, 2], "title": "t"}');
SELECT count(*) - :writes FROM triad.write;

-- Mistakes
SELECT triad.add(NULL::text);
SELECT triad.add('[1]');
SELECT triad.add('{"@id": "no slash"}');
SELECT triad.add('{"n": {"@value": "soon", "@type": "/type/datetime"}}');
SELECT triad.add('{"n": 1, "/property/n": 1}');
SELECT triad.get('/r', -1);

DROP EXTENSION triad;
