# A declaration races with a write that would break it.

setup {
  CREATE EXTENSION triad;
  CREATE PROCEDURE put(subject text, property text, value jsonb) LANGUAGE sql AS $$
    INSERT INTO triad.triple (subject, predicate, value)
    VALUES (triad.node(subject), triad.predicate(property), value) $$;
  SELECT FROM triad.define('tag', 'collection');
  CALL put('/x', 'tag', '1');
}
teardown {
  DROP PROCEDURE put;
  DROP EXTENSION triad;
}

session a
setup { SET client_min_messages = warning; }
step a_committed { BEGIN ISOLATION LEVEL READ COMMITTED; }
step a_repeatable { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step a_serializable { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step a_define { SELECT FROM triad.define('tag', 'scalar'); }
step a_commit { COMMIT; }

session b
setup { SET client_min_messages = warning; }
step b_committed { BEGIN ISOLATION LEVEL READ COMMITTED; }
step b_repeatable { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step b_serializable { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step b_look { SELECT count(*) FROM triad.triple; }
step b_insert { CALL put('/x', 'tag', '2'); }
step b_commit { COMMIT; }

session observer
step state { SELECT cardinality, (SELECT count(*) FROM triad.triple) AS triples FROM triad.schema WHERE property = 'tag'; }

# The write waits, and is refused.
permutation a_committed b_committed a_define b_insert a_commit b_commit state
permutation a_repeatable b_repeatable a_define b_insert a_commit b_commit state
permutation a_serializable b_serializable a_define b_insert a_commit b_commit state

# The declaration waits, and is refused.
permutation a_committed b_committed b_insert a_define b_commit a_commit state
permutation a_repeatable b_repeatable b_insert a_define b_commit a_commit state
permutation a_serializable b_serializable b_insert a_define b_commit a_commit state

# The declaration has committed, but after the writer's snapshot.
permutation a_committed b_committed b_look a_define a_commit b_insert b_commit state
permutation a_repeatable b_repeatable b_look a_define a_commit b_insert b_commit state
permutation a_serializable b_serializable b_look a_define a_commit b_insert b_commit state
