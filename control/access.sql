-- Access is by ordinary privileges, which the functions check too: SELECT on triad.triple to read,
-- INSERT to write, and TRUNCATE to administer.

-- What a level of access adds to the one below it.
CREATE FUNCTION triad.privileges_of(access text) RETURNS text[]
  LANGUAGE plpgsql IMMUTABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  CASE access
    WHEN 'read' THEN
      RETURN ARRAY['USAGE ON SCHEMA triad',
                   'SELECT ON triad.triple, triad.property, triad.saved_query, triad.saved_work,
                      triad.facts, triad.schema, triad.violations, triad.saved_queries'];
    WHEN 'write' THEN
      RETURN ARRAY['INSERT, UPDATE, DELETE ON triad.triple'];
    WHEN 'admin' THEN
      -- All that pg_dump reads.
      RETURN ARRAY['TRUNCATE ON triad.triple',
                   'SELECT ON triad.object, triad.key, triad.type, triad.write, triad.history,
                      triad.past_object, triad.past_key, triad.horizon, triad.schema_link,
                      triad.word, triad.content, triad.change, triad.value_lock, triad.queue',
                   'SELECT ON ALL SEQUENCES IN SCHEMA triad'];
    ELSE
      RAISE invalid_parameter_value USING
        MESSAGE = format('invalid access "%s"', access),
        HINT = 'Use ''read'', ''write'' or ''admin''.';
  END CASE;
END $$;

-- Gives the level and those below it.
CREATE FUNCTION triad.grant(role text, access text) RETURNS void
  LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  privileges text;
BEGIN
  IF access IN ('write', 'admin') THEN
    PERFORM triad.grant(role, CASE access WHEN 'admin' THEN 'write' ELSE 'read' END);
  END IF;
  FOREACH privileges IN ARRAY triad.privileges_of(access) LOOP
    EXECUTE format('GRANT %s TO %I', privileges, role);
  END LOOP;
END $$;

-- Takes away the level and those above it.
CREATE FUNCTION triad.revoke(role text, access text DEFAULT 'read') RETURNS void
  LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  privileges text;
BEGIN
  IF access IN ('read', 'write') THEN
    PERFORM triad.revoke(role, CASE access WHEN 'read' THEN 'write' ELSE 'admin' END);
  END IF;
  FOREACH privileges IN ARRAY triad.privileges_of(access) LOOP
    EXECUTE format('REVOKE %s FROM %I', privileges, role);
  END LOOP;
END $$;

REVOKE EXECUTE ON FUNCTION
  triad.grant, triad.revoke, triad.publish,
  triad.before_statement, triad.before_row, triad.after_statement,
  triad.saved_query_changed, triad.forget_dropped_queries, triad.delete_history
FROM PUBLIC;
