# Two writers make the same thing, or one deletes what the other links to.

setup {
  CREATE EXTENSION triad;
  CREATE PROCEDURE add(id text, property text, value anycompatible) LANGUAGE sql AS $$
    SELECT count(*) FROM triad.add(json_build_object('@id', id, property, value)) $$;
  SELECT FROM triad.define('code', 'scalar', key => true) AS code, triad.define('to', 'collection');
  SELECT FROM triad.define('with', 'collection', undirected => true);
  SELECT FROM triad.node('/x') AS x, triad.node('/y') AS y;
}
teardown {
  DROP PROCEDURE add;
  DROP EXTENSION triad;
}

session a
setup { SET client_min_messages = warning; }
step a_committed { BEGIN ISOLATION LEVEL READ COMMITTED; }
step a_repeatable { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step a_serializable { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step a_id { CALL add('/new', 'to', ARRAY[1]); }
step a_key { SELECT count(*) AS added FROM triad.add(json_build_object('code', 7, 'to', ARRAY[1])); }
step a_claim { CALL add('/x', 'code', 7); }
step a_property { CALL add('/x', 'fresh', ARRAY[1]); }
step a_load { SELECT triad.load_rdf('</x> <to> 1 .'); }
step a_marry { CALL add('/x', 'with', json_build_object('@id', '/y')); }
step a_delete { SELECT triad.delete('/y'); }
step a_commit { COMMIT; }

session b
setup { SET client_min_messages = warning; }
step b_committed { BEGIN ISOLATION LEVEL READ COMMITTED; }
step b_repeatable { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step b_serializable { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step b_id { CALL add('/new', 'to', ARRAY[1, 2]); }
step b_key { SELECT count(*) AS added FROM triad.add(json_build_object('code', 7, 'to', ARRAY[1, 2])); }
step b_claim { INSERT INTO triad.triple (subject, predicate, value) VALUES (triad.node('/y'), triad.lookup('code'), '7'); }
step b_property { CALL add('/y', 'fresh', 2); }
step b_load { SELECT triad.load_rdf('</x> <to> 1 .'); }
step b_marry { CALL add('/y', 'with', json_build_object('@id', '/x')); }
step b_link { CALL add('/x', 'to', ARRAY[json_build_object('@id', '/y')]); }
step b_commit { COMMIT; }

session observer
step state {
  SELECT count(DISTINCT subject) AS subjects, count(DISTINCT predicate) AS properties, count(*) AS triples
  FROM triad.triple;
}

# One new id.
permutation a_committed b_committed a_id b_id a_commit b_commit state
permutation a_repeatable b_repeatable a_id b_id a_commit b_commit state
permutation a_serializable b_serializable a_id b_id a_commit b_commit state

# One new value of a declared key.
permutation a_committed b_committed a_key b_key a_commit b_commit state
permutation a_repeatable b_repeatable a_key b_key a_commit b_commit state
permutation a_serializable b_serializable a_key b_key a_commit b_commit state

# One value of a key for two objects.
permutation a_committed b_committed a_claim b_claim a_commit b_commit state
permutation a_repeatable b_repeatable a_claim b_claim a_commit b_commit state
permutation a_serializable b_serializable a_claim b_claim a_commit b_commit state

# One new property.
permutation a_committed b_committed a_property b_property a_commit b_commit state
permutation a_repeatable b_repeatable a_property b_property a_commit b_commit state
permutation a_serializable b_serializable a_property b_property a_commit b_commit state

# No link is left to an object that is deleted, whichever comes first.
permutation a_committed b_committed a_delete b_link a_commit b_commit state
permutation a_repeatable b_repeatable a_delete b_link a_commit b_commit state
permutation a_serializable b_serializable a_delete b_link a_commit b_commit state

# The other order.
permutation a_committed b_committed b_link a_delete b_commit a_commit state
permutation a_repeatable b_repeatable b_link a_delete b_commit a_commit state
permutation a_serializable b_serializable b_link a_delete b_commit a_commit state

# One triple in two loads.
permutation a_committed b_committed a_load b_load a_commit b_commit state
permutation a_repeatable b_repeatable a_load b_load a_commit b_commit state
permutation a_serializable b_serializable a_load b_load a_commit b_commit state

# One undirected link, from either end.
permutation a_committed b_committed a_marry b_marry a_commit b_commit state
permutation a_repeatable b_repeatable a_marry b_marry a_commit b_commit state
permutation a_serializable b_serializable a_marry b_marry a_commit b_commit state

# An object is deleted while another writer edits it.
permutation a_committed b_committed a_delete b_property a_commit b_commit state
permutation a_repeatable b_repeatable a_delete b_property a_commit b_commit state
permutation a_serializable b_serializable a_delete b_property a_commit b_commit state
