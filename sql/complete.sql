CREATE EXTENSION triad;
\pset format unaligned
\pset tuples_only on
\pset null NULL

SELECT count(*) FROM triad.add('[
  {"isbn": "1", "title": "Good Omens", "author": ["Pratchett", "Gaiman"], "price": 2.55, "issued": "1990-05-01",
   "publisher": {"@id": "/gollancz", "name": "Gollancz", "country": {"@id": "/uk", "name": "UK"}},
   "review": [{"stars": 5, "tag": ["funny"], "note": "The end is nigh!"}, {"stars": 3, "tag": ["long", "funny"]}]},
  {"isbn": "2", "title": "Mort", "author": ["Pratchett"], "price": 7, "issued": "1987-11-12T23:30:00-05:00",
   "publisher": {"@id": "/gollancz"}, "sequel": {"@id": "/Book/3", "sequel": {"@id": "/Book/1"}}, "signed": true},
  {"isbn": "3", "title": "O''Neil & 100% 名前", "price": "n/a", "publisher": "self"}]', 'Book', 'isbn');
SELECT count(*) FROM triad.add('{"@id": "/film/f", "@type": "/film/film", "tagline": "t", "/film/film/based_on": {"@id": "/Book/1"}}');
CREATE FUNCTION offers(language text, VARIADIC partials text[]) RETURNS SETOF text LANGUAGE sql AS $$
  SELECT partial || '  =>  ' || coalesce((SELECT string_agg('[' || completion || ']', ' ')
                                          FROM (SELECT completion FROM triad.complete(partial, language) LIMIT 2) AS best), 'none')
  FROM unnest(partials) AS partial $$;

-- The form follows the cardinality.
SELECT * FROM triad.complete('Book?$filter=aut');
SELECT * FROM triad.complete('Book?$filter=tit');
SELECT * FROM triad.complete('Book?$filter=author/any(a: a eq ');

SELECT offers('odata', '', 'bo', 'Book', 'Book/', 'Book?', 'Book?$top=1&sel',
  'Book?$filter=rev', 'Book?$filter=review/any(r: r/', 'Book?$filter=review/any(r: r/tag/any(t: t eq ''f',
  'Book?$filter=publisher/country/', 'Book?$filter=author/', 'Book?$filter=title ', 'Book?$filter=title eq ''o',
  'Book?$filter=price gt ', 'Book?$filter=price gt 2 ', 'Book?$filter=isbn in (''1'', ', 'Book?$filter=contains(ti',
  'Book?$filter=starts', 'Book?$orderby=a', 'Book?$expand=', 'Book?$expand=review($select=st', 'film?$filter=t',
  'Book?$filter=zzz', 'Book(''1'')?', 'Book?$filter=signed&', 'Book?$filter=title eq ''Mort''', 'Book?$filter=author eq ',
  'Book?$filter=author/any(a: a eq ''x''', 'Book?$filter=not tit', 'Book?$filter=title/');

SELECT offers('tree', '{"type": "Book", "aut', '{"type": "Book", "tit', 'tit', '[{"type": "f',
  '{"type": "Book", "title": "m', '{"type": "Book", "price>": ', '{"type": "Book", "review": [{"t', '{"type": "Book", "li',
  '{"type": "/film/film", "ba', '{"title": null, "tit');

SELECT offers('pattern', 'ma', 'MATCH (b:B', 'MATCH (b:Book)-[:', 'MATCH (b:Book)<-[:b', 'MATCH (b:Book)-[:publisher]->(p) WHERE p.',
  'MATCH (b:Book {t', 'MATCH (b:Book {title: ''O', 'MATCH (b:Book) WHERE b.publisher.country.name = ', 'MATCH (b:`/f',
  'MATCH (book:Book) RETURN bo', 'MATCH (b:Book) RET', 'MATCH (b:Book) WHERE ', 'MATCH (b:Book) RETURN b ');

-- Every beginning of a query can be completed without an error.
SELECT language, count(DISTINCT cut) > 20
FROM (VALUES ('odata', '/Book?$filter=not review/any(r: r/tag/$count($filter=$this eq ''é'') in (1)))&$expand=sequel/$ref($top=1;$x'),
             ('tree', '[{"type": "Book", "!a:b|=": [1, {}], "review": [{"tag": "\"é"}]}]}, : {"'),
             ('pattern', 'MATCH (a:Book|`x``` {title: "\"é"})<-[r:sequel|x]-() WHERE a.b.c <= .5)]} . = RETURN')) AS queries (language, query),
     generate_series(0, length(query)) AS cut, generate_series(0, cut, 7) AS start,
     triad.complete(substr(query, start + 1, cut - start), language)
GROUP BY language ORDER BY language;

SELECT * FROM triad.complete('', 'sparql');
DROP FUNCTION offers;

DROP EXTENSION triad;
