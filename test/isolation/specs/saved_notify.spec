# Each commit announces the members that differ from before the transaction.

setup {
  CREATE EXTENSION triad;
  SELECT FROM triad.add('[{"@id": "/a", "size": 1}, {"@id": "/b", "size": 1}, {"@id": "/c", "size": 0}]');
  SELECT FROM triad.save_query('at_once', 'MATCH (n) WHERE n.size > 0 RETURN n, n.size', notify => true);
  SELECT FROM triad.save_query('later', '[{"size>": 1}]', 'commit', notify => true);
}
teardown {
  DROP TABLE at_once, later;
  DROP EXTENSION triad;
}

session writer
step begin { BEGIN; }
step all_three { SELECT FROM triad.replace('[{"@id": "/a", "size": 2}, {"@id": "/c", "size": 1}]'), triad.delete('/b'); }
step grow { SELECT FROM triad.replace('{"@id": "/c", "size": 5}'); }
step shrink { SELECT FROM triad.replace('{"@id": "/c", "size": 0}'); }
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
