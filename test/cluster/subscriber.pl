# Logical replication carries the table of a saved query to a database without triad, and the whole
# graph to one with it.
use strict;
use warnings;

use Test::More;
use TriadTest qw(new_node start_node connect_to);
use WholeGraph qw(create_roles fill stored_rows answers is_alive);

my $publisher  = start_node('publisher', allows_streaming => 'logical');
my $subscriber = new_node('subscriber');
$subscriber->append_conf('postgresql.conf', 'wal_retrieve_retry_interval = 20ms');
$subscriber->start;
create_roles($subscriber);
fill($publisher);

sub subscribe {
    my ($database, $name, $meanwhile) = @_;
    $subscriber->safe_psql($database, "CREATE SUBSCRIPTION $name CONNECTION '@{[ $publisher->connstr ]} dbname=postgres' PUBLICATION $name");
    $meanwhile->() if $meanwhile;
    return $subscriber->wait_for_subscription_sync($publisher, $name, $database);
}

sub copy_tables {
    my (@options) = @_;
    IPC::Run::run([ 'pg_dump', @options, '-d', $publisher->connstr('postgres') ], '>', \my $script) or die 'cannot dump';
    return $subscriber->safe_psql('postgres', $script);
}

sub write_and_compare {
    my ($name, $script) = @_;
    $publisher->safe_psql('postgres', "$script; SELECT triad.flush()");
    $publisher->wait_for_catchup('triad');
    return is(stored_rows($subscriber, 'postgres'), stored_rows($publisher, 'postgres'), "$name: the same rows");
}

copy_tables('--no-publications', '--exclude-table-data=triad.*', '--exclude-table-data=listed',
    '--exclude-table-data=later', '--exclude-table-data="My schema".*');
$publisher->safe_psql('postgres', 'SELECT triad.publish(); CREATE PUBLICATION kept FOR TABLE "My schema".kept');

my $lasting = connect_to($subscriber);
my $count   = q{SELECT triad.match('MATCH (a)-[:next]->()-[:next]->() RETURN count(*)')};
my $holder  = connect_to($subscriber);
$holder->('BEGIN; LOCK ONLY triad.triple IN SHARE MODE');
subscribe('postgres', 'triad', sub {
    $subscriber->poll_query_until('postgres', q{SELECT count(*) = 1 FROM pg_subscription_rel WHERE srsubstate <> 'r'}) or die 'no copy';
    like($lasting->($count), qr/: 0\}$/, 'the links are the last to arrive');
    $holder->('COMMIT');
});
is($lasting->($count), $publisher->safe_psql('postgres', $count), 'nothing was cached during the first copy');
write_and_compare('the first copy', 'SELECT');
is(answers($subscriber, 'postgres'), answers($publisher, 'postgres'), 'every read has the same answer');

my $before = $lasting->($count);
write_and_compare('writes', <<'SQL');
DELETE FROM triad.triple WHERE predicate = triad.lookup('next') AND subject = triad.lookup('/N/5');
SELECT triad.replace('{"@id": "/person/weir", "name": "P. Weir", "born": 1944}'), triad.define('born', value_type => '/type/int');
SELECT triad.replace('{"@id": "/film/blade_runner", "year": 1900}'), triad.delete('/N/7');
SELECT triad.replace('{"@id": "/film/blade_runner", "year": 1982}')
SQL
is($lasting->($count), $publisher->safe_psql('postgres', $count), 'a warm cache follows');
isnt($lasting->($count), $before, 'to another answer');
like($lasting->($_), qr/^ERROR:  25006: cannot write to the graph of a subscriber/, "the subscriber refuses $_")
  for q{SELECT triad.add('{}')}, 'DELETE FROM triad.triple', q{SELECT triad.refresh('listed')};

$publisher->safe_psql('postgres', q{SELECT triad.save_query('people', 'MATCH (p:Person) RETURN p', link => 'member'); SELECT triad.publish()});
copy_tables('--schema-only', '--table=people');
$subscriber->safe_psql('postgres', 'ALTER SUBSCRIPTION triad REFRESH PUBLICATION');
$subscriber->wait_for_subscription_sync($publisher, 'triad');
write_and_compare('a new saved query', q{SELECT triad.add('{"name": "Ann"}', 'Person')});
$publisher->safe_psql('postgres', q{SELECT triad.drop_query('people')});
$publisher->wait_for_catchup('triad');
$subscriber->safe_psql('postgres', 'DROP TABLE people');
write_and_compare('a dropped one', 'SELECT');

$subscriber->safe_psql('postgres', 'CREATE DATABASE plain');
$subscriber->safe_psql('plain', 'CREATE SCHEMA "My schema"; CREATE TABLE "My schema".kept (node bigint, id text, name jsonb);
  ALTER TABLE "My schema".kept REPLICA IDENTITY FULL');
subscribe('plain', 'kept');

# A subscriber that is let go needs only its sequences.
$subscriber->safe_psql('postgres', 'DROP SUBSCRIPTION triad');
$subscriber->safe_psql('postgres', q{SELECT substring(detail FROM 'Run (.*)\.') FROM triad.check() WHERE invariant = 'sequences' \gexec});
is_alive($subscriber, 'postgres', 'let go');

$publisher->safe_psql('postgres', q{SELECT triad.delete('/film/star_wars'), triad.replace('{"@id": "/person/scott", "name": "R."}')});
$publisher->wait_for_catchup('kept');
is($subscriber->safe_psql('plain', 'SELECT id, name FROM "My schema".kept ORDER BY id'),
    qq{/person/scott|"R."\n/person/weir|"P. Weir"}, 'a saved query reaches a database without triad');

done_testing();
