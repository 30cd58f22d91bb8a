# Cached adjacency is used only by a snapshot that sees the same writes.

setup {
  CREATE EXTENSION triad;
  SELECT FROM triad.load_links('SELECT n, n + 1 FROM generate_series(1, 300) AS n', 'e', 'N', 'N');
  CREATE VIEW paths AS SELECT found ->> 'n' AS paths
  FROM triad.match('MATCH ()-[:e]->()-[:e]->() RETURN count(*) AS n') AS found;
}
teardown {
  DROP VIEW paths;
  DROP EXTENSION triad;
}

session a
setup { SET client_min_messages = warning; }
step a_committed { BEGIN ISOLATION LEVEL READ COMMITTED; }
step a_repeatable { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step a_serializable { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step a_count { SELECT * FROM paths; }
step a_commit { COMMIT; }

session b
setup { SET client_min_messages = warning; }
step b_committed { BEGIN ISOLATION LEVEL READ COMMITTED; }
step b_repeatable { BEGIN ISOLATION LEVEL REPEATABLE READ; }
step b_serializable { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step b_extend { SELECT FROM triad.load_links('SELECT 301, 302', 'e', 'N', 'N'); }
step b_count { SELECT * FROM paths; }
step b_commit { COMMIT; }

# 299 paths before the write, and 300 after it.
permutation a_committed b_committed a_count b_count b_extend b_count a_count b_commit a_count a_commit a_count
permutation a_repeatable b_repeatable a_count b_count b_extend b_count a_count b_commit a_count a_commit a_count
permutation a_serializable b_serializable a_count b_count b_extend b_count a_count b_commit a_count a_commit a_count
