# A column shows a property that has held no link. One writer stores the first, while another changes
# what it leads to. Whichever commits last corrects the column, and neither waits for the other to end.

setup {
  CREATE EXTENSION triad;
  SELECT FROM triad.define('seat', 'scalar');
  SELECT FROM triad.load_rdf('</mit> a </class/University> . </eth> a </class/University> . </boston> <size> 1 .');
  SELECT FROM triad.save_query('seats', 'MATCH (u:University) RETURN u, u.seat AS seat');
  SELECT FROM triad.save_query('sizes', 'MATCH (n) WHERE n.size > 1 RETURN n', 'commit');
}
teardown {
  DROP TABLE seats, sizes;
  DROP EXTENSION triad;
}

session a
setup { BEGIN; }
step a_link { SELECT FROM triad.load_rdf('</mit> <seat> </boston> .'); }
step a_flush { SELECT triad.refresh('sizes'); }
step a_commit { COMMIT; }

session b
setup { BEGIN; }
step b_grow { UPDATE triad.triple SET value = '2' WHERE predicate = triad.lookup('size'); }
step b_link { SELECT FROM triad.load_rdf('</eth> <seat> </boston> .'); }
step b_commit { COMMIT; }

session observer
step seats { SELECT id, seat, triad.verify('seats') FROM seats ORDER BY id; }

permutation b_grow a_link a_commit b_commit seats
permutation b_grow a_link b_commit a_commit seats
permutation b_grow a_link b_link a_commit b_commit seats
# The second waits for the turn that the first has taken early.
permutation a_link a_flush b_grow b_commit a_commit seats
