CREATE EXTENSION triad;
\pset format unaligned
\pset tuples_only on
\pset null NULL

SELECT count(*) FROM triad.add('[
  {"@id": "/whole", "@type": "Film", "name": "Star"},
  {"@id": "/start", "@type": "Film", "name": "Stardust"},
  {"@id": "/linked", "@type": ["Show", "Film"], "name": "Star Trek", "cast": [{"@id": "/a"}, {"@id": "/b"}]},
  {"@id": "/later", "@type": "Show", "name": "A (star) is born, a star", "cast": [{"@id": "/a"}, {"@id": "/b"}, {"@id": "/c"}]},
  {"@id": "/aliased", "name": "Ringo", "/common/topic/alias": ["Richard Starkey"]},
  {"@id": "/within", "name": "Lodestar"},
  {"@id": "/nameless", "@type": "Film"},
  {"@id": "/far", "name": "Éloge d’un très très long titre sans fin"}, {"@id": "/near", "name": "Éloge d’un très très long titre"},
  {"@id": "/tokyo", "name": "大東京"}]');

SELECT id, name, types, round(score::numeric, 2) FROM triad.suggest('sTAR');
SELECT id FROM triad.suggest('star', max => 2);
SELECT prefix, (SELECT array_agg(id) FROM triad.suggest(prefix))
FROM unnest('{star t, tar, is b, éLOGE D’UN TRÈS TRÈS LONG TITRE, éloge d’un très très long titre s, 東, %, stars}'::text[]) AS prefix;

-- The instances of a type, and then those of the types that it includes
SELECT id FROM triad.suggest('star', 'Film');
SELECT triad.write('{"id": "/class/Show", "/type/type/extends": {"connect": "insert", "id": "/class/Film"}}') \g /dev/null
SELECT id, round(score::numeric, 2) FROM triad.suggest('star', 'Show');
SELECT id FROM triad.suggest('', 'Film');
SELECT id FROM triad.suggest('star', 'Flim');
SELECT id FROM triad.suggest('star', max => -1);
SELECT id FROM triad.suggest(NULL);

-- The index follows every writer.
UPDATE triad.triple SET value = '"Moon"' WHERE value = '"Stardust"';
SELECT triad.delete('/whole');
SELECT (SELECT array_agg(id) FROM triad.suggest('star')), (SELECT array_agg(id) FROM triad.suggest('m'));

-- Among many matches. Object n has n / 100 links, and the first five have hundreds.
SELECT triad.load_nodes($$SELECT n AS id, 'Many ' || md5(n::text) AS name FROM generate_series(1, 1000) AS n$$, 'Many', 'id');
SELECT triad.load_links('SELECT fan, n FROM generate_series(1, 1000) AS n, generate_series(1, CASE WHEN n <= 5 THEN n * 100 ELSE n / 100 END) AS fan',
                        'likes', 'Fan', 'Many');
SELECT array_agg(id) FROM triad.suggest('man', max => 5);
SELECT array_agg(id) FROM triad.suggest('', 'Many', 3);
DELETE FROM triad.triple WHERE object = triad.lookup('/Many/5');
SELECT array_agg(id) FROM triad.suggest('m', 'Many', 4);
SELECT count(*), count(DISTINCT id) FROM triad.suggest('many', max => 5000);
DELETE FROM triad.triple;
SELECT count(*) FROM triad.word;

DROP EXTENSION triad;
