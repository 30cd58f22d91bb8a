CREATE EXTENSION triad;
\pset format unaligned
\pset tuples_only on
\pset null NULL

CREATE ROLE regress_ann;
CREATE ROLE regress_bob;
CREATE ROLE regress_staff;
CREATE ROLE regress_cy IN ROLE regress_staff;
CREATE ROLE regress_boss;
SELECT count(triad.grant(role, 'write')) FROM unnest('{regress_ann, regress_bob, regress_cy}'::text[]) AS role;
SELECT triad.grant('regress_boss', 'admin');

SET ROLE regress_ann;
SELECT count(*) FROM triad.add('[{"@id": "/vault", "name": "Vault", "code": 7, "tag": ["a", "b"], "door": {"side": "left"},
  "near": {"@id": "/yard", "@link": {"metres": 3}}}, {"@id": "/twin", "@type": "Place"}]');
SELECT triad.define('holder', reverse => 'holds'), triad.define('holds', 'scalar');
SELECT triad.read('{"id": "/vault", "creator": null, "permission": null}');

-- Its creator cannot restrict an object. An administrator can.
SELECT triad.write('{"create": "unconditional", "type": "/type/permission", "key": {"namespace": "/", "value": "staff_only"},
                     "permits": "/user/regress_staff"}') -> 'create';
\set restrict '{"id": "/vault", "permission": {"connect": "update", "id": "/staff_only"}}'
SELECT triad.write(:'restrict');
SET ROLE regress_boss;
SELECT triad.write(:'restrict');
SELECT triad.write('{"id": "/vault", "permission": {"connect": "update", "id": "/yard"}}');
SELECT triad.write('{"id": "/staff_only", "/type/permission/permits": {"connect": "insert", "id": "/yard"}}');
SELECT triad.read('{"id": "/vault", "permission": {"id": null, "permits": []}}'), triad.read('{"id": "/staff_only", "!permission": []}');
SELECT triad.get('/vault', 1) AS before \gset

-- No function and no statement gets round it.
SET ROLE regress_bob;
SELECT triad.write('{"id": "/vault", "name": {"connect": "update", "value": "Mine"}}');
CREATE FUNCTION pg_temp.try(statement text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE statement;
  RETURN 'done';
EXCEPTION WHEN OTHERS THEN
  RETURN SQLSTATE;
END $$;
SELECT pg_temp.try(statement), statement FROM unnest(ARRAY[
  $$SELECT triad.add('{"@id": "/vault", "extra": 1}')$$,
  $$SELECT triad.replace('{"@id": "/vault", "code": 8}')$$,
  $$SELECT triad.replace('{"@id": "/vault", "tag": ["b", "a"]}')$$,
  $$SELECT triad.remove('{"@id": "/vault", "tag": "a"}')$$,
  $$SELECT triad.delete('/vault')$$,
  $$SELECT triad.delete('/yard')$$,
  $$SELECT triad.merge('/twin', '/vault')$$,
  $$SELECT triad.merge('/vault', '/twin')$$,
  $$SELECT triad.merge('/twin', '/yard')$$,
  $$SELECT triad.load_rdf('</vault> <extra> 1 .')$$,
  $$SELECT triad.load_graph('{"subject": "/vault", "predicate": "/property/code", "value": 7}')$$,
  $$SELECT triad.load_nodes('SELECT ''/vault'' AS "@id", 1 AS extra', NULL, NULL)$$,
  $$SELECT triad.write('{"id": "/vault", "tag": [{"value": "b", "index": 0}]}')$$,
  $$SELECT triad.write('{"id": "/vault", "type": {"connect": "insert", "id": "/type/domain"}}')$$,
  $$SELECT triad.write('{"id": "/vault", "door": {"side": {"connect": "update", "value": "right"}}}')$$,
  $$SELECT triad.write('{"id": "/vault", "key": {"connect": "delete", "namespace": "/", "value": "vault"}}')$$,
  $$SELECT triad.write('{"id": "/yard", "!near": {"connect": "delete", "id": "/vault"}}')$$,
  $$SELECT triad.write('{"id": "/yard", "holder": {"connect": "insert", "id": "/vault"}}')$$,
  $$SELECT triad.write('{"id": "/staff_only", "/type/permission/permits": {"connect": "insert", "id": "/user/regress_bob"}}')$$,
  $$SELECT triad.delete('/staff_only')$$,
  $$SELECT triad.node('/vault/within')$$,
  $$SELECT triad.predicate('/vault')$$,
  $$SELECT triad.add('{"@type": "/vault"}')$$,
  $$SELECT triad.define('code', value_type => '/type/float')$$,
  $$INSERT INTO triad.triple (subject, predicate, value) VALUES (triad.lookup('/vault'), triad.lookup('tag'), '"c"')$$,
  $$UPDATE triad.triple SET value = '8' WHERE predicate = triad.lookup('code')$$,
  $$UPDATE triad.triple SET subject = triad.lookup('/twin') WHERE predicate = triad.lookup('code')$$,
  $$UPDATE triad.triple SET value = '4' WHERE predicate = triad.lookup('metres')$$,
  $$DELETE FROM triad.triple WHERE predicate = triad.lookup('side')$$,
  $$MERGE INTO triad.triple USING (VALUES (1)) AS one ON value = '7' WHEN MATCHED THEN DELETE$$,
  $$TRUNCATE triad.triple$$,
  $$DELETE FROM triad.schema_link$$]) AS statement;

-- Nor can anybody but an administrator touch the records.
SELECT pg_temp.try(statement), statement FROM unnest(ARRAY[
  $$UPDATE triad.write SET role = 'regress_ann'$$,
  $$UPDATE triad.object SET write = 1$$,
  $$DELETE FROM triad.history$$,
  $$INSERT INTO triad.history SELECT *, 1, 'delete' FROM triad.triple$$,
  $$INSERT INTO triad.triple (id, subject, predicate, value, write) VALUES (99999999, triad.lookup('/twin'), 202, '"x"', 1)$$,
  $$SELECT triad.prune_history(now())$$,
  $$SELECT triad.delete_history(now())$$]) AS statement;
SELECT triad.get('/vault', 1) = :'before';

-- Anybody may link to it, and the members of a permitted role may change it.
SELECT triad.write('{"id": "/twin", "near": {"connect": "insert", "id": "/vault"}}');
SET ROLE regress_cy;
SELECT triad.write('{"id": "/vault", "code": {"connect": "update", "value": 8}}');
SELECT triad.read('{"id": "/vault", "code": [{"value": null, "link": {"creator": null, "valid": null}}]}');

-- Its creator cannot shut out a role that has written to an open object.
SET ROLE regress_ann;
SELECT triad.write('{"id": "/twin", "type": {"connect": "insert", "id": "/type/domain"}}');

-- Each role has a domain. Anybody may use its types, and its owners may add owners.
SET ROLE regress_ann;
SELECT triad.read('{"id": "/user/regress_ann/default_domain", "type": "/type/domain", "owners": [], "types": []}');
SELECT triad.write('{"create": "unconditional", "type": "/type/type", "id": null, "domain": "/user/regress_ann/default_domain",
  "key": {"namespace": "/user/regress_ann/default_domain", "value": "pet"},
  "properties": {"create": "unconditional", "key": {"namespace": "/user/regress_ann/default_domain/pet", "value": "legs"}}}') -> 'id';
SELECT triad.write('{"create": "unconditional", "type": "/type/domain", "key": {"namespace": "/", "value": "zoo"}}') -> 'create';
SET ROLE regress_bob;
SELECT triad.write('{"create": "unconditional", "type": "/user/regress_ann/default_domain/pet", "legs": 4}') -> 'create';
SELECT triad.read('{"id": "/user/regress_ann/default_domain/pet/legs", "permission": {"id": null, "permits": []}}');
SELECT pg_temp.try(statement), statement FROM unnest(ARRAY[
  $$SELECT triad.define('/user/regress_ann/default_domain/pet/legs', 'collection')$$,
  $$SELECT triad.load_graph('{"property": "/property/holds", "cardinality": "scalar", "source": "count"}')$$,
  $$SELECT triad.add('{"@id": "/user/regress_ann/default_domain/pet", "name": "Mine"}')$$,
  $$SELECT triad.add('{"@id": "/user/regress_cy", "name": "Mine"}')$$,
  $$SELECT triad.add('{"@id": "/user/regress_cy/default_domain", "name": "Mine"}')$$,
  $$SELECT triad.add('{"@id": "/user/regress_cy/thing"}')$$,
  $$SELECT triad.add('{"@type": "/zoo/ape"}')$$,
  $$SELECT triad.write('{"create": "unconditional", "type": "/type/type", "domain": "/zoo"}')$$,
  $$SELECT triad.write('{"id": "/zoo", "/type/domain/owners": {"connect": "insert", "id": "/user/regress_bob"}}')$$,
  $$SELECT triad.write('{"id": "/twin", "type": {"connect": "insert", "id": "/type/domain"}}')$$,
  $$SELECT triad.write('{"id": "/yard", "a:key": {"connect": "insert", "namespace": "/user/regress_bob/default_domain", "value": "y"}, "b:key": {"connect": "delete", "namespace": "/", "value": "yard"}, "type": {"connect": "insert", "id": "/type/type"}}')$$,
  $$SELECT triad.write('{"id": "/class/Place", "a:key": {"connect": "insert", "namespace": "/user/regress_bob/default_domain", "value": "y"}, "b:key": {"connect": "delete", "namespace": "/class", "value": "Place"}}')$$,
  $$SELECT triad.write('{"id": "/property/code", "/type/property/unique": {"connect": "update", "value": false}}')$$,
  $$SELECT triad.write('{"id": "/type/int", "name": {"connect": "insert", "value": "Whole"}}')$$,
  $$SELECT triad.write('{"id": "/twin", "key": {"connect": "insert", "namespace": "/type", "value": "twin"}}')$$,
  $$SELECT triad.write('{"id": "/twin", "key": {"connect": "insert", "namespace": "/lang", "value": "twin"}}')$$,
  $$SELECT triad.write('{"id": "/twin", "key": {"connect": "insert", "namespace": "/user", "value": "twin"}}')$$,
  $$SELECT triad.write('{"id": "/twin", "key": {"connect": "insert", "namespace": "/", "value": "twin2"}}')$$,
  $$SELECT triad.load_rdf('</user/no_role/thing> <own> 1 .')$$,
  $$SELECT triad.define('own', 'collection')$$]) AS statement;
SET ROLE regress_ann;
SELECT triad.write('{"id": "/zoo", "/type/domain/owners": {"connect": "insert", "id": "/user/regress_bob"}}');
SET ROLE regress_bob;
SELECT count(*) FROM triad.add('{"@type": "/zoo/ape"}');
SELECT triad.read('{"id": "/zoo", "type": "/type/domain", "owners": [], "types": []}');
SELECT triad.read('[{"type": "/type/user", "id": null, "key~=": "regress_*", "sort": "id"}]');
SET ROLE regress_boss;
SELECT triad.write('{"id": "/type/int", "name": {"connect": "insert", "value": "Whole"}}');

-- Row security hides a triple from suggestions, pages and the clauses of a write, and hides history.
RESET ROLE;
ALTER TABLE triad.triple ENABLE ROW LEVEL SECURITY;
CREATE POLICY open ON triad.triple USING (value IS DISTINCT FROM '"Vault"');
SET ROLE regress_cy;
SELECT count(*) FROM triad.suggest('vau');
SELECT triad.read_page('[{"name>": "", "name": null, "sort": "name"}]');
SELECT triad.write('{"name": "Vault", "id": null}');
SELECT triad.read('{"id": "/vault", "code": {"value": null, "link": {"creator": null}}}');
SELECT triad.read('{"id": "/vault", "code": [{"link": {"valid": false}}]}');
SELECT triad.read('{"id": "/vault", "name": null}', '{"as_of_time": "9999"}');
RESET ROLE;

DROP EXTENSION triad;
DROP OWNED BY regress_ann, regress_bob, regress_cy, regress_boss;
DROP ROLE regress_ann, regress_bob, regress_cy, regress_staff, regress_boss;
