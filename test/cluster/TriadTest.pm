# What the cluster tests share.
package TriadTest;

use strict;
use warnings;

use Exporter 'import';
use IO::Uncompress::Gunzip qw(gunzip);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

our @EXPORT_OK = qw(new_node start_node connect_to data_path data_file);

# A server that has not been started. The options are those of init.
sub new_node {
    my ($name, @options) = @_;
    my $node = PostgreSQL::Test::Cluster->new($name);
    $node->init(extra => [ '--encoding=UTF8', '--no-locale' ], @options);
    $node->append_conf('postgresql.conf', "log_statement = none\nshared_buffers = 128MB\nmax_wal_size = 1GB");
    return $node;
}

# A running server with the extension in its database "postgres".
sub start_node {
    my ($name, @options) = @_;
    my $node = new_node($name // 'main', @options);
    $node->start;
    $node->safe_psql('postgres', 'CREATE EXTENSION triad');
    return $node;
}

# A function that runs SQL in one lasting connection, and gives its rows or its error.
sub connect_to {
    my ($node, $role) = @_;
    my ($input, $output) = ("SET client_min_messages = error;\n", "");
    my $timer = IPC::Run::timeout($PostgreSQL::Test::Utils::timeout_default);
    my $psql  = IPC::Run::start([ qw(psql -XqAt -v VERBOSITY=verbose -d), $node->connstr('postgres') . ($role ? " user=$role" : '') ],
        '<', \$input, '>&', \$output, $timer);
    return sub {
        my ($statement) = @_;
        ($input, $output) = ("$input$statement;\n\\echo -- end\n", '');
        $timer->start;
        $psql->pump until $output =~ /^-- end\n/m;
        return $output =~ s/\n?-- end\n//r;
    };
}

# The path of a file of the public data sets. Without it the whole test is skipped, so this comes
# before the first check.
sub data_path {
    my ($name) = @_;
    my $path = ($ENV{TRIAD_DATA} // '') . "/$name";
    plan skip_all => "TRIAD_DATA does not hold $name" unless -e $path;
    return $path;
}

# The same, unpacked.
sub data_file {
    my ($name) = @_;
    my $path = data_path($name);
    return $path unless $path =~ /\.gz$/;
    my $unpacked = PostgreSQL::Test::Utils::tempdir() . '/unpacked';
    gunzip($path, $unpacked) or die "cannot unpack $path";
    return $unpacked;
}

1;
