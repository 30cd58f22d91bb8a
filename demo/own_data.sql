-- The tour on any graph. It picks the commonest link, and builds each statement around that.
\pset pager off
\pset footer off
\echo '== What the load has learned of the commonest properties\n'
SELECT property, cardinality, source, triples
FROM (SELECT predicate, count(*) AS triples FROM triad.triple GROUP BY 1 ORDER BY 2 DESC LIMIT 15) AS used
JOIN triad.schema ON property = triad.property_name(predicate)
ORDER BY triples DESC, property;

SELECT count(*) > 0 AS has_links, min(predicate) AS predicate FROM (
  SELECT predicate FROM triad.triple WHERE object IS NOT NULL GROUP BY predicate
  ORDER BY predicate = triad.lookup('/type/object/type'), count(DISTINCT object) < count(*) DESC,
           count(*) DESC, predicate
  LIMIT 1) AS commonest \gset

\if :has_links
  SELECT triad.property_name(:predicate) AS link,
         '`' || replace(triad.property_name(:predicate), '`', '``') || '`' AS label,
         triad.id(object) AS target
  FROM triad.triple WHERE predicate = :predicate AND object IS NOT NULL
  GROUP BY object ORDER BY count(*) DESC, object LIMIT 1 \gset
  SELECT format('{"id": %s, "name": null, %s: [{"id": null, "limit": 3}]}',
                to_json(:'target'::text), to_json('!' || triad.id(:predicate))) AS tree,
         format('MATCH ()-[:%s]->(n) RETURN n.@id AS id, n.name AS name, count(*) AS links '
                'ORDER BY links DESC, id LIMIT 5', :'label') AS pattern,
         format('MATCH (n)-[:%s]->({@id: %s}) RETURN DISTINCT n',
                :'label', to_json(:'target'::text)) AS saved \gset
  \set ECHO queries
  \echo '== A tree query: JSON with blanks, filled in\n'
  SELECT jsonb_pretty(triad.read(:'tree')) AS result;
  \echo '== A pattern\n'
  SELECT * FROM triad.match(:'pattern');
  \set ECHO none
\else
  \echo 'The file has no links to query.\n'
\endif

\echo '== A second value for a scalar is refused\n'
SELECT coalesce(min(triad.id(subject)), '/demo/example') AS named
FROM (SELECT subject FROM triad.triple WHERE predicate = triad.lookup('name') LIMIT 1) AS one \gset
\set ECHO queries
INSERT INTO triad.triple (subject, predicate, value)
VALUES (triad.node(:'named'), triad.predicate('name'), '"One name"'),
       (triad.node(:'named'), triad.predicate('name'), '"Another"');

\if :has_links
  \echo '\n== A saved query is a table, which changes with the graph\n'
  SELECT triad.save_query('linked', :'saved') AS rows;
  INSERT INTO triad.triple (subject, predicate, object)
  VALUES (triad.node('/demo/new'), triad.predicate(:'link'), triad.node(:'target'));
  SELECT count(*) AS rows, bool_or(id = '/demo/new') AS has_the_new_one FROM linked;
\endif
