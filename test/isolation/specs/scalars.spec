# Two writers give one scalar different values.

setup {
  CREATE EXTENSION triad;
  CREATE PROCEDURE put(subject text, property text, value jsonb) LANGUAGE sql AS $$
    INSERT INTO triad.triple (subject, predicate, value)
    VALUES (triad.node(subject), triad.predicate(property), value) $$;
  CREATE PROCEDURE add(id text, property text, value anycompatible) LANGUAGE sql AS $$
    SELECT count(*) FROM triad.add(json_build_object('@id', id, property, value)) $$;
  SELECT FROM triad.node('/x') AS x, triad.node('/y') AS y;
  SELECT FROM triad.define('title', 'scalar');
}
teardown {
  DROP PROCEDURE put, add;
  DROP EXTENSION triad;
}

session a
setup { SET client_min_messages = warning; }
step a_committed { BEGIN ISOLATION LEVEL READ COMMITTED; }
step a_repeatable { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step a_serializable { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step a_insert { CALL put('/x', 'title', '"A"'); }
step a_add { CALL add('/x', 'title', 'A'); }
step a_new { CALL add('/new_a', 'title', 'A'); }
step a_rollback { ROLLBACK; }
step a_commit { COMMIT; }

session b
setup { SET client_min_messages = warning; }
step b_committed { BEGIN ISOLATION LEVEL READ COMMITTED; }
step b_repeatable { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step b_serializable { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step b_insert { CALL put('/x', 'title', '"B"'); }
step b_add { CALL add('/x', 'title', 'B'); }
step b_look { SELECT count(*) FROM triad.triple; }
step b_other { CALL put('/y', 'title', '"B"'); CALL add('/new_b', 'title', 'B'); }
step b_commit { COMMIT; }

session observer
step facts { SELECT string_agg(concat_ws(' ', subject, predicate, object, value), '; ' ORDER BY id) AS facts FROM triad.facts; }

# By plain SQL: the second waits, and is refused.
permutation a_committed b_committed a_insert b_insert a_commit b_commit facts
permutation a_repeatable b_repeatable a_insert b_insert a_commit b_commit facts
permutation a_serializable b_serializable a_insert b_insert a_commit b_commit facts

# By function.
permutation a_committed b_committed a_add b_add a_commit b_commit facts
permutation a_repeatable b_repeatable a_add b_add a_commit b_commit facts
permutation a_serializable b_serializable a_add b_add a_commit b_commit facts

# The first has committed, but after the second's snapshot.
permutation a_committed b_committed b_look a_add a_commit b_insert b_commit facts
permutation a_repeatable b_repeatable b_look a_add a_commit b_insert b_commit facts
permutation a_serializable b_serializable b_look a_add a_commit b_insert b_commit facts

# The first gives up.
permutation a_committed b_committed a_insert b_add a_rollback b_commit facts
permutation a_repeatable b_repeatable a_insert b_add a_rollback b_commit facts
permutation a_serializable b_serializable a_insert b_add a_rollback b_commit facts

# Writers to different objects do not wait.
permutation a_committed b_committed a_insert a_new b_other a_commit b_commit facts
permutation a_repeatable b_repeatable a_insert a_new b_other a_commit b_commit facts
permutation a_serializable b_serializable a_insert a_new b_other a_commit b_commit facts
