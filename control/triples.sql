-- The triple table, the tables beside it, and the triggers that hold every writer to the rules.

CREATE SEQUENCE triad.triple_number INCREMENT 2 MINVALUE 65537 MAXVALUE 1152921504606846975;

CREATE TABLE triad.triple (
  id            bigint PRIMARY KEY WITH (fillfactor = 100),
  subject       bigint NOT NULL,
  predicate     bigint NOT NULL,
  object        bigint,
  value         jsonb,
  datatype      text,
  lang          text,
  write         bigint NOT NULL,
  index         integer,
  reverse_index integer
);
COMMENT ON TABLE triad.triple IS 'the live facts of the graph';

CREATE FUNCTION triad.object_key(object bigint, value jsonb, datatype text) RETURNS bigint
  AS 'MODULE_PATHNAME', 'triad_object_key' LANGUAGE c IMMUTABLE PARALLEL SAFE;

CREATE INDEX triple_forward
  ON triad.triple (subject, predicate, triad.object_key(object, value, datatype), id);
CREATE INDEX triple_backward
  ON triad.triple (predicate, triad.object_key(object, value, datatype), subject, id);
-- Triples have odd numbers.
CREATE INDEX triple_to_triple ON triad.triple (object) WHERE object & 1 = 1;

-- The links that triad keeps for the schema, for permissions and for content. Their predicates are
-- built in, and their ids come from the same sequence.
CREATE TABLE triad.schema_link (
  LIKE triad.triple,
  PRIMARY KEY (id)
);
CREATE INDEX schema_link_forward
  ON triad.schema_link (subject, predicate, triad.object_key(object, value, datatype));
CREATE INDEX schema_link_backward
  ON triad.schema_link (predicate, triad.object_key(object, value, datatype));

-- The words of names and aliases. src/graph/name_index.h says what the columns hold.
CREATE TABLE triad.word (
  band   bigint NOT NULL,
  triple bigint NOT NULL,
  object bigint NOT NULL,
  links  bigint NOT NULL,
  token  bytea NOT NULL
);
CREATE INDEX word_token ON triad.word (band, token, triple);
ALTER TABLE triad.word REPLICA IDENTITY FULL;

-- The stamps that a snapshot sees for a predicate name the state of its triples, and the counts
-- add up to their number. A transaction that wrote some restamps, as it commits, any one row that
-- nobody else holds.
CREATE TABLE triad.change (
  predicate bigint,
  slot      bigint,
  stamp     bigint NOT NULL,
  count     bigint NOT NULL,
  PRIMARY KEY (predicate, slot)
) WITH (fillfactor = 25);

-- Always looks empty. A writer inserts and deletes a row, and another that inserts the same one
-- waits for it to end: a lock that takes no shared memory.
CREATE TABLE triad.value_lock (
  predicate bigint,
  key       bigint,
  PRIMARY KEY (predicate, key)
);

CREATE FUNCTION triad.before_statement() RETURNS trigger
  AS 'MODULE_PATHNAME', 'triad_before_statement' LANGUAGE c;
CREATE FUNCTION triad.before_row() RETURNS trigger
  AS 'MODULE_PATHNAME', 'triad_before_row' LANGUAGE c;
CREATE FUNCTION triad.after_statement() RETURNS trigger
  AS 'MODULE_PATHNAME', 'triad_after_statement' LANGUAGE c;

CREATE TRIGGER before_statement BEFORE INSERT OR UPDATE OR DELETE OR TRUNCATE ON triad.triple
  EXECUTE FUNCTION triad.before_statement();
-- Row triggers fire in order of name, and this one must see what the others have done.
CREATE TRIGGER "~before_row" BEFORE INSERT OR UPDATE ON triad.triple
  FOR EACH ROW EXECUTE FUNCTION triad.before_row();
CREATE TRIGGER after_insert AFTER INSERT ON triad.triple
  REFERENCING NEW TABLE AS added EXECUTE FUNCTION triad.after_statement();
CREATE TRIGGER after_update AFTER UPDATE ON triad.triple
  REFERENCING OLD TABLE AS removed NEW TABLE AS added EXECUTE FUNCTION triad.after_statement();
CREATE TRIGGER after_delete AFTER DELETE ON triad.triple
  REFERENCING OLD TABLE AS removed EXECUTE FUNCTION triad.after_statement();
CREATE TRIGGER after_truncate AFTER TRUNCATE ON triad.triple
  EXECUTE FUNCTION triad.after_statement();

-- On a replica they apply no rule, but the cache must still learn of the write.
ALTER TABLE triad.triple
  ENABLE ALWAYS TRIGGER before_statement,
  ENABLE ALWAYS TRIGGER after_insert,
  ENABLE ALWAYS TRIGGER after_update,
  ENABLE ALWAYS TRIGGER after_delete,
  ENABLE ALWAYS TRIGGER after_truncate;

SELECT pg_catalog.pg_extension_config_dump('triad.triple_number', '');
SELECT pg_catalog.pg_extension_config_dump('triad.triple', '');
SELECT pg_catalog.pg_extension_config_dump('triad.schema_link', '');
SELECT pg_catalog.pg_extension_config_dump('triad.word', '');
SELECT pg_catalog.pg_extension_config_dump('triad.change', '');
SELECT pg_catalog.pg_extension_config_dump('triad.value_lock', '');

