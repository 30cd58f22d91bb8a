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
CREATE FUNCTION books(options text) RETURNS text LANGUAGE sql AS $$
  SELECT string_agg(book ->> 'isbn', ' ')
  FROM jsonb_array_elements(triad.odata('Book?' || options) -> 'value') AS book $$;

-- Resources
SELECT triad.odata('Book?$top=1&$skip=1');
SELECT triad.odata('Book(''3'')'), triad.odata('Book(''4'')');
SELECT triad.odata('Book(title=''Mort'')?$select=isbn'), triad.odata('$all(''%2Fuk'')');
SELECT triad.odata('Book/$count'), triad.odata('Book/$count?$filter=signed'), triad.odata('$all/$count');
SELECT triad.odata('Book?$count=true&$top=1&$select=title');
SELECT triad.odata('Book%3F%24filter%3Dtitle%20eq%20%27Mort%27&select=isbn');

-- Each filter, and the books that it should give.
SELECT filter, books('$filter=' || filter) FROM (VALUES
  ($$title eq 'Mort'$$, '2'), ($$title eq 'mort'$$, NULL), ($$title eq 'O''Neil & 100% 名前'$$, '3'),
  ($$contains(title,'%26%20100%25')$$, '3'),
  ('price gt 2.55', '2'), ('price ge 2.55 and price lt 7', '1'), ('price eq 7.0 or isbn eq ''1''', '1 2'),
  -- A comparison is never null, but a boolean may be.
  ('not (price gt 3)', '1 3'), ('signed ne true', '1 3'), ('not signed', NULL), ('signed eq null', '1 3'),
  ('issued ne null', '1 2'), ('signed eq sequel/signed', '1 3'), ('signed gt null', NULL),
  ($$isbn in ('3', '1')$$, '1 3'), ('price in [7, "n/a"]', '2 3'), ('signed in (null)', '1 3'),
  ($$'Gaiman' in author$$, '1'), ('author eq ["Pratchett"]', '2'),
  ('price sub 0.55 eq 2', '1'), ('price div 2 eq 3', '2'), ('price divby 2 eq 3.5', '2'),
  ('1 add 2 mul 3 eq price', '2'), ('-price mod 4 eq -3', '2'),
  ($$publisher/country/name eq 'UK'$$, '1 2'), ($$publisher/name eq null$$, '3'),
  ($$@id eq '/Book/2'$$, '2'), ($$sequel/@id eq '/Book/1'$$, '3'),
  ($$author/any(a: a eq 'Gaiman')$$, '1'), ('author/any()', '1 2'), ($$author/all(a: a eq 'Pratchett')$$, '2 3'),
  ($$review/any(r: r/stars lt 4 and r/tag/any(t: t eq 'long' and $it/price lt r/stars))$$, '1'),
  ($$review/any(r: r/stars gt 4 and r/tag/any(t: t eq 'long'))$$, NULL),
  ('author/$count eq 0', '3'), ('review/$count($filter=stars gt 4) eq 1', '1'), ('length(author) eq 2', '1'),
  ($$startswith(tolower(title),'good') and endswith(toupper(title),'NS')$$, '1'),
  ($$indexof(title,'前') eq 15 and length(title) eq 16$$, '3'),
  ($$concat(substring(title,1,2),trim(' x ')) eq 'orx'$$, '2'), ($$matchesPattern(title,'^G.*s$')$$, '1'),
  ($$contains(price,'/')$$, '3'), ('round(price) eq 3 and floor(price) eq 2 and ceiling(price) eq 3', '1'),
  ('round(-2.5) eq -3 and signed', '2'),
  ('issued gt 1988-01-01', '1'), ('issued eq 1987-11-13T04:30Z', '2'), ('issued lt now()', '1 2'),
  ('year(issued) eq 1987 and month(issued) eq 11 and day(issued) eq 12 and hour(issued) eq 23', '2'),
  ('date(issued) eq 1987-11-12 and time(issued) eq 23:30 and totaloffsetminutes(issued) eq -300', '2'),
  ($$issued add duration'P31D' eq 1990-06-01$$, '1'), ($$totalseconds(1990-05-02 sub issued) eq 86400$$, '1')
) AS cases (filter, expected) WHERE books('$filter=' || filter) IS DISTINCT FROM expected;

SELECT books('$orderby=author/$count,title desc'), books('$orderby=issued'), books('$orderby=issued desc');
SELECT search, books('$search=' || search) FROM unnest(ARRAY[
  'pratchett', 'prat', 'omens gaiman', 'mort OR nigh', 'pratchett NOT mort', '"end is"', '"is end"', '前',
  'gollancz']) AS search;

-- $select and $expand
SELECT triad.odata('Book(''1'')?$select=author,signed,publisher,review/stars');
SELECT triad.odata('Book(''1'')?$select=isbn&$expand=publisher($select=name;$expand=country)');
SELECT triad.odata('Book(''1'')?$select=author($orderby=$this;$top=1)&$expand=review($filter=stars lt 5;$count=true;$select=tag)');
SELECT triad.odata('Book?$select=isbn&$expand=publisher/$ref,review/$count');
SELECT triad.odata('Book(''2'')?$select=isbn&$expand=sequel($levels=2;$select=isbn)');
SELECT triad.odata('Book(''2'')?$select=isbn&$expand=*') -> 'publisher';
SELECT triad.odata('Book(''2'')?$select=isbn&$expand=*/$ref');
SELECT triad.odata('Book(''2'')?$expand=publisher($filter=name eq ''Other'')') -> 'publisher';

-- A mistaken cardinality is refused before any read, and the hint is the corrected request.
SELECT triad.odata('Book?$filter=author eq ''Gaiman''');
\echo :LAST_ERROR_SQLSTATE
SELECT triad.odata('Book?$filter=title/any(t: t eq ''Mort'')');
SELECT triad.odata('Book?$filter=author eq ''Gaiman''&$select=isbn', correct => true);
CREATE FUNCTION correction(filter text, OUT hint text) LANGUAGE plpgsql AS $$
BEGIN
  PERFORM triad.odata('Book?$filter=' || filter);
EXCEPTION WHEN datatype_mismatch THEN
  GET STACKED DIAGNOSTICS hint = PG_EXCEPTION_HINT;
  PERFORM triad.odata(hint);
END $$;
SELECT correction(filter) FROM unnest(ARRAY[
  $$not contains(author,'a') and review/tag eq 'long'$$, $$author/any(a: author ne a)$$, 'author eq null',
  $$review/stars add 1 gt 5$$, $$signed and title/any(t: t eq 'a' or t eq 'b')$$, $$not title/any(t: t eq 'a')$$,
  $$title/all(t: t gt 'M')$$, 'publisher/any()', $$publisher/any(p: p/name eq 'x')$$, $$'Mort' in title$$,
  $$author%20eq%20%27x%27$$, $$publisher/any(p: p/name ne 'x')$$, 'price/any(p: p eq null or signed)']) AS filter;
\set VERBOSITY terse
SELECT triad.odata('Book?$filter=title/any(t: author/any(title: title eq t))', correct => true);
SELECT triad.odata('Book?$filter=not author eq ''x''');
SELECT triad.odata('Book?$orderby=author');
SELECT triad.odata('Book?$filter=title/$count gt 1');
SELECT triad.odata('Book?$expand=publisher($top=1)');

-- A declared type is checked too, and reads a string as what it is.
SELECT triad.define('issued', value_type => '/type/datetime'), triad.define('stars', value_type => '/type/int');
SELECT books($$$filter=issued lt '1990'$$);
SELECT triad.define('weight', value_type => '/type/decimal');
SELECT triad.add('{"@id": "/Book/2", "weight": 7, "loan": {"@value": "P1D", "@type": "/type/duration"}}');
SELECT books($$$filter=weight div 2 eq 3.5 and loan eq 'PT24H' and loan mul 2 eq duration'P2D'$$);
SELECT triad.odata('Book?$filter=review/any(r: r/stars eq ''five'')');
SELECT triad.odata('Book?$filter=length(title)');

-- Other mistakes, and what is valid but not supported
SELECT triad.odata('Book?$apply=groupby((title))');
SELECT triad.odata('Book?$filter=isof(Novel)');
SELECT triad.odata('Book?debug=1');
SELECT triad.odata('Book(''1'')/title');
SELECT triad.odata('Book?$top=1&$top=2');
SELECT triad.odata('Book?$filter=matchesPattern(title,''('')');
SELECT triad.odata('Book?$filter=title eq ''%FF''');
SELECT triad.odata('Book?$filter=' || repeat('(', 100000));
SELECT triad.odata('Book?$expand=sequel($levels=1000000)');
\set VERBOSITY default
SELECT triad.odata('Books');
SELECT triad.odata('Book?$filter=titel eq ''x''');
SELECT triad.odata('Book?$filter=title eq');

-- Names that OData cannot spell are left out of $metadata.
SELECT count(*) FROM triad.add('[{"@id": "/Book/3", "<b>\"": 1}, {"@type": "a\"/><x"}]');
SELECT triad.odata('$metadata') #>> '{}';

DROP FUNCTION books, correction;

DROP EXTENSION triad;
