-- The built-in objects. src/graph/numbers.h has the numbers that the library relies on.

WITH builtin (number, namespace, key) AS (
  VALUES (2, NULL, NULL),  -- the root
         (4, NULL, NULL),  -- the namespace whose keys are absolute IRIs
         (6, 2, 'property'),
         (8, 2, 'class'),
         (10, 2, 'type'),
         (12, 2, 'data'),
         (14, 2, 'lang'),
         (16, 2, 'user'),
         (18, 2, 'query'),
         (20, 2, 'common'),
         (22, 2, 'media_type'),
         (100, 10, 'int'),
         (102, 10, 'float'),
         (104, 10, 'boolean'),
         (106, 10, 'text'),
         (108, 10, 'rawstring'),
         (110, 10, 'uri'),
         (112, 10, 'datetime'),
         (114, 10, 'key'),
         (116, 10, 'id'),
         (118, 10, 'decimal'),
         (120, 10, 'duration'),
         (122, 10, 'span'),
         (124, 10, 'geometry'),
         (126, 10, 'json'),
         (200, 10, 'object'),
         (202, 200, 'name'),
         (204, 200, 'type')
), objects AS (
  INSERT INTO triad.object (number, write, guid, origin)
  SELECT number, 0, lpad(to_hex(number), 32, '0')::uuid, 'n' FROM builtin
)
INSERT INTO triad.key (object, number, namespace, write, value)
SELECT number, number, namespace, 0, key FROM builtin WHERE key IS NOT NULL;

INSERT INTO triad.property (number, name, cardinality, source)
VALUES (202, 'name', 'scalar', 'declared'),
       (204, 'type', 'collection', 'declared');

