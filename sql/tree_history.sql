CREATE EXTENSION triad;
\pset format unaligned
\pset tuples_only on
\pset null NULL

CREATE FUNCTION pg_temp.now() RETURNS jsonb LANGUAGE sql
  RETURN jsonb_build_object('as_of_time', clock_timestamp());

SELECT pg_temp.now() AS t0 \gset
SELECT count(*) FROM triad.add('[{"@id": "/ida", "@type": "Author", "name": "Ida", "book": [{"@id": "/salt", "name": "Salt"}, {"@id": "/tide", "name": "Tide"}]}]');
SELECT pg_temp.now() AS t1 \gset
SELECT triad.write('{"id": "/ida", "name": {"connect": "update", "value": "Ida Marsh"}, "book": [{"id": "/tide", "index": 0}],
                     "born": {"connect": "insert", "value": 1950}}') \g /dev/null
SELECT pg_temp.now() AS t2 \gset
UPDATE triad.triple SET value = '1951' WHERE predicate = triad.lookup('born');
SELECT triad.write('{"id": "/ida", "key": [{"connect": "insert", "namespace": "/", "value": "marsh"}, {"connect": "delete", "namespace": "/", "value": "ida"}]}') \g /dev/null
SELECT pg_temp.now() AS t3 \gset
SELECT triad.delete('/salt');
SELECT pg_temp.now() AS t4 \gset

-- The link that led to a match
SELECT triad.read('{"id": "/marsh", "book": [{"link": null}], "a:book": [{"link": {}}]}');
SELECT triad.read('{"id": "/tide", "!book": [{"link": {"master_property": null, "source": null, "target": {"id": null}, "target_value": null,
                                                       "reverse": null, "operation": null, "valid": true}}]}');
SELECT triad.read('{"id": "/marsh", "name": {"link": {"target": null, "target_value": {}, "operation": "update"}}}');
SELECT link -> 'creator' = to_jsonb('/user/' || current_user),
       (link ->> 'timestamp')::timestamptz BETWEEN (:'t0'::jsonb ->> 'as_of_time')::timestamptz AND (:'t1'::jsonb ->> 'as_of_time')::timestamptz
FROM jsonb_path_query(triad.read('{"id": "/marsh", "book": [{"link": {"creator": null, "timestamp": null}}]}'), '$.book[*].link') AS link;

-- Its history, whoever wrote it
SELECT jsonb_path_query(triad.read('{"id": "/marsh", "born": [{"value": null, "sort": "-link.timestamp",
  "link": {"valid": null, "operation": null, "timestamp": null}}]}'), '$.born[*]') #- '{link,timestamp}';
SELECT triad.read('{"id": "/marsh", "book": [{"link": {"valid": null, "operation": null}}]}');
SELECT triad.read('{"id": "/marsh", "name": [{"value": null, "link": {"valid": false}}]}');
SELECT triad.read('{"id": "/marsh", "key": [{"value": null, "link": {"operation": "delete"}}]}');

-- Links at the root
SELECT triad.read('[{"type": "/type/link", "source": {"id": "/marsh"}, "master_property": null, "target_value": null}]');
SELECT triad.read('[{"type": "/type/link", "master_property": "/type/object/name", "target_value": null, "operation": "delete"}]');
SELECT triad.read('[{"type": "/type/link", "target": {"id": "/tide"}, "source": null}]');
SELECT triad.read('{"type": "/type/link", "target": "/lang/en", "return": "count"}'), triad.read('[{"type": "/type/link", "source": {"id": "/none"}}]');
SELECT triad.read('{"id": "/marsh", "link": null}');
SELECT triad.read('{"id": "/marsh", "book": [{"link": {"reverse": true}}]}');
SELECT triad.read('{"id": "/marsh", "book": [{"link": {"sorce": null}}]}');

-- Reflection
SELECT triad.read('{"id": "/marsh", "/type/reflect/any_master": [{"id": null, "link": null, "sort": "link"}]}');
SELECT triad.read('{"id": "/tide", "/type/reflect/any_reverse": [{"id": null, "link": null}], "/type/reflect/any_value": []}');
SELECT triad.read('{"id": "/marsh", "/type/reflect/any_value": [{"value": null, "link": null}]}');

-- Earlier states, with the schema of now
SELECT triad.read('[{"type": "Author", "id": null, "name": null, "born": null, "book": []}]', t)
FROM unnest(ARRAY[:'t0', :'t1', :'t2', :'t3', :'t4']::jsonb[]) AS t;
SELECT triad.read('{"id": "/salt", "!book": [{"id": null}]}', :'t2'), triad.read('{"id": "/marsh"}', :'t2'), triad.read('{"name": "ida"}', :'t1');
SELECT triad.read('[{"id": null}]', :'t3'), triad.read('[{"id": null}]', '{"as_of_time": "1987"}');
SELECT triad.read('{"id": "/ida", "name": [{"value": null, "link": {"valid": null}}]}', :'t1');
SELECT triad.read('{}', '{"as_of_time": "21:30"}');
TRUNCATE triad.triple;
SELECT triad.read('{"id": "/marsh", "name": null}'), triad.read('{"id": "/marsh", "name": null}', :'t4'), (SELECT count(*) FROM triad.word);

-- Pruning
SELECT count(*) AS writes FROM triad.write \gset
SELECT triad.prune_history((:'t3'::jsonb ->> 'as_of_time')::timestamptz), triad.prune_history('-infinity');
SELECT triad.read('{"id": "/marsh", "name": null, "born": null, "book": []}', :'t3');
\set VERBOSITY terse
SELECT triad.read('{"id": "/marsh"}', :'t2');
\set VERBOSITY default
SELECT triad.prune_history('infinity');
SELECT (SELECT count(*) FROM triad.history), (SELECT count(*) FROM triad.past_key), (SELECT count(*) FROM triad.past_object),
       (SELECT count(*) < :writes FROM triad.write), triad.read('{"id": "/marsh", "creator": null}') ->> 'creator' IS NOT NULL;
SELECT triad.prune_history(NULL);

DROP EXTENSION triad;
