-- The invariants of the stored graph. They are stated in SQL, apart from the code that keeps them.
-- Each is tested by one statement, and so in one snapshot. JIT is off since it cannot be cancelled.

CREATE FUNCTION triad.check() RETURNS TABLE (invariant text, detail text)
  LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET row_security = off SET jit = off AS $$
BEGIN
  IF NOT has_table_privilege('triad.triple', 'TRUNCATE') THEN
    RAISE insufficient_privilege USING
      MESSAGE = 'permission denied to administer the graph',
      HINT = 'The owner can allow it with triad.grant(role, ''admin'').';
  END IF;

  RETURN QUERY
  SELECT 'triggers', format('Trigger "%s" on %s is disabled.', tgname, tgrelid::regclass)
  FROM pg_trigger
  WHERE tgrelid IN ('triad.triple'::regclass, 'triad.saved_query'::regclass) AND tgenabled = 'D'
    AND tgfoid IN (SELECT oid FROM pg_proc WHERE pronamespace = 'triad'::regnamespace);

  RETURN QUERY
  SELECT 'shape', format('Triple %s is neither a link nor a value.', id)
  FROM triad.triple
  WHERE (object IS NULL) = (value IS NULL) OR object IS NOT NULL AND num_nonnulls(datatype, lang) > 0;

  RETURN QUERY
  WITH fact AS NOT MATERIALIZED (TABLE triad.triple UNION ALL TABLE triad.schema_link),
  reference (kind, holder, element) AS (
    SELECT 'triple', id, subject FROM fact
    UNION ALL SELECT 'triple', id, object FROM fact WHERE object IS NOT NULL
    UNION ALL SELECT 'key', number, object FROM triad.key
    UNION ALL SELECT 'key', number, namespace FROM triad.key
    UNION ALL SELECT 'type', number, number FROM triad.type
    UNION ALL SELECT 'property', number, number FROM triad.property
    UNION ALL SELECT 'content', object, object FROM triad.content)
  SELECT 'references', format('The row of %s %s refers to %s, which is missing.', kind, holder, element)
  FROM reference
  WHERE NOT EXISTS (SELECT FROM triad.object WHERE number = element)
    AND NOT EXISTS (SELECT FROM triad.triple WHERE id = element);

  RETURN QUERY
  SELECT 'references', format('Predicate %s is not a property.', predicate)
  FROM (SELECT predicate FROM triad.triple EXCEPT SELECT number FROM triad.property) AS unknown;

  RETURN QUERY
  SELECT 'writes', format('Write %s has no record.', write)
  FROM (SELECT write FROM triad.triple
        UNION SELECT write FROM triad.schema_link
        UNION SELECT write FROM triad.object
        UNION SELECT write FROM triad.key
        UNION SELECT unnest(ARRAY[write, retracting_write]) FROM triad.history
        EXCEPT SELECT id FROM triad.write) AS unknown
  WHERE write <> 0;

  RETURN QUERY
  SELECT 'sequences', format('A number would be given twice. Run SELECT setval(%L, %s).', sequence, highest)
  FROM (VALUES
    ('triad.object_number', greatest((SELECT max(number) FROM triad.object WHERE number >= 65536),
                                     (SELECT max(number) FROM triad.past_object))),
    ('triad.key_number', greatest((SELECT max(number) FROM triad.key WHERE number >= 65536),
                                  (SELECT max(number) FROM triad.past_key))),
    ('triad.triple_number', greatest((SELECT max(id) FROM triad.triple), (SELECT max(id) FROM triad.history),
                                     (SELECT max(id) FROM triad.schema_link))),
    ('triad.write_number', (SELECT max(id) FROM triad.write))) AS used (sequence, highest)
  WHERE highest > coalesce(pg_sequence_last_value(sequence::regclass), 0);

  -- A transaction adds to the counts as it commits.
  RETURN QUERY
  SELECT 'counts', format('Predicate %s has %s triples, but is said to have %s.',
                          predicate, coalesce(actual, 0), coalesce(noted, 0))
  FROM (SELECT predicate, count(*) AS actual FROM triad.triple GROUP BY 1) AS triples
    FULL JOIN (SELECT predicate, sum(count) AS noted FROM triad.change GROUP BY 1) AS log USING (predicate)
  WHERE coalesce(actual, 0) <> coalesce(noted, 0) AND pg_current_xact_id_if_assigned() IS NULL;

  RETURN QUERY
  SELECT 'names', format('The name or alias in triple %s is not in the index of names.', id)
  FROM triad.triple
  WHERE predicate IN (triad.lookup('/type/object/name'), triad.lookup('/common/topic/alias'))
    AND jsonb_typeof(value) = 'string' AND datatype IS NULL AND subject & 1 = 0
    AND NOT EXISTS (SELECT FROM triad.word WHERE word.triple = id AND band = 1);

  -- What define was told to keep is in triad.violations.
  RETURN QUERY
  SELECT 'rules', format('Property "%s": %s', violation.property, violation.detail)
  FROM (SELECT number FROM triad.property WHERE master IS NULL AND NOT has_violations) AS held,
       triad.violations_of(held.number) AS violation;

  RETURN QUERY
  SELECT 'saved queries',
         format('%s rows of %s differ from a fresh run. Run SELECT triad.refresh(%2$L).', rows, name)
  FROM (SELECT relation::text AS name,
               CASE WHEN error IS NULL AND triad.waiting(mode) = 0 THEN triad.verify(relation::text) END AS rows
        FROM triad.saved_query OFFSET 0) AS verified
  WHERE rows > 0;
END $$;
