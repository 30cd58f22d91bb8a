# A dump in each format, and pg_upgrade, give a new cluster a graph that answers and behaves as the
# original does.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Test::More;
use TriadTest qw(new_node start_node);
use WholeGraph qw(create_roles fill stored_rows answers is_alive);

my $source = start_node();
fill($source);

sub state_of {
    my ($node, $database) = @_;
    return join "\n", stored_rows($node, $database), answers($node, $database),
      $node->safe_psql($database, 'SELECT sequencename, last_value FROM pg_sequences ORDER BY 1');
}

my $original = state_of($source, 'postgres');
my $dump     = $source->basedir . '/dump';
my %restores = (
    plain    => [ '-Fp', [ 'psql', '-X', '-v', 'ON_ERROR_STOP=1', '-f' ] ],
    inserts  => [ '--inserts', [ 'psql', '-X', '-v', 'ON_ERROR_STOP=1', '-f' ] ],
    parallel => [ '-Fc', [ 'pg_restore', '--exit-on-error', '-j', '4' ] ]);

my $target = new_node('target');
$target->start;
create_roles($target);
for my $name (sort keys %restores) {
    my ($format, $restore) = @{ $restores{$name} };
    $source->command_ok([ 'pg_dump', $format, '-f', $dump, 'postgres' ], "$name: dumps");
    $target->safe_psql('postgres', "CREATE DATABASE $name");
    $target->command_ok([ @$restore, $dump, '-d', $name ], "$name: restores");
    is(state_of($target, $name), $original, "$name: has the same rows and answers");
    is_alive($target, $name, $name);
}
$target->stop;

my $upgraded = new_node('upgraded');
my ($programs) = run_command([qw(pg_config --bindir)]);
$source->stop;
command_ok(
    [   'pg_upgrade', '--no-sync', '-d', $source->data_dir, '-D', $upgraded->data_dir, '-b', $programs,
        '-s', $upgraded->host, '-p', $source->port, '-P', $upgraded->port
    ],
    'pg_upgrade succeeds');
$upgraded->start;
is(state_of($upgraded, 'postgres'), $original, 'pg_upgrade: has the same rows and answers');
is_alive($upgraded, 'postgres', 'pg_upgrade');

done_testing();
