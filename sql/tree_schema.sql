CREATE EXTENSION triad;
\pset format unaligned
\pset tuples_only on
\pset null NULL

-- A domain, its types and their properties, in one write
SELECT triad.write('{"create": "unless_exists", "type": "/type/domain", "key": {"namespace": "/", "value": "book"}, "id": null,
  "types": [
    {"create": "unless_exists", "type": "/type/type", "key": {"namespace": "/book", "value": "author"}},
    {"create": "unless_exists", "type": "/type/type", "key": {"namespace": "/book", "value": "novel"}, "name": "Novel",
     "extends": "/common/topic",
     "properties": {"create": "unless_exists", "type": "/type/property", "key": {"namespace": "/book/novel", "value": "author"},
                    "expected_type": "/book/author", "unique": true}}]}') -> 'id';
\set pages '{"create": "unless_exists", "type": "/type/property", "schema": "/book/novel", "key": {"namespace": "/book/novel", "value": "pages"}, "expected_type": "/type/int", "unique": true}'
SELECT triad.write(:'pages') -> 'create', triad.write(:'pages') -> 'create';
SELECT triad.write('{"create": "unless_exists", "type": "/type/property", "schema": "/book/author", "key": {"namespace": "/book/author", "value": "books"},
  "expected_type": "/book/novel", "master_property": "/book/novel/author", "unique": false}') -> 'create';

SELECT triad.read('{"id": "/book", "type": "/type/domain", "types": []}');
SELECT triad.read('{"id": "/book/novel", "/type/type/properties": []}');
SELECT triad.read('{"id": "/book/novel", "type": "/type/type", "domain": null, "extends": [], "expected_by": [], "default_property": null}');
SELECT jsonb_array_elements(triad.read('[{"type": "/type/property", "schema": {"domain": "/book"}, "id": null, "expected_type": null,
  "unique": null, "master_property": null, "reverse_property": null}]')) - 'schema' - 'type';
SELECT property, cardinality, source, value_type, reverse FROM triad.schema WHERE property LIKE '/book/%' ORDER BY 1;

-- The built-ins are described in the same way.
SELECT p ->> 'id', p ->> 'expected_type', p ->> 'unique', p ->> 'master_property'
FROM jsonb_array_elements(triad.read('[{"type": "/type/property", "schema": {"domain|=": ["/type", "/common"]}, "id": null,
  "expected_type": null, "unique": null, "master_property": null}]')) AS p;
SELECT triad.read('{"id": "/type/type", "type": []}'), triad.read('{"id": "/lang/fr", "type": null}'), triad.read('{"id": "/user/nobody"}');

-- A reverse property has the same links. An expected value type is enforced, and an object type is a hint.
SELECT triad.write('{"create": "unconditional", "type": "/book/author", "name": "Ida Marsh", "key": {"namespace": "/", "value": "ida"},
  "books": [{"create": "unconditional", "name": "Salt", "pages": 305, "key": {"namespace": "/", "value": "salt"}}]}') -> 'create';
SELECT triad.write('{"create": "unconditional", "type": "/book/novel", "name": "Low Tide", "author": "Ida Marsh", "alias": "Ebb",
  "key": {"namespace": "/", "value": "tide"}}') -> 'create';
SELECT triad.read('{"type": "/book/author", "books": [{"name": null, "author": null, "type": [], "pages": null}]}');
SELECT triad.read('{"id": "/ida", "!/book/novel/author": [{"pages>": 300, "name": null}]}');
SELECT triad.read('{"id": "/book/novel", "/type/type/instance": []}');
SELECT triad.write('{"id": "/salt", "/book/novel/pages": {"connect": "update", "value": "many"}}');
SELECT triad.write('{"id": "/salt", "/book/novel/author": {"connect": "update", "value": 7}}');
SELECT triad.write('{"id": "/tide", "/book/author/books": {"connect": "insert", "id": "/salt"}}');
SELECT triad.write('{"id": "/salt", "/book/novel/page": {"connect": "update", "value": 1}}');
SELECT triad.read('{"type": "/book/novel", "!pages": []}');
SELECT triad.read('{"type": "/type/property", "uniqe": null}');

-- unique and triad.schema are one fact.
SELECT triad.write('{"id": "/book/novel/pages", "/type/property/unique": {"connect": "update", "value": false}}');
SELECT cardinality FROM triad.schema WHERE property = '/book/novel/pages';
SELECT triad.define('/book/novel/pages', 'scalar');
SELECT triad.read('{"id": "/book/novel/pages", "/type/property/unique": null}');
SELECT triad.write('{"id": "/book/author/books", "/type/property/unique": {"connect": "update", "value": true}}');
SELECT triad.write('{"id": "/book/novel/pages", "/type/property/unique": {"connect": "delete", "value": true}}');
SELECT triad.write('{"id": "/type/object/name", "/type/property/unique": {"connect": "update", "value": false}}');
INSERT INTO triad.triple (subject, predicate, value)
VALUES (triad.lookup('/book/novel/pages'), triad.lookup('/type/property/unique'), 'false');

-- Bare names: the stated type, the expected one, those that they include, and the global property
SELECT count(*) FROM triad.add('{"@id": "/tide", "pages": "global", "alias": "global", "colour": "grey"}');
SELECT triad.read('{"id": "/tide", "pages": null, "alias": null}');
SELECT triad.read('{"id": "/tide", "type": "/book/novel", "pages": null, "alias": [], "colour": null}');
SELECT triad.read('{"id": "/tide", "a:type": "/book/novel", "pages": null}');
SELECT triad.read('{"id": "/tide", "type": "/book/novel", "*": null}') - 'guid' - 'timestamp' - 'creator';
SELECT triad.write('[{"create": "unconditional", "type": "/type/type", "key": {"namespace": "/book", "value": "work"},
  "properties": [{"create": "unconditional", "key": {"namespace": "/book/work", "value": "alias"}},
                 {"create": "unconditional", "key": {"namespace": "/book/work", "value": "pages"}}]},
  {"id": "/book/novel", "/type/type/extends": {"connect": "insert", "id": "/book/work"}},
  {"id": "/tide", "type": {"connect": "insert", "id": "/book/work"}}]') \g /dev/null
SELECT triad.read('{"id": "/tide", "type": "/book/novel", "alias": []}');
SELECT triad.write('{"id": "/tide", "type": ["/book/novel", "/book/work"], "pages": {"connect": "insert", "value": "of the work"}}') -> 'pages';
SELECT triad.read('{"id": "/tide", "/book/work/pages": null, "type": []}');

-- The default property
SELECT triad.write('{"id": "/book/novel", "/type/type/default_property": {"connect": "update", "value": "pages"}}');
SELECT triad.read('{"id": "/ida", "/book/author/books": [], "a:/book/author/books": 305}');

-- An enumeration
SELECT triad.write('{"create": "unconditional", "type": "/type/property", "schema": "/book/novel", "key": {"namespace": "/book/novel", "value": "isbn"},
  "expected_type": "/type/enumeration", "unique": true,
  "enumeration": {"create": "unconditional", "unique": true, "key": {"namespace": "/", "value": "isbn"}}}') -> 'create';
SELECT triad.write('{"id": "/tide", "type": "/book/novel", "isbn": [{"connect": "insert", "value": "1"}, {"connect": "update", "value": "3/4$"}]}');
SELECT triad.read('{"/book/novel/isbn": "3/4$", "id": null}'), triad.read('{"id": "/isbn/3$002F4$0024", "/book/novel/isbn": null}');
SELECT triad.read('[{"/book/novel/isbn>": "3", "id": null}]'), triad.read('{"id": "/salt", "/book/novel/isbn": []}');
SELECT triad.write('{"create": "unconditional", "type": "/book/novel", "isbn": "3/4$"}');
SELECT triad.add('{"@id": "/salt", "/book/novel/isbn": {"@id": "/ida"}}');
SELECT triad.add('{"@id": "/salt", "/book/novel/isbn": "5"}');

-- It can be a scalar where its namespace is not unique, and can be the default property.
BEGIN;
SELECT triad.write('[{"id": "/isbn", "/type/namespace/unique": {"connect": "update", "value": false}},
  {"id": "/book/novel", "/type/type/default_property": {"connect": "update", "value": "isbn"}}]') \g /dev/null
SELECT triad.write('{"id": "/tide", "/book/novel/isbn": {"connect": "update", "value": "6"}}');
SELECT triad.read('{"id": "/ida", "/book/author/books": [], "a:/book/author/books": "6"}');
SELECT triad.write('{"id": "/tide", "/book/novel/isbn": {"connect": "insert", "value": "7"}}');
ROLLBACK;

-- A mediator
SELECT triad.write('{"id": "/ida", "prize": {"create": "unless_connected", "type": "Award", "for": {"id": "/tide"}, "year": 1999}}');
SELECT triad.read('{"id": "/tide", "!for": [{"name": null, "year": null, "!prize": []}]}');

-- A type is promoted by a key in another domain, and its links go on working.
SELECT triad.write('{"id": "/class/Award", "key": [{"connect": "insert", "namespace": "/book", "value": "award"},
  {"connect": "delete", "namespace": "/class", "value": "Award"}], "a:id": null}') -> 'a:id';
SELECT triad.read('{"type": "award", "a:type": [{"id": null, "domain": null}], "year": null}');

-- What the schema is about stays.
SELECT triad.write('{"id": "/book/novel", "type": {"connect": "delete", "id": "/type/type"}}');
SELECT triad.write('{"create": "unconditional", "type": "/type/typ"}');
SELECT triad.write('{"id": "/isbn/3$002F4$0024", "key": {"connect": "delete", "namespace": "/isbn", "value": "3/4$"}}') \g /dev/null
SELECT triad.delete('/isbn');
SELECT triad.write('{"id": "/book/novel/author", "/type/property/reverse_property": {"connect": "delete", "id": "/book/author/books"}}');
SELECT triad.read('{"id": "/book/author/books", "type": "/type/property", "master_property": null, "expected_type": null}');

DROP EXTENSION triad;
