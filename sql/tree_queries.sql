CREATE EXTENSION triad;
\pset format unaligned
\pset tuples_only on
\pset null NULL

SELECT count(*) FROM triad.add('[
  {"@id": "/ida", "@type": "Author", "name": "Ida Marsh", "book": [
    {"@id": "/tide", "@type": "Book", "name": "Low Tide", "pages": 412, "genre": ["noir", "comedy"],
     "issued": {"@value": "1987-03-09", "@type": "/type/datetime"}},
    {"@id": "/salt", "@type": "Book", "name": "salt", "pages": 305, "genre": ["noir"]},
    {"@id": "/kelp", "@type": "Book", "name": "Kelp", "pages": 90}]},
  {"@id": "/max", "@type": ["Author", "Poet"], "name": "Max Ode", "friend": {"@id": "/ida"}},
  {"@id": "/tide", "name": {"@value": "Marée basse", "@language": "fr"}}]');

-- Blanks
SELECT triad.read('{"id": "/tide", "name": null, "genre": [], "pages": {}, "type": null, "friend": null, "book": []}');
SELECT triad.read('{"id": "/max", "friend": null, "a:friend": {}, "name": [{}], "type": []}');
SELECT triad.read('{"id": "/nobody", "name": null}'), triad.read('[{"id": "/nobody"}]');
SELECT triad.read('{"id": "/tide", "name": null}', '{"lang": "/lang/fr"}');
SELECT triad.read('{"id": "/salt", "name": null}'::json, '{"lang": "/lang/fr"}'::jsonb);

-- Nesting, in the order of the collection. Text matches in any case, and comes back as stored.
SELECT triad.read('{"name": "IDA MARSH", "book": [{"name": null}]}');
SELECT triad.read('[{"friend": {"book": [{"pages": 90, "id": null}]}, "name": null}]');
SELECT triad.read('[{"friend": "Ida Marsh", "id": null}]');

-- Reverse properties
SELECT triad.read('{"id": "/salt", "!book": [{"name": null, "!friend": []}]}');

-- Comparisons
SELECT triad.read('[{"pages>": 90, "pages<=": 305, "id": null}]');
SELECT triad.read('[{"type": "Book", "name<": "M", "name": null}]');
SELECT triad.read('[{"pages|=": [90, 412], "name!=": "kelp", "id": null}]');
SELECT triad.read('[{"a:genre": "noir", "b:genre": "comedy", "id": null}]');
SELECT triad.read('[{"issued>": "1987", "id": null}]'), triad.read('[{"issued<=": "1987", "id": null}]');

-- sort and limit
SELECT triad.read('[{"type": "Book", "name": null, "sort": "name"}]');
SELECT triad.read('{"id": "/ida", "book": [{"pages": null, "sort": "pages", "limit": 2}]}');
SELECT triad.read('[{"type": "Author", "id": null, "friend": {"name": null, "optional": true}, "sort": "-friend.name"}]');
SELECT count(*) FROM triad.add((SELECT json_agg(json_build_object('n', n)) FROM generate_series(1, 150) AS n), 'Many');
SELECT jsonb_array_length(triad.read('[{"type": "Many"}]')), jsonb_array_length(triad.read('[{"type": "Many", "limit": 120}]'));

-- optional
SELECT triad.read('[{"type": "Author", "id": null, "book": [{"pages>": 400, "id": null}]}]');
SELECT triad.read('[{"type": "Author", "id": null, "book": [{"pages>": 400, "id": null, "optional": true}]}]');
SELECT triad.read('[{"type": "Author", "id": null, "book": {"optional": "forbidden"}}]');
SELECT triad.read('[{"type": "Book", "id": null, "genre": {"optional": "forbidden"}}]');

-- count
SELECT triad.read('{"id": "/tide", "genre": {"return": "count"}, "a:genre": [{"value": null, "limit": 1}]}');
SELECT triad.read('{"type": "Many", "return": "count"}'), triad.read('[{"type": "Nothing", "return": "count"}]');
SELECT triad.read('[{"type": "Author", "id": null, "book": {"return": "count", "optional": true}}]');
SELECT triad.read('[{"type": "Book", "id": null, "count": null, "pages<": 400}]');

-- Mistakes, each with its path
SELECT triad.read('{"id": "/tide", "genre": null}');
\echo :LAST_ERROR_SQLSTATE
SELECT triad.read('{"id": "/tide", "genre": null}', '{"uniqueness_failure": "soft"}');
SELECT triad.read('{"type": "Author", "name": null}');
SELECT triad.read('{"book": [{"page": null}]}');
SELECT triad.read('{"book": [{"name": null, "sort": "pages"}]}');
SELECT triad.read('[{"limit": -1}]');
SELECT triad.read('{"genre": ["noir"]}');
SELECT triad.read('{}', '{"language": "fr"}');
SELECT triad.read('7');

DROP EXTENSION triad;
