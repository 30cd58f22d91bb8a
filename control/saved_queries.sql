-- Saved queries. The table of each is an ordinary one, which a dump holds with its rows.

CREATE TABLE triad.saved_query (
  relation      regclass PRIMARY KEY,
  query         text NOT NULL,
  mode          text NOT NULL,
  lang          text NOT NULL,
  timezone      text NOT NULL,
  -- What its names meant when it was saved.
  bindings      jsonb NOT NULL,
  syntax        text NOT NULL CHECK (syntax IN ('pattern', 'tree', 'odata')),
  -- The subject and the predicate of the links to its members, if it has any.
  link_object   bigint,
  link_property bigint,
  notify        boolean NOT NULL,
  -- Why the worker has set it aside.
  error         text
);
SELECT pg_catalog.pg_extension_config_dump('triad.saved_query', '');

-- The library overwrites a row in place.
CREATE TABLE triad.saved_work (
  relation     regclass PRIMARY KEY,
  rounds       bigint NOT NULL,
  members      bigint NOT NULL,
  steps        bigint NOT NULL,
  evaluations  bigint NOT NULL,
  rows_written bigint NOT NULL,
  refreshes    bigint NOT NULL
);
SELECT pg_catalog.pg_extension_config_dump('triad.saved_work', '');

-- What queries of mode 'queued' have yet to take account of. The order of the rows does not matter.
CREATE TABLE triad.queue (
  -- A triple was added (+) or removed (-), an object was made or deleted (o) or became a type or a
  -- property (s), or everything has changed (*).
  event        "char" NOT NULL,
  has_language boolean NOT NULL,
  -- It may have been rolled back.
  is_doubtful  boolean NOT NULL,
  subject      bigint,
  predicate    bigint,
  key          bigint,
  triple       bigint
);
ALTER TABLE triad.queue REPLICA IDENTITY FULL;
SELECT pg_catalog.pg_extension_config_dump('triad.queue', '');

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

CREATE FUNCTION triad.flush() RETURNS void
  AS 'MODULE_PATHNAME', 'triad_flush' LANGUAGE c;

-- These two serve the view.
CREATE FUNCTION triad.waiting(mode text) RETURNS bigint
  AS 'MODULE_PATHNAME', 'triad_waiting' LANGUAGE c STABLE STRICT;

CREATE FUNCTION triad.rows_in(relation regclass, OUT count bigint)
  LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
  IF has_table_privilege(relation, 'SELECT')
     AND has_schema_privilege((SELECT relnamespace FROM pg_class WHERE oid = relation), 'USAGE') THEN
    EXECUTE format('SELECT count(*) FROM %s', relation) INTO count;
  END IF;
END $$;

CREATE VIEW triad.saved_queries WITH (security_invoker) AS
SELECT relation::text AS name, query, mode, relowner::regrole::text AS owner,
  triad.property_name(link_property) AS link, notify, triad.rows_in(relation) AS rows,
  CASE mode WHEN 'queued' THEN (SELECT triad.waiting('queued')) ELSE triad.waiting(mode) END AS waiting,
  error, coalesce(rounds, 0) AS rounds, coalesce(members, 0) AS members, coalesce(steps, 0) AS steps,
  coalesce(evaluations, 0) AS evaluations, coalesce(rows_written, 0) AS rows_written,
  coalesce(refreshes, 0) AS refreshes
FROM triad.saved_query JOIN pg_catalog.pg_class ON oid = relation LEFT JOIN triad.saved_work USING (relation);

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

