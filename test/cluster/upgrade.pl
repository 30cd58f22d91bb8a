# What the last release has stored opens in this version. TRIAD_RELEASE is the folder in which that
# release is installed.
use strict;
use warnings;

use Test::More;
use TriadTest qw(new_node);
use WholeGraph qw(fill answers is_alive);

plan skip_all => 'the suite "release" runs this' unless $ENV{TRIAD_RELEASE};

my $node = new_node('main');
$node->append_conf('postgresql.auto.conf', "extension_destdir = '$ENV{TRIAD_RELEASE}'");
$node->start;
$node->safe_psql('postgres', 'CREATE EXTENSION triad');
fill($node);

# The tables that programs may use, with the columns that the release has.
my $public_rows = $node->safe_psql('postgres', <<'SQL');
SELECT format('SELECT (%s)::text FROM %s ORDER BY 1;', string_agg(quote_ident(attname), ', '), attrelid::regclass)
FROM pg_attribute WHERE attrelid = ANY ('{triad.triple, triad.history, triad.write}'::regclass[]) AND attnum > 0
GROUP BY attrelid
SQL
my $before = $node->safe_psql('postgres', $public_rows) . answers($node, 'postgres');

$node->safe_psql('postgres', 'ALTER SYSTEM RESET extension_destdir');
$node->restart;
$node->safe_psql('postgres', 'ALTER EXTENSION triad UPDATE');
is($node->safe_psql('postgres', $public_rows) . answers($node, 'postgres'), $before, 'the rows and the answers are the same');

# An index would miss rows if this version computed their keys in another way.
is($node->safe_psql('postgres', <<'SQL'), 't', 'the indexes hold what this version would put there');
CREATE EXTENSION amcheck;
SELECT count(bt_index_check(oid, heapallindexed => true)) > 0 FROM pg_class WHERE relnamespace = 'triad'::regnamespace AND relkind = 'i';
SQL

sub definitions {
    my ($database) = @_;
    IPC::Run::run([ qw(pg_dump --binary-upgrade --section=pre-data --section=post-data --no-acl --schema=triad --extension=triad -d),
            $node->connstr($database) ], '>', \my $dump)
      or die 'cannot dump';
    my $dumped = $node->safe_psql($database, <<'SQL');
SELECT relation::regclass::text, condition FROM pg_extension, unnest(extconfig, extcondition) AS dumped (relation, condition) ORDER BY 1
SQL
    return [ $dumped, grep { !/binary_upgrade_|^(?:--|\\|$)|^(?:SET relfrozenxid|UPDATE pg_catalog|WHERE oid)/ } split /\n/, $dump ];
}
$node->safe_psql('postgres', 'CREATE DATABASE fresh');
$node->safe_psql('fresh',    'CREATE EXTENSION triad');
my $definitions = definitions('fresh');
like("@$definitions", qr/CREATE FUNCTION triad\.match\(/, 'the dump shows what the extension holds');
is_deeply(definitions('postgres'), $definitions, 'the updated extension is as a new one');

is_alive($node, 'postgres', 'updated');

done_testing();
