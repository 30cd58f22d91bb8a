-- Saved queries. The table of each is an ordinary one, which a dump holds with its rows.

CREATE TABLE triad.saved_query (
  relation regclass PRIMARY KEY,
  query    text NOT NULL,
  mode     text NOT NULL,
  lang     text NOT NULL,
  timezone text NOT NULL,
  -- What its names meant when it was saved.
  bindings jsonb NOT NULL
);
SELECT pg_catalog.pg_extension_config_dump('triad.saved_query', '');

CREATE FUNCTION triad.save_query(
  name text,
  query text,
  mode text DEFAULT 'immediate',
  link text DEFAULT NULL,
  notify boolean DEFAULT false
) RETURNS bigint AS 'MODULE_PATHNAME', 'triad_save_query' LANGUAGE c;

CREATE FUNCTION triad.drop_query(name text) RETURNS void
  AS 'MODULE_PATHNAME', 'triad_drop_query' LANGUAGE c;

CREATE FUNCTION triad.refresh(name text) RETURNS void
  AS 'MODULE_PATHNAME', 'triad_refresh' LANGUAGE c;

CREATE FUNCTION triad.verify(name text) RETURNS bigint
  AS 'MODULE_PATHNAME', 'triad_verify' LANGUAGE c;

CREATE VIEW triad.saved_queries WITH (security_invoker) AS
SELECT relation::text AS name, query, mode, relowner::regrole::text AS owner
FROM triad.saved_query JOIN pg_catalog.pg_class ON oid = relation;

-- Fires for statements only. The library writes the rows of a result without one.
CREATE FUNCTION triad.refuse_write() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE wrong_object_type USING
    MESSAGE = pg_catalog.format('cannot change saved query "%s"', TG_TABLE_NAME),
    HINT = 'Change the graph, and the table will follow.';
END $$;

-- Has every backend compile the saved queries again.
CREATE FUNCTION triad.saved_query_changed() RETURNS trigger
  AS 'MODULE_PATHNAME', 'triad_saved_query_changed' LANGUAGE c;
CREATE TRIGGER changed AFTER INSERT OR UPDATE OR DELETE ON triad.saved_query
  FOR EACH ROW EXECUTE FUNCTION triad.saved_query_changed();
ALTER TABLE triad.saved_query ENABLE ALWAYS TRIGGER changed;

CREATE FUNCTION triad.forget_dropped_queries() RETURNS event_trigger
  AS 'MODULE_PATHNAME', 'triad_forget_dropped_queries' LANGUAGE c;
CREATE EVENT TRIGGER triad_forget_dropped_queries ON sql_drop
  EXECUTE FUNCTION triad.forget_dropped_queries();
ALTER EVENT TRIGGER triad_forget_dropped_queries ENABLE ALWAYS;

