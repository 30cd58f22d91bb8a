\echo Use "CREATE EXTENSION triad" to load this file. \quit

DO $$
BEGIN
  IF pg_catalog.getdatabaseencoding() NOT IN ('UTF8', 'SQL_ASCII') THEN
    RAISE feature_not_supported USING
      MESSAGE = 'triad needs a database in UTF8',
      HINT = 'Create the database with ENCODING ''UTF8''.';
  END IF;
END $$;

-- Objects, their keys and the schema.
--
-- The library finds these tables and their indexes by name, and their columns by position. No table
-- has a foreign key or holds an OID, so a restore can load them in any order. Numbers below 65536
-- are for built-ins, which this script creates and a dump leaves out.

CREATE SEQUENCE triad.object_number INCREMENT 2 MINVALUE 65536 MAXVALUE 8589934590;
CREATE SEQUENCE triad.key_number MINVALUE 65536;
CREATE SEQUENCE triad.write_number;

CREATE TABLE triad.write (
  id   bigint PRIMARY KEY,
  at   timestamptz NOT NULL,
  role text NOT NULL
);
COMMENT ON TABLE triad.write IS 'when each write was made, and by which role';

CREATE TABLE triad.object (
  number bigint PRIMARY KEY,
  write  bigint NOT NULL,
  guid   uuid NOT NULL,
  -- 'n': made here, so that the guid ends in the number; 'g': loaded with its guid; 'b': a blank node.
  origin "char" NOT NULL,
  -- The object or triple of which this is a part.
  parent bigint
);
CREATE UNIQUE INDEX object_guid ON triad.object (guid) WHERE origin <> 'n';

-- Text of any length as something that fits a B-tree.
CREATE FUNCTION triad.key_token(text) RETURNS bytea
  AS 'MODULE_PATHNAME', 'triad_key_token' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

CREATE TABLE triad.key (
  object    bigint,
  -- The oldest key of an object has the lowest.
  number    bigint DEFAULT nextval('triad.key_number'),
  namespace bigint NOT NULL,
  write     bigint NOT NULL,
  value     text NOT NULL,
  PRIMARY KEY (object, number)
);
CREATE UNIQUE INDEX key_value ON triad.key (namespace, triad.key_token(value));

-- In this table and the next, name is what the id ends in.
CREATE TABLE triad.type (
  number bigint PRIMARY KEY,
  name   text NOT NULL
);
CREATE INDEX type_name ON triad.type (triad.key_token(name));

CREATE TABLE triad.property (
  number         bigint PRIMARY KEY,
  name           text NOT NULL,
  cardinality    text CHECK (cardinality IN ('scalar', 'collection')),
  source         text CHECK (source IN ('count', 'syntax', 'declared')),
  value_type     bigint,
  unit           text,
  key            boolean NOT NULL DEFAULT false,
  master         bigint,
  reverse        bigint,
  undirected     boolean NOT NULL DEFAULT false,
  loops          boolean NOT NULL DEFAULT true,
  from_types     bigint[],
  to_types       bigint[],
  has_violations boolean NOT NULL DEFAULT false
);
CREATE INDEX property_name ON triad.property (triad.key_token(name));
CREATE INDEX property_read_backward ON triad.property (number)
  WHERE master IS NOT NULL OR undirected;

CREATE TABLE triad.content (
  object bigint PRIMARY KEY,
  bytes  bytea NOT NULL
);

SELECT pg_catalog.pg_extension_config_dump('triad.object_number', '');
SELECT pg_catalog.pg_extension_config_dump('triad.key_number', '');
SELECT pg_catalog.pg_extension_config_dump('triad.write_number', '');
SELECT pg_catalog.pg_extension_config_dump('triad.write', '');
SELECT pg_catalog.pg_extension_config_dump('triad.object', 'WHERE number >= 65536');
SELECT pg_catalog.pg_extension_config_dump('triad.key', 'WHERE number >= 65536');
SELECT pg_catalog.pg_extension_config_dump('triad.content', '');
-- The common types and properties get their rows when they are first used.
SELECT pg_catalog.pg_extension_config_dump('triad.type', '');
SELECT pg_catalog.pg_extension_config_dump('triad.property', 'WHERE number NOT IN (202, 204)');

