
-- What has been retracted. Each table begins with the columns of the one whose rows it keeps.

CREATE TABLE triad.history (
  LIKE triad.triple,
  retracting_write bigint NOT NULL,
  operation        text NOT NULL CHECK (operation IN ('update', 'delete')),
  PRIMARY KEY (id, write)
);
COMMENT ON TABLE triad.history IS 'triples as they were before an update or a delete';
CREATE INDEX history_forward
  ON triad.history (subject, predicate, triad.object_key(object, value, datatype));
CREATE INDEX history_backward
  ON triad.history (predicate, triad.object_key(object, value, datatype));

CREATE TABLE triad.past_object (
  LIKE triad.object,
  retracting_write bigint NOT NULL,
  PRIMARY KEY (number)
);
CREATE INDEX past_object_guid ON triad.past_object (guid);

CREATE TABLE triad.past_key (
  LIKE triad.key,
  retracting_write bigint NOT NULL,
  PRIMARY KEY (object, number)
);
CREATE INDEX past_key_value ON triad.past_key (namespace, triad.key_token(value));

-- History is whole from the latest of these on.
CREATE TABLE triad.horizon (
  at timestamptz PRIMARY KEY
);

-- Returns the number of retracted triples that it has deleted.
CREATE FUNCTION triad.prune_history(before timestamptz) RETURNS bigint
  AS 'MODULE_PATHNAME', 'triad_prune_history' LANGUAGE c;

-- The work of that function, which has checked its caller.
CREATE FUNCTION triad.delete_history(before timestamptz) RETURNS bigint
  LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
  deleted bigint;
BEGIN
  before := least(before, clock_timestamp());
  IF before = '-infinity' THEN
    RETURN 0;
  END IF;
  DELETE FROM triad.horizon WHERE at < before;
  INSERT INTO triad.horizon VALUES (before) ON CONFLICT DO NOTHING;
  DELETE FROM triad.history USING triad.write w WHERE w.id = retracting_write AND w.at < before;
  GET DIAGNOSTICS deleted = ROW_COUNT;
  DELETE FROM triad.past_object USING triad.write w WHERE w.id = retracting_write AND w.at < before;
  DELETE FROM triad.past_key USING triad.write w WHERE w.id = retracting_write AND w.at < before;
  DELETE FROM triad.write WHERE id IN (
    SELECT id FROM triad.write WHERE at < before
    EXCEPT SELECT write FROM triad.triple
    EXCEPT SELECT write FROM triad.schema_link
    EXCEPT SELECT write FROM triad.object
    EXCEPT SELECT write FROM triad.key
    EXCEPT SELECT write FROM triad.history
    EXCEPT SELECT write FROM triad.past_object
    EXCEPT SELECT write FROM triad.past_key);
  RETURN deleted;
END $$;

SELECT pg_catalog.pg_extension_config_dump('triad.history', '');
SELECT pg_catalog.pg_extension_config_dump('triad.past_object', '');
SELECT pg_catalog.pg_extension_config_dump('triad.past_key', '');
SELECT pg_catalog.pg_extension_config_dump('triad.horizon', '');
