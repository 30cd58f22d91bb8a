# Plain roles, in connections of their own: what they can use, what row security hides from them, and
# what their own objects cannot capture.
use strict;
use warnings;

use Test::More;
use TriadTest qw(start_node connect_to);
use WholeGraph qw(fill answers reads);

my $node = start_node();
fill($node);
$node->safe_psql('postgres', 'CREATE ROLE stranger LOGIN; GRANT USAGE ON SCHEMA triad TO stranger; CREATE SCHEMA mine AUTHORIZATION writer');
my %as = map { $_ => connect_to($node, $_) } qw(stranger reader writer);

my @writes = map { "SELECT triad.$_" } split /\n/, <<'SQL';
add('{"@id": "/w/1", "name": "One", "mine": [1, 2], "year": 1950, "director": [{"@id": "/person/weir"}]}', 'Film')
replace('{"@id": "/w/1", "name": "Uno"}')
remove('{"@id": "/w/1", "mine": [1]}')
define('mine', value_type => '/type/int')
node('/w/2')
predicate('other')
write('{"create": "unless_exists", "name": "Two", "key": {"namespace": "/w", "value": "3"}}')
merge('/w/1', '/w/2')
put_content('\x01', 'a/b')
load_nodes('SELECT 1 AS n', 'M', 'n')
load_links('SELECT n, n OPERATOR(pg_catalog.+) 1 FROM pg_catalog.generate_series(1, 500) AS n', 'after', 'M', 'M')
load_rdf('_:a <other> 1 .')
load_graph('{"@triad": 1}')
begin_load(), triad.end_load()
save_query('mine.result', 'MATCH (a)-[:after]->() RETURN a', link => 'member')
delete('/M/1')
flush()
refresh('mine.result')
drop_query('mine.result')
SQL
my @administration = map { "SELECT triad.$_" } 'check()', 'prune_history(pg_catalog.now())', 'publish()', q{grant('writer', 'admin')},
  q{revoke('reader')}, 'delete_history(pg_catalog.now())';

my $denied = qr/^ERROR:  42501/;
like($as{stranger}->($_), $denied, "a stranger cannot $_") for grep { !/triad\.parse/ } reads(), @writes[ 0 .. 16 ];
like($as{reader}->($_),   $denied, "a reader cannot $_")   for @writes[ 0 .. 16 ];
like($as{writer}->($_),   $denied, "a writer cannot $_")   for @administration;
is(join("\n", map { $as{reader}->($_) } reads()), answers($node, 'postgres'), 'a reader can read');
is($node->safe_psql('postgres', <<'SQL'), 'triple', 'a writer has no right to change another table');
SELECT relname FROM pg_class WHERE relnamespace = 'triad'::regnamespace AND relkind IN ('r', 'v', 'S')
  AND has_table_privilege('writer', oid, 'INSERT, UPDATE, DELETE, TRUNCATE, TRIGGER')
SQL

# A twin of every function, operator, type and table of the system and of triad, which fails if it is used.
$node->safe_psql('postgres', <<'SQL');
SET ROLE writer;
SET check_function_bodies = off;
DO $$
DECLARE
  statement text;
BEGIN
  FOR statement IN
    SELECT format('CREATE FUNCTION mine.%I(%s) RETURNS %s LANGUAGE plpgsql AS ''BEGIN RAISE ''''captured''''; END''',
                  proname, oidvectortypes(proargtypes), prorettype::regtype)
    FROM pg_proc WHERE pronamespace IN ('pg_catalog'::regnamespace, 'triad'::regnamespace)
    UNION ALL
    SELECT format('CREATE OPERATOR mine.%s (LEFTARG = %s, RIGHTARG = %s, FUNCTION = mine.%I)',
                  oprname, oprleft::regtype, oprright::regtype, proname)
    FROM pg_operator JOIN pg_proc ON pg_proc.oid = oprcode WHERE oprleft <> 0
    UNION ALL
    SELECT format('CREATE TABLE mine.%I (captured bool)', typname)
    FROM pg_type WHERE typnamespace IN ('pg_catalog'::regnamespace, 'triad'::regnamespace) AND typname !~ '^_'
  LOOP
    BEGIN
      EXECUTE statement;
    EXCEPTION WHEN feature_not_supported OR invalid_function_definition OR undefined_function OR duplicate_function OR duplicate_table THEN
      NULL;
    END;
  END LOOP;
END $$;
SQL
$as{writer}->('SET search_path = mine, pg_catalog');
like($as{writer}->('SELECT 1 = 1'), qr/captured/, 'the twins come first');
unlike($as{writer}->($_), qr/ERROR/, "among them, a writer can $_")
  for @writes, q{SELECT triad.read('[{"type": "/type/user", "id": null}]')}, 'TABLE triad.schema', 'TABLE triad.saved_queries',
  q{INSERT INTO triad.triple (subject, predicate, value) VALUES (triad.node('/w/4'), triad.predicate('name'), '"Four"')};
is($node->safe_psql('postgres', <<'SQL'), '', 'and they capture nothing of an administrator');
SET search_path = mine, pg_catalog;
SELECT triad.grant('stranger', 'read'), triad.revoke('stranger'), triad.prune_history('2001-01-01') \g /dev/null
BEGIN; TRUNCATE triad.triple; ROLLBACK;
SELECT * FROM triad.check();
SQL

# Under a policy, every read must answer as if the hidden triples had been deleted.
my $hidden = q{value #>> '{}' IN ('Witness', 'Zoo', '1977', '1980', 'Peter Weir') OR predicate = } . $node->safe_psql('postgres', q{SELECT triad.lookup('code')})
  . ' OR id % 7 = 0 AND predicate = ' . $node->safe_psql('postgres', q{SELECT triad.lookup('next')});
my @historical = grep { /as_of_time|"valid"/ } reads();
my @present    = (
    (grep { !/as_of_time|"valid"|saved_queries/ } reads()),
    q{SELECT * FROM triad.complete('Film?$filter=name eq ''')},
    q<SELECT * FROM triad.complete('[{"type": "Film", "name": "', 'tree')>,
    q{SELECT triad.read('[{"name~=": "Wi*", "id": null}]'), triad.read('[{"type": "/type/link", "master_property": "/property/code", "target_value": null}]')},
    q{SELECT triad.read_page('[{"type": "Film", "year": null, "sort": "year", "limit": 2}]')});
my $owner = connect_to($node);
my @whole = map { $owner->($_) } @present;
$owner->("ALTER TABLE triad.triple ENABLE ROW LEVEL SECURITY; CREATE POLICY open ON triad.triple USING (($hidden) IS NOT TRUE)");
$owner->($_) for @present, 'SET ROLE reader';
my @restricted = map { $owner->($_) } @present;
like($owner->($_), $denied, "row security refuses $_") for @historical;
$owner->("RESET ROLE; SET session_replication_role = replica; DELETE FROM triad.triple WHERE $hidden");
is($restricted[$_], $owner->($present[$_]), "row security holds for $present[$_]") for 0 .. $#present;
cmp_ok(scalar(grep { $whole[$_] ne $restricted[$_] } 0 .. $#present), '>=', 10, 'and the policy matters to them');

done_testing();
