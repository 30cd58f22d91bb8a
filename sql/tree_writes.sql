CREATE EXTENSION triad;
\pset format unaligned
\pset tuples_only on
\pset null NULL

-- create
SELECT triad.write('{"create": "unless_exists", "name": "Low Tide", "id": null,
  "key": {"connect": "insert", "namespace": "/", "value": "tide"},
  "author": {"create": "unless_exists", "name": "Ida Marsh", "key": {"namespace": "/", "value": "ida"}},
  "pages": {"connect": "insert", "value": 412}}');
SELECT triad.write('{"create": "unless_exists", "name": "LOW TIDE", "id": null,
  "author": {"create": "unless_exists", "name": "Ida Marsh"}, "pages": {"connect": "insert", "value": 412}}');
SELECT triad.write('[{"create": "unconditional", "name": "Salt", "type": ["Book", "Poem"], "key": {"namespace": "/", "value": "salt"},
                      "author": {"create": "unless_exists", "name": "Ida Marsh", "id": null}},
                     {"name": "Salt", "id": null}]');
SELECT triad.write('{"create": "unconditional", "id": null, "guid": null}')::text ~ '"/guid/([0-9a-f]{32})", "guid": "#\1"';
SELECT triad.define('note', 'collection');
SELECT triad.write(jsonb_build_object('id', id, 'note', jsonb_build_object('create', how, 'says', 'good'))) -> 'note'
FROM (VALUES ('/tide', 'unless_connected'), ('/tide', 'unless_connected'), ('/salt', 'unless_connected'),
             ('/salt', 'unconditional')) AS writes (id, how);
SELECT triad.read('{"says": "good", "return": "count"}'), triad.write('[]');

-- A new object gets what identifies it. A sub-clause looks among the linked objects first.
SELECT triad.write('{"create": "unconditional", "key": {"namespace": "/", "value": "kelp"}, "author": {"id": "/ida"}, "pages": 90}');
SELECT triad.get('/kelp');
SELECT triad.write('{"id": "/tide", "note": {"says": "good", "stars": {"connect": "insert", "value": 5}}}');
SELECT triad.write('{"id": "/kelp", "author": {"name": "Nobody"}}');
SELECT triad.write('{"id": "/nothing"}');
\set VERBOSITY terse
SELECT triad.write('{"id": "/kelp", "note": {"connect": "insert", "says": "good"}}');
\echo :LAST_ERROR_SQLSTATE
\set VERBOSITY default

-- connect
SELECT triad.define('year', 'scalar'), triad.define('genre', 'collection');
SELECT property, how, value, triad.write(jsonb_build_object('id', '/tide', property, jsonb_build_object('connect', how, 'value', value))) -> property -> 'connect'
FROM (VALUES ('year', 'update', 1), ('year', 'update', 1), ('year', 'update', 2), ('year', 'insert', 2), ('year', 'replace', 3),
             ('year', 'delete', 2), ('year', 'delete', 3), ('year', 'replace', 4), ('genre', 'replace', 1), ('genre', 'replace', 2),
             ('genre', 'insert', 2), ('genre', 'insert', 3), ('genre', 'delete', 1)) AS writes (property, how, value);
SELECT triad.read('{"id": "/tide", "year": null, "genre": []}');
SELECT triad.write('{"id": "/tide", "year": {"connect": "insert", "value": 5}}');
SELECT triad.write('{"id": "/tide", "genre": {"connect": "update", "value": 5}}');
SELECT triad.write('{"id": "/tide", "genres": {"connect": "delete", "value": 5}}');

-- Text is scalar in each language, and only an update notices its case.
SELECT triad.write('{"id": "/tide", "name": [{"connect": "insert", "value": "low tide"}, {"connect": "update", "value": "LOW TIDE"},
  {"connect": "insert", "value": "Ebbe", "lang": "/lang/de"}, {"connect": "update", "value": "Die Ebbe", "lang": "/lang/de"}]}');
SELECT triad.read('{"id": "/tide", "name": [{}]}');

-- A nested create displaces only where it is told to. The object that was there stays.
SELECT triad.define('author', 'scalar');
SELECT triad.write('{"id": "/kelp", "author": {"create": "unless_exists", "name": "Max Ode"}}');
SELECT triad.write('{"id": "/kelp", "author": {"create": "unless_exists", "connect": "update", "name": "Max Ode",
                                               "key": {"namespace": "/", "value": "max"}}}');
SELECT triad.write('{"id": "/max", "!author": {"connect": "delete", "id": "/kelp"}}');
SELECT triad.read('[{"id|=": ["/ida", "/max"], "name": null, "!author": []}]');

-- Types
SELECT triad.write('{"id": "/kelp", "type": [{"connect": "insert", "id": "Book"}, {"connect": "insert", "id": "/class/Weed"},
                                             {"connect": "delete", "id": "/class/Weed"}, {"connect": "delete", "id": "Poem"}]}');
SELECT triad.read('{"id": "/kelp", "type": []}');

-- Clauses see earlier ones, and an error undoes them all.
SELECT triad.write('[{"create": "unconditional", "name": "Lost", "key": {"namespace": "/", "value": "lost"}},
  {"name": "Lost", "year": {"connect": "insert", "value": 1}}, {"name": "Lost", "year": {"connect": "insert", "value": 2}}]');
SELECT triad.read('{"name": "Lost"}');

-- Order, in each direction
SELECT triad.write('{"create": "unconditional", "key": {"namespace": "/", "value": "shelf"}, "holds": [
  {"id": "/tide", "index": 1}, {"id": "/salt", "index": 0}, {"id": "/kelp"}, {"id": "/ida", "index": 2}]}') -> 'create';
\set shelf '{"id": "/shelf", "holds": [{"id": null, "index": null}]}'
SELECT triad.read(:'shelf');
SELECT triad.write('{"id": "/shelf", "holds": [{"id": "/ida", "index": 0}, {"connect": "insert", "id": "/max", "index": 1}]}');
SELECT triad.read(:'shelf');
SELECT triad.read('{"id": "/shelf", "holds": [{"type": "Book", "id": null, "index": null, "sort": "-index"}]}');
SELECT triad.read('{"id": "/shelf", "holds": [{"id": null, "index": null, "sort": "-id", "limit": 2}]}');
SELECT triad.read('{"id": "/ida", "!holds": [{"index": null}]}');
SELECT triad.write('{"id": "/ida", "!author": [{"id": "/salt", "index": 0}, {"id": "/tide", "index": 1}]}') \g /dev/null
SELECT triad.read('{"id": "/ida", "!author": [{"id": null, "index": null}]}');
SELECT triad.write('{"id": "/tide", "genre": [{"value": 3, "index": 0}]}');
SELECT triad.read('{"id": "/tide", "genre": [{"value": null, "index": null}]}');
SELECT triad.write('{"id": "/shelf", "holds": [{"id": "/ida", "index": 1}]}');
SELECT triad.write('{"id": "/shelf", "holds": [{"id": "/ida", "index": 0}, {"id": "/max", "index": 0}]}');
SELECT triad.write('{"id": "/shelf", "holds": [{"id": "/ida", "index": 0}, {"id": "/ida", "index": 1}]}');
SELECT triad.write('{"id": "/shelf", "holds": {"id": "/ida", "index": 0}}');

-- Keys. The id is the oldest, and any of the paths matches.
SELECT triad.write('{"id": "/tide", "key": [{"connect": "insert", "namespace": "/shelf", "value": "a/$b"},
  {"connect": "insert", "namespace": "/shelf", "value": "A"}, {"connect": "insert", "namespace": "/", "value": "tide"}]}');
SELECT triad.read('{"id": "/shelf/a$002F$0024b", "a:id": null, "key": [{}]}'), triad.read('{"id": "/shelf/$0041"}'), triad.read('{"id": "/shelf/a"}');
SELECT triad.read('{"key": {"namespace": "/shelf", "value": "A"}, "id": null}'), triad.read('[{"key": [{"namespace": "/shelf", "value": null}]}]');
SELECT triad.read('{"id": "/shelf", "/type/namespace/keys": [{"value": null, "namespace": {"name": null}}]}');
SELECT triad.write('{"id": "/tide", "key": {"connect": "delete", "namespace": "/", "value": "tide"}, "a:id": null}');
SELECT triad.write('{"id": "/", "/type/namespace/keys": {"connect": "insert", "namespace": "/shelf/A", "value": "tide"}}');
SELECT triad.write('{"id": "/salt", "key": {"connect": "insert", "namespace": "/", "value": "tide"}}');
\echo :LAST_ERROR_SQLSTATE
SELECT triad.write('{"id": "/salt", "key": {"connect": "update", "namespace": "/shelf", "value": "s"}}');
SELECT triad.write('{"id": "/salt", "key": {"connect": "insert", "value": "s"}}');
SELECT triad.write('{"id": "/salt", "key": {"connect": "insert", "namespace": "/", "value": ""}}');
SELECT triad.write('{"id": "/salt", "key": {"connect": "insert", "namespace": "/nowhere", "value": "s"}}');
SELECT triad.write('{"id": "/salt", "key": {"connect": "insert", "namespace": "/", "value": "guid"}}');
SELECT triad.write('{"id": "/shelf", "key": [{"connect": "insert", "namespace": "/tide", "value": "s"},
                                             {"connect": "delete", "namespace": "/", "value": "shelf"}]}');
SELECT triad.write('{"id": "/type", "key": {"connect": "delete", "namespace": "/", "value": "type"}}');

-- A unique namespace
SELECT triad.write('{"id": "/shelf", "/type/namespace/unique": {"connect": "update", "value": true}}');
SELECT triad.write('{"create": "unconditional", "type": "/type/namespace", "unique": true, "key": {"namespace": "/", "value": "isbn"}}');
SELECT triad.write('{"id": "/salt", "key": [{"connect": "update", "namespace": "/isbn", "value": "1"},
                                            {"connect": "update", "namespace": "/isbn", "value": "2"}]}');
SELECT triad.write('{"id": "/salt", "key": {"connect": "insert", "namespace": "/isbn", "value": "3"}}');
SELECT triad.read('{"id": "/isbn/2", "key": []}');

-- What is no write
SELECT triad.write('{"id": "/salt", "name": null}');
SELECT triad.write('{"id": "/salt", "genre": []}');
SELECT triad.write('{"id": "/salt", "author": {}}');
SELECT triad.write('{"pages>": 1}');
SELECT triad.write('{"id": "/salt", "*": null}');
SELECT triad.write('{"id": "/salt", "author": {"id": "/ida", "link": null}}');
SELECT triad.write('[{"id": "/salt", "limit": 1}]');
SELECT triad.write('{"id": "/salt", "connect": "insert"}');
SELECT triad.write('{"create": "unless_connected", "name": "x"}');
SELECT triad.write('{"create": "unless_exist", "name": "x"}');
SELECT triad.write('{"create": "unconditional", "id": "/new"}');
SELECT triad.write('{"id": "/salt", "genre": {"create": "unconditional", "value": 1}}');
SELECT triad.write('{"id": "/salt", "note": {"create": "unconditional", "connect": "delete"}}');
SELECT triad.write('{"id": "/salt", "timestamp": {"connect": "update", "value": "2001"}}');
SELECT triad.write('{"id": "/salt", "creator": {"connect": "update", "id": "/ida"}}');
SELECT triad.write('{"id": "/salt", "guid": "#00000000000000000000000000000002"}');
SELECT triad.write('{"id": "/salt", "name": {"connect": "insert", "id": "/ida"}}');
SELECT triad.write('7');

-- Merging
SELECT count(*) FROM triad.add('[
  {"@id": "/one", "name": "One", "tag": ["a", "b"], "size": 1},
  {"@id": "/two", "name": "One", "tag": ["c", "a"], "address": {"town": "Kiel"}, "peer": {"@id": "/ida", "@link": {"since": 3}}},
  {"@id": "/two/child", "name": "Child"}, {"@id": "/fan", "likes": [{"@id": "/two"}, {"@id": "/one"}]}, {"@id": "/three", "size": 3}]');
SELECT triad.read('{"id": "/two", "guid": null}') ->> 'guid' AS guid \gset
SELECT triad.merge('/one', '/two');
SELECT triad.get('/two'), triad.get('/fan'), triad.get('/two/child');
SELECT triad.merge('/one', '/three');
SELECT triad.merge('/fan', '/one'), triad.merge('/fan', '/two');
SELECT triad.get(:'guid') -> '@id', triad.node(:'guid') = triad.lookup('/fan');
SELECT triad.merge('/fan', '/none');
SELECT triad.merge('/fan', '/class/Book');
SELECT triad.delete('/two/child'), triad.delete('/fan');
SELECT triad.get(:'guid'), triad.read('{"town": "Kiel"}');

-- Equal parts are one value, and so are English and text without a language.
SELECT count(*) FROM triad.add('[{"@id": "/p", "name": "Same", "home": {"town": "Oslo"}, "stop": [{"town": "Bodø"}]},
  {"@id": "/q", "name": {"@value": "Same", "@language": "en"}, "home": {"town": "Oslo"}, "stop": [{"town": "Alta"}, {"town": "Bodø"}]}]');
SELECT triad.merge('/p', '/q');
SELECT triad.get('/p'), triad.read('{"id": "/p", "name": [{}]}') -> 'name', (SELECT count(*) FROM triad.facts WHERE predicate = 'town');

-- Content
SELECT triad.put_content('\x00ff10', 'Image/PNG') AS content, triad.put_content('', '/media_type/text/plain') AS empty \gset
SELECT triad.get_content(:'content'), triad.get_content(:'empty');
SELECT triad.write(jsonb_build_object('create', 'unconditional', 'type', '/common/document', 'name', 'Cover', 'content', :'content')) -> 'create';
SELECT triad.write(jsonb_build_object('id', :'content', 'type', '/type/content', 'language', '{"connect": "update", "id": "/lang/fr"}'::jsonb,
  'text_encoding', '{"connect": "update", "value": "utf-8"}'::jsonb,
  'source', '{"create": "unconditional", "type": "/type/content_import", "uri": "http://example.org/a"}'::jsonb)) - 'id';
SELECT triad.read('{"type": "/common/document", "name": null, "content": {"length": null, "media_type": null, "language": null,
                    "text_encoding": null, "source": [{"uri": {}}], "type": null}}');
SELECT triad.write('{"type": "/type/content", "length": 3, "a:length": {"connect": "update", "value": 4}}');
SELECT triad.write('{"create": "unconditional", "type": "/type/content"}');
SELECT triad.get_content('/ida');
SELECT triad.get_content('/none');
SELECT triad.put_content('', 'png');
SELECT triad.delete(:'content');
SELECT count(*) FROM triad.content;

DROP EXTENSION triad;
