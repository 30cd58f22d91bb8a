-- Makes a publication of the whole graph, or brings it up to date with the saved queries. It holds
-- what a dump holds, since a subscriber has its own rows for the built-ins.
CREATE FUNCTION triad.publish(publication name DEFAULT 'triad') RETURNS void
  LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  tables text;
BEGIN
  SELECT string_agg(relation::text || regexp_replace(condition, '^WHERE (.*)', ' WHERE (\1)'), ', ')
  INTO tables
  FROM (SELECT relation::regclass, condition
        FROM pg_extension, unnest(extconfig, extcondition) AS dumped (relation, condition)
        WHERE extname = 'triad'
        UNION ALL SELECT relation, '' FROM triad.saved_query) AS kept
    JOIN pg_class ON oid = relation
  WHERE relkind = 'r' AND relation <> 'triad.value_lock'::regclass;

  IF EXISTS (SELECT FROM pg_publication WHERE pubname = publication) THEN
    EXECUTE format('ALTER PUBLICATION %I SET TABLE %s', publication, tables);
  ELSE
    EXECUTE format('CREATE PUBLICATION %I FOR TABLE %s', publication, tables);
  END IF;
END $$;
