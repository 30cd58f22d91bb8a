# Tree writes that race.

setup {
  CREATE EXTENSION triad;
  CREATE FUNCTION put(VARIADIC members text[]) RETURNS json LANGUAGE sql RETURN json_object(members);
  CREATE FUNCTION connect(id text, property text, item json) RETURNS jsonb LANGUAGE sql
    RETURN triad.write(json_build_object('id', id, property, item)) -> property;
  SELECT FROM triad.define('to', 'collection'), triad.define('size', 'scalar') AS size;
  SELECT FROM triad.node('/x') AS x, triad.node('/y') AS y;
  SELECT FROM triad.add(put('@id', '/z', '@type', 'T', 'name', 'Z'));
}
teardown {
  DROP FUNCTION put, connect;
  DROP EXTENSION triad;
}

session a
step a_committed { BEGIN ISOLATION LEVEL READ COMMITTED; }
step a_repeatable { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step a_serializable { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step a_exists { SELECT triad.write(put('create', 'unless_exists', 'type', 'T', 'name', 'Ida')) ->> 'create' AS status; }
step a_connected { SELECT connect('/x', 'to', put('create', 'unless_connected', 'name', 'Ida')) ->> 'create' AS status; }
step a_insert { SELECT connect('/x', 'to', put('connect', 'insert', 'id', '/y')) ->> 'connect' AS status; }
step a_update { SELECT connect('/x', 'size', put('connect', 'update', 'value', 'a')) ->> 'connect' AS status; }
step a_key { SELECT connect('/x', 'key', put('connect', 'insert', 'namespace', '/', 'value', 'k')) ->> 'connect' AS status; }
step a_commit { COMMIT; }
step a_rollback { ROLLBACK; }

session b
step b_committed { BEGIN ISOLATION LEVEL READ COMMITTED; }
step b_repeatable { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step b_serializable { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step b_exists { SELECT triad.write(put('name', 'IDA', 'create', 'unless_exists', 'type', 'T')) ->> 'create' AS status; }
step b_other { SELECT triad.write(put('create', 'unless_exists', 'type', 'T', 'name', 'Max')) ->> 'create' AS status; }
step b_connected { SELECT connect('/x', 'to', put('create', 'unless_connected', 'name', 'Ida')) ->> 'create' AS status; }
step b_insert { SELECT connect('/y', '!to', put('connect', 'insert', 'id', '/x')) ->> 'connect' AS status; }
step b_update { SELECT connect('/x', 'size', put('connect', 'update', 'value', 'b')) ->> 'connect' AS status; }
step b_key { SELECT connect('/y', 'key', put('connect', 'insert', 'namespace', '/', 'value', 'k')) ->> 'connect' AS status; }
step b_commit { COMMIT; }

session observer
step state { SELECT string_agg(concat(predicate, value), ' ' ORDER BY id) AS triples FROM triad.facts WHERE subject <> '/z'; }

# One object, at every level.
permutation a_committed b_committed a_exists b_exists a_commit b_commit state
permutation a_repeatable b_repeatable a_exists b_exists a_commit b_commit state
permutation a_serializable b_serializable a_exists b_exists a_commit b_commit state
permutation a_committed b_committed a_exists b_exists a_rollback b_commit state

# Those who create different objects do not wait.
permutation a_committed b_committed a_exists b_other a_commit b_commit state

permutation a_committed b_committed a_connected b_connected a_commit b_commit state
permutation a_repeatable b_repeatable a_connected b_connected a_commit b_commit state
permutation a_serializable b_serializable a_connected b_connected a_commit b_commit state

# One link, from either end.
permutation a_committed b_committed a_insert b_insert a_commit b_commit state
permutation a_repeatable b_repeatable a_insert b_insert a_commit b_commit state
permutation a_serializable b_serializable a_insert b_insert a_commit b_commit state

# One value of a scalar.
permutation a_committed b_committed a_update b_update a_commit b_commit state
permutation a_repeatable b_repeatable a_update b_update a_commit b_commit state
permutation a_serializable b_serializable a_update b_update a_commit b_commit state

# One owner of a key.
permutation a_committed b_committed a_key b_key a_commit b_commit state
permutation a_repeatable b_repeatable a_key b_key a_commit b_commit state
