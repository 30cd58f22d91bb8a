-- Names and values with quotes stay text in the SQL, DOT and CSDL that triad writes.
CREATE EXTENSION triad;
\pset format unaligned
\pset tuples_only on

SELECT $$a'b"; --<&>\$$ AS odd \gset
SELECT count(*) FROM triad.add(
  json_build_object('@id', '/x', 'name', :'odd' || E'\n"];', :'odd', json_build_array(json_build_object('@id', '/y'))), :'odd');

SELECT triad.save_query(quote_ident(:'odd'), format('MATCH (n)-[:`%s`]->() RETURN n, n.name AS `%1$s`', :'odd'));
SELECT triad.replace('{"@id": "/x", "name": "''); DROP TABLE t; --"}');
SELECT id, :"odd" FROM :"odd";
SELECT name, rows, triad.verify(name) FROM triad.saved_queries;
SELECT * FROM triad.check();

SELECT triad.replace(json_build_object('@id', '/x', 'name', :'odd' || E'\n"];'));
SELECT triad.dot(format('MATCH (a)-[r:`%s`]->(b)', :'odd'));
-- CSDL has no way to spell such a name, and leaves it out.
SELECT triad.add('{"@id": "/x"}', 'Plain');
SELECT xpath('//*[local-name() = "EntityType"]//@Name', (triad.odata('$metadata') #>> '{}')::xml);
SELECT triad.format(triad.parse(format('MATCH (a:`%s` {name: %s}) RETURN a', :'odd', to_json(:'odd'::text))));

-- A hint that is SQL can be run as it stands.
SELECT triad.add(json_build_object('@id', '/x', :'odd' || 2, 1));
SELECT triad.add(json_build_object('@id', '/x', :'odd' || 2, 2));

SELECT 'regress_triad_' || :'odd' AS role \gset
CREATE ROLE :"role";
SELECT triad.grant(:'role', 'write');
SET ROLE :"role";
SELECT triad.add('{"@id": "/z"}');
SELECT triad.read('{"id": "/z", "creator": {"key": []}}');
RESET ROLE;
SELECT triad.revoke(:'role');
DROP ROLE :"role";

SELECT triad.drop_query(quote_ident(:'odd'));
DROP EXTENSION triad;
