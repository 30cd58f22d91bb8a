-- The functions and views that read. They stay out of parallel workers, which do not know what
-- their transaction has written and so could not tell a stale cache.

CREATE FUNCTION triad.lookup(id text) RETURNS bigint
  AS 'MODULE_PATHNAME', 'triad_lookup' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED COST 100;

CREATE FUNCTION triad.id(node bigint) RETURNS text
  AS 'MODULE_PATHNAME', 'triad_id' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED COST 10;

CREATE FUNCTION triad.get(id text, depth integer DEFAULT 0) RETURNS jsonb
  AS 'MODULE_PATHNAME', 'triad_get' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED COST 100;

-- triad.read and triad.read_page, for each pair of types that can hold JSON.
DO $$
DECLARE
  query_type text;
  options_type text;
BEGIN
  FOREACH query_type IN ARRAY '{json, jsonb, text}'::text[] LOOP
    FOREACH options_type IN ARRAY '{json, jsonb, text}'::text[] LOOP
      EXECUTE format(
        'CREATE FUNCTION triad.read(query %s, options %s %s) RETURNS jsonb
           AS ''MODULE_PATHNAME'', ''triad_read'' LANGUAGE c STABLE PARALLEL RESTRICTED COST 1000',
        query_type, options_type, CASE options_type WHEN query_type THEN 'DEFAULT NULL' END);
      EXECUTE format(
        'CREATE FUNCTION triad.read_page(query %1$s, cursor text %3$s, options %2$s %3$s)
           RETURNS jsonb
           AS ''MODULE_PATHNAME'', ''triad_read_page'' LANGUAGE c STABLE PARALLEL RESTRICTED COST 1000',
        query_type, options_type, CASE options_type WHEN query_type THEN 'DEFAULT NULL' END);
    END LOOP;
  END LOOP;
END $$;

CREATE FUNCTION triad.suggest(prefix text, type text DEFAULT NULL, max integer DEFAULT 10)
  RETURNS TABLE (id text, name text, types text[], score double precision)
  AS 'MODULE_PATHNAME', 'triad_suggest' LANGUAGE c STABLE PARALLEL RESTRICTED COST 1000 ROWS 10;

CREATE FUNCTION triad.get_content(id text) RETURNS bytea
  AS 'MODULE_PATHNAME', 'triad_get_content' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED COST 100;

CREATE FUNCTION triad.match(query text, params jsonb DEFAULT '{}') RETURNS SETOF jsonb
  AS 'MODULE_PATHNAME', 'triad_match' LANGUAGE c STABLE PARALLEL RESTRICTED COST 1000;

CREATE FUNCTION triad.match_rows(query text, params jsonb DEFAULT '{}') RETURNS SETOF record
  AS 'MODULE_PATHNAME', 'triad_match_rows' LANGUAGE c STABLE PARALLEL RESTRICTED COST 1000;

CREATE FUNCTION triad.subgraph(query text, params jsonb DEFAULT '{}') RETURNS jsonb
  AS 'MODULE_PATHNAME', 'triad_subgraph' LANGUAGE c STABLE PARALLEL RESTRICTED COST 1000;

CREATE FUNCTION triad.dot(query text, params jsonb DEFAULT '{}') RETURNS text
  AS 'MODULE_PATHNAME', 'triad_dot' LANGUAGE c STABLE PARALLEL RESTRICTED COST 1000;

CREATE FUNCTION triad.explain(query text, params jsonb DEFAULT '{}', run boolean DEFAULT false)
  RETURNS SETOF text
  AS 'MODULE_PATHNAME', 'triad_explain' LANGUAGE c STABLE PARALLEL RESTRICTED COST 1000 ROWS 20;

CREATE FUNCTION triad.parse(query text) RETURNS jsonb
  AS 'MODULE_PATHNAME', 'triad_parse' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;

CREATE FUNCTION triad.format(tree jsonb) RETURNS text
  AS 'MODULE_PATHNAME', 'triad_format' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 100;

CREATE FUNCTION triad.odata(request text, correct boolean DEFAULT false) RETURNS jsonb
  AS 'MODULE_PATHNAME', 'triad_odata' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED COST 1000;

CREATE FUNCTION triad.complete(partial text, language text DEFAULT 'odata')
  RETURNS TABLE (completion text, detail text)
  AS 'MODULE_PATHNAME', 'triad_complete' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED ROWS 50;

CREATE FUNCTION triad.export_rdf(base text DEFAULT NULL) RETURNS SETOF text
  AS 'MODULE_PATHNAME', 'triad_export_rdf' LANGUAGE c STABLE PARALLEL RESTRICTED COST 100000;

CREATE FUNCTION triad.export_graph() RETURNS SETOF text
  AS 'MODULE_PATHNAME', 'triad_export_graph' LANGUAGE c STABLE PARALLEL RESTRICTED COST 100000;

-- These three serve the views.
CREATE FUNCTION triad.property_name(property bigint) RETURNS text
  AS 'MODULE_PATHNAME', 'triad_property_name' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED COST 10;
CREATE FUNCTION triad.type_name(type bigint) RETURNS text
  AS 'MODULE_PATHNAME', 'triad_type_name' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED COST 10;
CREATE FUNCTION triad.violations_of(master bigint)
  RETURNS TABLE (property text, id text, rule text, detail text)
  AS 'MODULE_PATHNAME', 'triad_violations_of' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED;

CREATE VIEW triad.facts WITH (security_invoker) AS
SELECT id,
       triad.id(subject) AS subject,
       triad.property_name(predicate) AS predicate,
       triad.id(object) AS object,
       value,
       datatype,
       lang
FROM triad.triple;

CREATE VIEW triad.schema WITH (security_invoker) AS
SELECT triad.property_name(number) AS property,
       cardinality,
       source,
       triad.type_name(value_type) AS value_type,
       unit,
       key,
       triad.property_name(coalesce(reverse, master)) AS reverse,
       undirected,
       loops,
       (SELECT array_agg(triad.type_name(type)) FROM unnest(from_types) AS type) AS from_types,
       (SELECT array_agg(triad.type_name(type)) FROM unnest(to_types) AS type) AS to_types
FROM triad.property;

CREATE VIEW triad.violations WITH (security_invoker) AS
SELECT violation.*
FROM (SELECT number FROM triad.property WHERE has_violations) AS broken,
     triad.violations_of(broken.number) AS violation;

