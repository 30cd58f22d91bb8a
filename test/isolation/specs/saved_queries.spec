# Concurrent writers leave a saved query exact, in each mode and at each level. The worker is held back,
# so that the order of events is fixed, and flush does its work.

setup {
  CREATE EXTENSION triad;
  CREATE PROCEDURE link(subject text, property text, object text) LANGUAGE sql AS $$
    INSERT INTO triad.triple (subject, predicate, object)
    VALUES (triad.node(subject), triad.predicate(property), triad.node(object)) $$;
  SELECT FROM unnest(ARRAY['p', 'q', 'unused']) AS property, triad.define(property, 'collection');
  SELECT FROM triad.node('/new') AS new, triad.node('/mid') AS mid;
  CALL link('/old', 'p', '/m1'); CALL link('/m1', 'q', '/end');
  CALL link('/old', 'p', '/m2'); CALL link('/m2', 'q', '/end');
  CREATE PROCEDURE keep(mode text) LANGUAGE sql AS $$
    SELECT set_config('test.mode', mode, false);
    SELECT triad.save_query('kept', 'MATCH (n)-[:p]->()-[:q]->(e) WHERE e.@id = "/end" RETURN DISTINCT n', mode) $$;
  ALTER DATABASE isolation_regression SET triad.queue_delay = '1h';
}
teardown {
  DROP TABLE IF EXISTS kept, later;
  DROP PROCEDURE link, keep;
  DROP EXTENSION triad;
}

session a
setup { SET client_min_messages = warning; }
step immediate { CALL keep('immediate'); }
step at_commit { CALL keep('commit'); }
step queued { CALL keep('queued'); }
step a_committed { BEGIN ISOLATION LEVEL READ COMMITTED; }
step a_repeatable { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step a_serializable { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step a_first_half { CALL link('/new', 'p', '/mid'); }
step a_cut { DELETE FROM triad.triple WHERE subject = triad.lookup('/m1'); }
step a_save { SELECT triad.save_query('later', 'MATCH (n)-[:q]->() RETURN n', current_setting('test.mode')); }
step a_refresh { SELECT FROM triad.refresh('kept'); }
step a_drop { SELECT FROM triad.drop_query('kept'); }
step a_commit { COMMIT; }

session b
setup { SET client_min_messages = warning; }
step b_committed { BEGIN ISOLATION LEVEL READ COMMITTED; }
step b_repeatable { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step b_serializable { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step b_second_half { CALL link('/mid', 'q', '/end'); }
step b_whole { CALL link('/new', 'p', '/m2'); }
step b_cut { DELETE FROM triad.triple WHERE subject = triad.lookup('/m2'); }
step b_unused { CALL link('/new', 'unused', '/mid'); }
step b_look { SELECT count(*) FROM kept; }
step b_commit { COMMIT; }

session observer
step flush { SELECT FROM triad.flush(); }
step members { SELECT string_agg(id, ' ' ORDER BY id) AS members, triad.verify('kept') FROM kept; }
step later { SELECT count(*), triad.verify('later') FROM later; }
step saved { SELECT count(*) FROM triad.saved_queries; }

# The two halves of a path.
permutation immediate a_committed b_committed a_first_half b_second_half a_commit b_commit flush members
permutation immediate a_repeatable b_repeatable a_first_half b_second_half a_commit b_commit flush members
permutation immediate a_serializable b_serializable a_first_half b_second_half a_commit b_commit flush members
permutation at_commit a_committed b_committed a_first_half b_second_half a_commit b_commit flush members
permutation at_commit a_repeatable b_repeatable a_first_half b_second_half a_commit b_commit flush members
permutation at_commit a_serializable b_serializable a_first_half b_second_half a_commit b_commit flush members
permutation queued a_committed b_committed a_first_half b_second_half a_commit b_commit flush members
permutation queued a_repeatable b_repeatable a_first_half b_second_half a_commit b_commit flush members
permutation queued a_serializable b_serializable a_first_half b_second_half a_commit b_commit flush members

# The two last supports.
permutation immediate a_committed b_committed a_cut b_cut a_commit b_commit flush members
permutation immediate a_repeatable b_repeatable a_cut b_cut a_commit b_commit flush members
permutation immediate a_serializable b_serializable a_cut b_cut a_commit b_commit flush members
permutation at_commit a_committed b_committed a_cut b_cut a_commit b_commit flush members
permutation at_commit a_repeatable b_repeatable a_cut b_cut a_commit b_commit flush members
permutation at_commit a_serializable b_serializable a_cut b_cut a_commit b_commit flush members
permutation queued a_committed b_committed a_cut b_cut a_commit b_commit flush members
permutation queued a_repeatable b_repeatable a_cut b_cut a_commit b_commit flush members
permutation queued a_serializable b_serializable a_cut b_cut a_commit b_commit flush members

# A write that no query uses does not wait.
permutation immediate a_committed b_committed a_first_half b_unused b_commit a_commit flush members
permutation immediate a_repeatable b_repeatable a_first_half b_unused b_commit a_commit flush members
permutation immediate a_serializable b_serializable a_first_half b_unused b_commit a_commit flush members
permutation at_commit a_committed b_committed a_first_half b_unused b_commit a_commit flush members
permutation at_commit a_repeatable b_repeatable a_first_half b_unused b_commit a_commit flush members
permutation at_commit a_serializable b_serializable a_first_half b_unused b_commit a_commit flush members
permutation queued a_committed b_committed a_first_half b_unused b_commit a_commit flush members
permutation queued a_repeatable b_repeatable a_first_half b_unused b_commit a_commit flush members
permutation queued a_serializable b_serializable a_first_half b_unused b_commit a_commit flush members

# Saving waits for a write, and sees it.
permutation immediate a_committed b_committed b_second_half a_save b_commit a_commit flush later
permutation immediate a_repeatable b_repeatable b_second_half a_save b_commit a_commit flush later
permutation immediate a_serializable b_serializable b_second_half a_save b_commit a_commit flush later
permutation at_commit a_committed b_committed b_second_half a_save b_commit a_commit flush later
permutation at_commit a_repeatable b_repeatable b_second_half a_save b_commit a_commit flush later
permutation at_commit a_serializable b_serializable b_second_half a_save b_commit a_commit flush later
permutation queued a_committed b_committed b_second_half a_save b_commit a_commit flush later
permutation queued a_repeatable b_repeatable b_second_half a_save b_commit a_commit flush later
permutation queued a_serializable b_serializable b_second_half a_save b_commit a_commit flush later

# A write waits for the saving, and keeps the new query.
permutation immediate a_committed b_committed b_look a_save b_second_half a_commit b_commit flush later
permutation immediate a_repeatable b_repeatable b_look a_save b_second_half a_commit b_commit flush later
permutation immediate a_serializable b_serializable b_look a_save b_second_half a_commit b_commit flush later
permutation at_commit a_committed b_committed b_look a_save b_second_half a_commit b_commit flush later
permutation at_commit a_repeatable b_repeatable b_look a_save b_second_half a_commit b_commit flush later
permutation at_commit a_serializable b_serializable b_look a_save b_second_half a_commit b_commit flush later
permutation queued a_committed b_committed b_look a_save b_second_half a_commit b_commit flush later
permutation queued a_repeatable b_repeatable b_look a_save b_second_half a_commit b_commit flush later
permutation queued a_serializable b_serializable b_look a_save b_second_half a_commit b_commit flush later

# A refresh against a write.
permutation immediate a_committed b_committed b_whole a_refresh b_commit a_commit flush members
permutation immediate a_repeatable b_repeatable b_whole a_refresh b_commit a_commit flush members
permutation immediate a_serializable b_serializable b_whole a_refresh b_commit a_commit flush members
permutation at_commit a_committed b_committed b_whole a_refresh b_commit a_commit flush members
permutation at_commit a_repeatable b_repeatable b_whole a_refresh b_commit a_commit flush members
permutation at_commit a_serializable b_serializable b_whole a_refresh b_commit a_commit flush members
permutation queued a_committed b_committed b_whole a_refresh b_commit a_commit flush members
permutation queued a_repeatable b_repeatable b_whole a_refresh b_commit a_commit flush members
permutation queued a_serializable b_serializable b_whole a_refresh b_commit a_commit flush members

# A drop against a write.
permutation immediate a_committed b_committed a_drop b_whole a_commit b_commit flush saved
permutation immediate a_repeatable b_repeatable a_drop b_whole a_commit b_commit flush saved
permutation immediate a_serializable b_serializable a_drop b_whole a_commit b_commit flush saved
permutation at_commit a_committed b_committed a_drop b_whole a_commit b_commit flush saved
permutation at_commit a_repeatable b_repeatable a_drop b_whole a_commit b_commit flush saved
permutation at_commit a_serializable b_serializable a_drop b_whole a_commit b_commit flush saved
permutation queued a_committed b_committed a_drop b_whole a_commit b_commit flush saved
permutation queued a_repeatable b_repeatable a_drop b_whole a_commit b_commit flush saved
permutation queued a_serializable b_serializable a_drop b_whole a_commit b_commit flush saved
