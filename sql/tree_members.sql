CREATE EXTENSION triad;
\pset format unaligned
\pset tuples_only on
\pset null NULL

SELECT count(*) FROM triad.add('[
  {"@id": "/ida", "@type": "Author", "name": "Ida Marsh", "book": [
    {"@id": "/tide", "@type": "Book", "name": "Low Tide", "pages": 412, "genre": ["noir", "comedy"], "type": "paper"},
    {"@id": "/salt", "@type": "Book", "name": "Salt", "pages": 305, "sold": true}]},
  {"@id": "/max", "@type": ["Author", "Poet"], "name": "Max Ode", "friend": {"@id": "/ida"}},
  {"@id": "/tide", "name": {"@value": "Marée basse", "@language": "fr"}}]');

-- The universal properties
SELECT r ->> 'guid' ~ '^#[0-9a-f]{32}$', r -> 'creator' = to_jsonb('/user/' || current_user),
       (r ->> 'timestamp')::timestamptz <= now(), r - 'guid' - 'creator' - 'timestamp'
FROM triad.read('{"id": "/tide", "guid": null, "name": null, "type": null, "key": [], "timestamp": null,
                  "creator": null, "permission": null}') AS r;
SELECT triad.read('{"id": "/tide", "guid": null}') ->> 'guid' AS guid \gset
SELECT triad.read(jsonb_build_object('guid', :'guid', 'id', NULL)) -> 'id',
       triad.read(jsonb_build_object('id', :'guid', 'name', NULL)) -> 'name',
       triad.read(jsonb_build_object('id', replace(:'guid', '#', '/guid/'), 'name', NULL)) -> 'name';
SELECT triad.read('{"id": "/tide", "guid": "#00000000000000000000000000000002"}');
SELECT triad.read('{"id": "/tide", "creator": {"type": []}}');
SELECT triad.read('{"id": "/max", "type": null}');
SELECT triad.read('{"id": "/tide", "/property/type": null, "/type/object/type": []}');

-- Blanks, where there is something and where there is nothing
SELECT triad.read('{"id": "/max", "friend": null, "a:friend": [], "b:friend": {}, "c:friend": [{}]}');
SELECT triad.read('{"id": "/ida", "friend": null, "a:friend": [], "b:friend": {}, "c:friend": [{}]}');
SELECT triad.read('{"id": "/ida", "friend": {"name": null}}');
SELECT triad.read('{"id": "/ida", "book": {"name": null}}');
SELECT triad.read('{"id": "/ida", "book": {}}');
SELECT triad.read('{"id": "/ida", "book": {"name": null, "limit": 1}, "a:book": {"name": "Salt"}}');
SELECT triad.read('{"id": "/ida", "book": [{"name": null}, {"id": null}]}');
SELECT triad.read('{"id": "/ida", "book": [null]}');

-- Languages
SELECT triad.read('{"id": "/tide", "name": {}, "a:name": [], "b:name": [{}]}', '{"lang": "/lang/fr"}');
SELECT triad.read('{"id": "/tide", "name": {"value": null, "lang": "/lang/fr"}}');
SELECT triad.read('{"id": "/tide", "name": [{"lang": {"id": null, "type": null}}]}');
SELECT triad.read('{"id": "/tide", "name": {"value": null}}');
SELECT triad.read('{"name": "marée basse"}'), triad.read('{"name": "marée basse"}', '{"lang": "/lang/fr"}');
SELECT triad.read('{"id": "/tide", "name": {"valeu": null}}');

-- The nine types of value
SELECT triad.write('{"create": "unconditional", "key": {"namespace": "/", "value": "all"},
  "v": [9223372036854775807, 1.5, true, "Text", {"value": 2, "type": "/type/float"},
        {"value": "Raw", "type": "/type/rawstring"}, {"value": "http://example.org/", "type": "/type/uri"},
        {"value": "1987-03", "type": "/type/datetime"}, {"value": "k", "type": "/type/key"},
        {"value": "/ida", "type": "/type/id"}]}') -> 'create';
SELECT jsonb_array_elements(triad.read('{"id": "/all", "v": [{}]}') -> 'v');
SELECT triad.read('{"v": "text"}'), triad.read('{"v": "raw"}'), triad.read('{"v": "Raw"}');
SELECT triad.write('{"id": "/all", "v": {"connect": "insert", "value": 9223372036854775808, "type": "/type/int"}}');
SELECT triad.write('{"id": "/all", "v": {"connect": "insert", "value": 1e999, "type": "/type/float"}}');
SELECT triad.write('{"id": "/all", "v": {"connect": "insert", "value": "http://é", "type": "/type/uri"}}');
SELECT triad.write('{"id": "/all", "v": {"connect": "insert", "value": 1, "type": "/type/itn"}}');

-- Times keep their spelling, and compare in UTC whatever the time zone.
SET TimeZone = 'Asia/Tokyo';
SELECT triad.define('at', 'scalar', '/type/datetime');
SELECT count(triad.write(jsonb_build_object('create', 'unconditional', 'at', at)))
FROM unnest('{21:30:05.123456789, 21, 1987-03-09, 1987-01-01, 1987-01, 1987, -0044, 1987-03-09 00:30+01:00, 1987-03-08T23:45}'::text[]) AS at;
SELECT jsonb_path_query_array(triad.read('[{"at": null, "at>": "-9999", "sort": "at"}]'), '$[*].at');
SELECT triad.read('[{"at": "1987"}]'), triad.read('[{"at": null, "at<=": "1987"}]');
SELECT triad.read('[{"at": "1987-03-08T23:30Z"}]'), triad.read('[{"at": null, "at>": "9999"}]');
SELECT triad.write('{"create": "unconditional", "at": "1987-02-29"}');
SELECT triad.read('[{"at>": "1987-13"}]');
RESET TimeZone;

-- Reverse members
SELECT triad.read('{"id": "/ida", "!a:friend": [], "!b:friend": [{"id": null}]}');
SELECT triad.read('{"id": "/ida", "!friend": null}');
SELECT triad.read('{"id": "/ida", "!name": []}');
SELECT triad.read('{"id": "/ida", "!creator": [{}]}');
SELECT triad.read('{"id": "/class/Poet", "!type": []}');

-- The wildcard
SELECT triad.read('{"id": "/tide", "*": null}') - 'guid' - 'timestamp' - 'creator';
SELECT triad.read('{"id": "/salt", "pages": 305, "*": []}') - 'guid' - 'timestamp' - 'creator';
SELECT triad.read('{"id": "/max", "*": {}}') - 'guid' - 'timestamp' - 'creator';
SELECT triad.read('{"id": "/salt", "*": [{}]}') -> 'pages', triad.read('{"id": "/salt", "name": {"*": null}}');
SELECT triad.read('{"id": "/salt", "*": 1}');

-- Operators
SELECT triad.read('[{"id|=": ["/max", "/salt", "/none"], "id!=": "/salt", "id": null}]');
SELECT triad.read('[{"pages!=": 305, "id": null}]'), triad.read('[{"friend>=": "I", "id": null}]');
SELECT triad.read('{"id": "/tide", "genre": [], "genre>": "d", "a:genre<": "d"}');
SELECT triad.read('{"id": "/tide", "genre>": "d", "genre<": "d"}');
SELECT triad.read('[{"id>": "/a"}]');
SELECT triad.read('[{"id~=": "a"}]');
SELECT triad.read('[{"sold!=": true}]');
SELECT triad.read('[{"pages|=": []}]');
SELECT triad.read('[{"at~=": "1987"}]');
SELECT triad.read('[{"name~=": ""}]');

SELECT count(triad.write(jsonb_build_object('create', 'unconditional', 'title', title)))
FROM unnest('{Low Tide, Tides, Riptide, Tidy, Low Red Tide, Slow Tides, "Low, Tide", Lowtide, Low-Tide, Pier 007, Pier 70}'::text[]) AS title;
SELECT pattern, jsonb_path_query_array(triad.read(jsonb_build_array(jsonb_build_object('title', NULL, 'title~=', pattern))), '$[*].title')
FROM unnest(ARRAY['tide', 'tide*', '*tide', 'low * tide', '^low', 'tide$', 'low tide', 'low-tide', 'low\-tide', '7']) AS pattern;
SELECT triad.read('[{"key~=": "sal*", "id": null}]');

-- Directives
SELECT triad.read('[{"type": "Book", "limit": 0}]'), triad.read('{"type": "Book", "return": "count", "limit": 1}'),
       triad.read('{"type": "Book", "return": "estimate-count", "limit": 1}');
SELECT triad.read('[{"type": "Book", "estimate-count": null, "count": null, "limit": 1}]');
SELECT triad.read('[{"type": "Author", "id": null, "book": [{"return": "count"}]}]');
SELECT triad.read('[{"type": "Author", "id": null, "sort": ["book.count", "id"], "book": [{"count": null, "optional": "optional"}]}]');
SELECT triad.read('[{"type": "Book", "id": null, "sold": null, "sort": "sold"}]'),
       triad.read('[{"type": "Book", "id": null, "sold": null, "sort": "-sold"}]');
SELECT triad.read('[{"type": "Book", "pages": null, "sort": "page"}]');
SELECT triad.read('[{"type": "Book", "genre": [], "sort": "genre"}]');
SELECT triad.read('[{"type": "Book", "optional": "never"}]');
SELECT triad.read('[{"type": "Book", "index": null}]');
SELECT triad.read('{"id": "/max", "friend": {"index": null}}');

-- Saved queries follow what triples say.
SELECT triad.save_query('tides', '[{"name~=": "tide*", "name": null, "!book": [{"id": null}]}]');
SELECT triad.write('{"id": "/salt", "name": {"connect": "update", "value": "Salt Tides"}}') -> 'name';
SELECT triad.write('{"id": "/ida", "a:key": {"connect": "insert", "namespace": "/", "value": "marsh"},
                    "b:key": {"connect": "delete", "namespace": "/", "value": "ida"}}') -> 'b:key';
SELECT id, result FROM tides ORDER BY node;
SELECT triad.drop_query('tides');
SELECT triad.save_query('refused', '[{"type": "Book", "*": null}]');
SELECT triad.save_query('refused', '[{"type": "Book", "key": []}]');
SELECT triad.save_query('refused', '[{"book": [{"link": null}]}]');
SELECT triad.save_query('refused', '[{"type": "/type/type"}]');
SELECT triad.save_query('refused', '[{"type": "/common/document", "content": {"length": null}}]');
SELECT triad.save_query('refused', '[{"type": [{"domain": null}]}]');
-- A bare name means a built-in property even before its first use.
SELECT triad.save_query('sized', '[{"type": "/common/image", "size": {"across": null}}]');
SELECT triad.write('{"create": "unconditional", "type": "/common/image", "size": {"create": "unconditional", "across": 3}}') \g /dev/null
SELECT * FROM triad.match_rows('MATCH ()-[:`/common/image/size`]->() RETURN count(*)') AS t (links bigint), (SELECT count(*) FROM sized) AS saved;
DROP TABLE sized;

DROP EXTENSION triad;
