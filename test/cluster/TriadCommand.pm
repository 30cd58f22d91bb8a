# Runs the triad command as a role that may write the graph, and has no other rights.
package TriadCommand;

use strict;
use warnings;

use Exporter 'import';
use IPC::Run;
use PostgreSQL::Test::Utils;
use Test::More;

our @EXPORT_OK = qw(empty_graph command_line triad imports saved_file);

my $folder;
my $node;

# Makes the graph anew, in the server's database "postgres", on which the command works from here on.
sub empty_graph {
    ($node) = @_;
    $node->safe_psql('postgres', <<'SQL');
SET client_min_messages = warning;
SELECT 'CREATE ROLE plain LOGIN' WHERE to_regrole('plain') IS NULL \gexec
DROP EXTENSION triad CASCADE;
CREATE EXTENSION triad;
SELECT triad.grant('plain', 'write');
SQL
    return;
}

sub command_line {
    my ($verb, @arguments) = @_;
    return [ 'triad', $verb, '-d', $node->connstr('postgres') . ' user=plain', @arguments ];
}

# Gives the exit code, the output and the messages. A reference after the arguments is the input.
sub triad {
    my @arguments = @_;
    my $input     = ref $arguments[-1] ? pop @arguments : \'';
    IPC::Run::run(command_line(@arguments), '<', $input, '>', \my $out, '2>', \my $err);
    return { exit => $? & 127 ? -1 : $? >> 8, out => $out, err => $err };
}

# An import that has to succeed. Gives its output.
sub imports {
    my @arguments = @_;
    my $run       = triad('import', @arguments);
    die "triad import @arguments has ended with $run->{exit}: $run->{err}" if $run->{exit};
    return $run->{out};
}

# Writes these bytes to a temporary file of this name, and gives its path.
sub saved_file {
    my ($name, $bytes) = @_;
    $folder //= PostgreSQL::Test::Utils::tempdir();
    open my $file, '>:raw', "$folder/$name" or die "cannot write $name";
    print {$file} $bytes;
    close $file or die "cannot write $name";
    return "$folder/$name";
}

1;
