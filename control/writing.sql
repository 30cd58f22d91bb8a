-- The functions that write. None is STRICT: a missing argument is an error, and not a call that
-- does nothing.

CREATE FUNCTION triad.node(id text) RETURNS bigint
  AS 'MODULE_PATHNAME', 'triad_node' LANGUAGE c;

CREATE FUNCTION triad.predicate(name text) RETURNS bigint
  AS 'MODULE_PATHNAME', 'triad_predicate' LANGUAGE c;

CREATE FUNCTION triad.define(
  property text,
  cardinality text DEFAULT NULL,
  value_type text DEFAULT NULL,
  key boolean DEFAULT NULL,
  unit text DEFAULT NULL,
  reverse text DEFAULT NULL,
  undirected boolean DEFAULT NULL,
  loops boolean DEFAULT NULL,
  from_types text[] DEFAULT NULL,
  to_types text[] DEFAULT NULL,
  on_conflict text DEFAULT 'fail'
) RETURNS void AS 'MODULE_PATHNAME', 'triad_define' LANGUAGE c;

-- triad.add, triad.replace and triad.remove, for each type that can hold JSON.
DO $$
DECLARE
  edit text;
  json_type text;
BEGIN
  FOREACH edit IN ARRAY '{add, replace, remove}'::text[] LOOP
    FOREACH json_type IN ARRAY '{json, jsonb, text}'::text[] LOOP
      EXECUTE format(
        'CREATE FUNCTION triad.%1$s(documents %2$s, type text DEFAULT NULL, key text DEFAULT NULL)
           RETURNS SETOF text AS ''MODULE_PATHNAME'', ''triad_%1$s'' LANGUAGE c ROWS 1',
        edit, json_type);
    END LOOP;
  END LOOP;
END $$;

CREATE FUNCTION triad.write(query json) RETURNS jsonb
  AS 'MODULE_PATHNAME', 'triad_write' LANGUAGE c;
CREATE FUNCTION triad.write(query jsonb) RETURNS jsonb
  AS 'MODULE_PATHNAME', 'triad_write' LANGUAGE c;
CREATE FUNCTION triad.write(query text) RETURNS jsonb
  AS 'MODULE_PATHNAME', 'triad_write' LANGUAGE c;

-- Returns the id of the object that is kept.
CREATE FUNCTION triad.merge(keep text, other text) RETURNS text
  AS 'MODULE_PATHNAME', 'triad_merge' LANGUAGE c;

CREATE FUNCTION triad.put_content(bytes bytea, media_type text) RETURNS text
  AS 'MODULE_PATHNAME', 'triad_put_content' LANGUAGE c;

CREATE FUNCTION triad.delete(id text) RETURNS boolean
  AS 'MODULE_PATHNAME', 'triad_delete' LANGUAGE c;

CREATE FUNCTION triad.load_nodes(source text, type text, key text) RETURNS bigint
  AS 'MODULE_PATHNAME', 'triad_load_nodes' LANGUAGE c;

CREATE FUNCTION triad.load_links(source text, property text, from_type text, to_type text)
  RETURNS bigint AS 'MODULE_PATHNAME', 'triad_load_links' LANGUAGE c;

CREATE FUNCTION triad.load_rdf(
  content text,
  format text DEFAULT 'turtle',
  base text DEFAULT NULL,
  scope text DEFAULT NULL
) RETURNS bigint AS 'MODULE_PATHNAME', 'triad_load_rdf' LANGUAGE c;

CREATE FUNCTION triad.load_graph(content text) RETURNS bigint
  AS 'MODULE_PATHNAME', 'triad_load_graph' LANGUAGE c;

CREATE FUNCTION triad.begin_load() RETURNS void
  AS 'MODULE_PATHNAME', 'triad_begin_load' LANGUAGE c;

CREATE FUNCTION triad.end_load() RETURNS TABLE (property text, triples bigint)
  AS 'MODULE_PATHNAME', 'triad_end_load' LANGUAGE c ROWS 20;

