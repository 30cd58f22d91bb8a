# Each commit announces the members that differ from before the transaction.

setup {
  CREATE EXTENSION triad;
  CREATE PROCEDURE resize(id text, size int) LANGUAGE sql AS $$
    SELECT triad.replace(json_build_object('@id', id, 'size', size)) $$;
  CALL resize('/a', 1); CALL resize('/b', 1); CALL resize('/c', 0);
  SELECT FROM triad.save_query('at_once', 'MATCH (n) WHERE n.size > 0 RETURN n, n.size', notify => true);
  SELECT FROM triad.save_query('later', '$all?$filter=size gt 1&$select=size', 'commit', notify => true);
}
teardown {
  DROP TABLE at_once, later;
  DROP PROCEDURE resize;
  DROP EXTENSION triad;
}

session writer
step begin { BEGIN; }
step all_three { CALL resize('/a', 2); CALL resize('/c', 1); SELECT FROM triad.delete('/b'); }
step grow { CALL resize('/c', 5); }
step shrink { CALL resize('/c', 0); }
step savepoint { SAVEPOINT s; }
step undo { ROLLBACK TO s; }
step commit { COMMIT; }

session listener
step listen { LISTEN at_once; LISTEN later; }
step hear { SELECT; }
teardown { UNLISTEN *; }

permutation listen begin all_three hear commit hear
permutation listen begin grow shrink commit hear
permutation listen begin savepoint all_three undo grow commit hear
