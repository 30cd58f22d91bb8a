CREATE EXTENSION triad;
\pset format unaligned
\pset tuples_only on
\pset null NULL

SELECT count(*) FROM triad.add((
  SELECT jsonb_agg(jsonb_strip_nulls(jsonb_build_object('i', i, 'n', CASE WHEN i % 10 > 0 THEN i * 37 % 50 END,
    'name', CASE WHEN i % 9 > 0 THEN (ARRAY['a', 'B', 'c'])[1 + i % 3] || i % 40 END,
    'day', CASE WHEN i % 8 > 0 THEN jsonb_build_object('@type', '/type/datetime', '@value', '2001-01-01'::date + i * 13 % 70) END)))
  FROM generate_series(1, 250) AS i), 'Item');

CREATE FUNCTION pg_temp.pages(query jsonb, options jsonb DEFAULT NULL) RETURNS SETOF jsonb LANGUAGE plpgsql AS $$
DECLARE
  page jsonb;
BEGIN
  LOOP
    page := triad.read_page(query, page ->> 'cursor', options);
    RETURN NEXT page -> 'result';
    EXIT WHEN page -> 'cursor' = 'null';
  END LOOP;
END $$;

-- The pages together are what one read gives.
SELECT sort, count(DISTINCT number), jsonb_agg(item ORDER BY number, place) = triad.read(jsonb_build_array(clause || '{"limit": 999}'))
FROM unnest('{[], "\"name\"", "\"-name\"", "\"n\"", "\"-n\"", "\"day\"", "\"-day\"", "[\"n\", \"-day\"]", "\"id\""}'::jsonb[]) AS sort,
     LATERAL (SELECT jsonb_set('{"type": "Item", "id": null, "i": null, "n": null, "name": null, "day": null, "limit": 25}', '{sort}', sort)) AS query (clause),
     pg_temp.pages(jsonb_build_array(clause)) WITH ORDINALITY AS pages (page, number),
     jsonb_array_elements(page) WITH ORDINALITY AS items (item, place)
GROUP BY sort, clause ORDER BY sort::text;
SELECT jsonb_array_length(pg_temp.pages('[{"type": "Item"}]'));
SELECT pg_temp.pages('[{"i<": 6, "i": null, "sort": "-i", "limit": 2}]', '{"as_of_time": "9999"}');
SELECT pg_temp.pages('[{"type": "/type/link", "master_property": "/property/i", "target_value<": 4, "target_value": null, "limit": 2}]');
SELECT triad.read_page('[{"type": "Nothing"}]', NULL), triad.read_page('[{"type": "Item", "limit": 0}]');

-- A page goes on after its last match, even if that is gone.
\set query '[{"type": "Item", "i": null, "sort": "i", "limit": 2}]'
SELECT triad.read_page(:'query', NULL) ->> 'cursor' AS cursor \gset
SELECT triad.delete(triad.read('{"i": 2, "id": null}') ->> 'id');
SELECT triad.read_page(:'query', :'cursor') -> 'result';

SELECT triad.read_page('[{"type": "Item", "i": null, "sort": "-i", "limit": 2}]', :'cursor');
SELECT triad.read_page(:'query', :'cursor' || '00');
SELECT triad.read_page(:'query', '');
SELECT triad.read_page('{"type": "Item"}', NULL);

DROP EXTENSION triad;
