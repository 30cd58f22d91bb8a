\pset pager off
\pset footer off
\echo '\n== A tree query: JSON with blanks, filled in\n'
\set ECHO queries
SELECT jsonb_pretty(triad.read('{
  "name": "Blade Runner", "year": null, "director": [],
  "role": [{"character": null, "actor": null}]}')) AS film;

\echo '== A pattern: who has played in the most films?\n'
SELECT * FROM triad.match($$
  MATCH (film:Film)-[:role]->()-[:actor]->(person)
  RETURN person.name AS actor, count(film) AS films
  ORDER BY films DESC, actor LIMIT 3 $$);

\echo '== A second value is refused: "year" was first written without brackets\n'
SELECT triad.add('{"@id": "/film/alien", "year": 1986}');

\echo '\n== A saved query is a table\n'
SELECT triad.save_query('ford_directors', $$
  MATCH (d)<-[:director]-()-[:role]->()-[:actor]->({name: 'Harrison Ford'})
  RETURN DISTINCT d, d.name AS name $$) AS rows;
SELECT id, name FROM ford_directors ORDER BY id;

\echo '== It changes with the graph, here by plain SQL\n'
INSERT INTO triad.triple (subject, predicate, object) VALUES
  (triad.node('/film/working_girl'), triad.predicate('role'), triad.node('/role/jack_trainer')),
  (triad.node('/role/jack_trainer'), triad.predicate('actor'), triad.node('/person/ford'));
SELECT id, name FROM ford_directors ORDER BY id;
