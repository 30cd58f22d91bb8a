# An id in a saved query comes to name an object, which is deleted and made again. The two
# connections have compiled the query at different times.

setup {
  CREATE EXTENSION triad;
  CREATE PROCEDURE link(subject text, property text, object text) LANGUAGE sql AS $$
    INSERT INTO triad.triple (subject, predicate, object)
    VALUES (triad.node(subject), triad.predicate(property), triad.node(object)) $$;
  SELECT FROM triad.define('p', 'collection');
  SELECT FROM triad.save_query('kept', $$MATCH (n)-[:p]->(e) WHERE e.@id = '/end' RETURN n$$);
}
teardown {
  DROP TABLE kept;
  DROP PROCEDURE link;
  DROP EXTENSION triad;
}

session early
step early_compile { CALL link('/a', 'p', '/elsewhere'); }
step early_link { CALL link('/a', 'p', '/end'); }
step early_delete { SELECT triad.delete('/end'); }

session late
step late_link { CALL link('/b', 'p', '/end'); }
step late_begin { BEGIN; CALL link('/b', 'p', '/elsewhere'); }
step late_commit { COMMIT; }
step members { SELECT string_agg(id, ' ' ORDER BY id) AS members FROM kept; }

permutation early_compile early_link late_link members early_delete members late_link members
# The deletion waits before it holds the object.
permutation early_link late_begin early_delete late_link late_commit members
