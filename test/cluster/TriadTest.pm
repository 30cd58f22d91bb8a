# What the cluster tests share.
package TriadTest;

use strict;
use warnings;

use Exporter 'import';
use IO::Uncompress::Gunzip qw(gunzip);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;
use Test::More;

our @EXPORT_OK = qw(start_node data_path data_file);

# A running server with the extension in its database "postgres".
sub start_node {
    my ($name) = @_;
    my $node = PostgreSQL::Test::Cluster->new($name // 'main');
    $node->init(extra => [ '--encoding=UTF8', '--no-locale' ]);
    $node->append_conf('postgresql.conf', "log_statement = none\nshared_buffers = 128MB\nmax_wal_size = 1GB");
    $node->start;
    $node->safe_psql('postgres', 'CREATE EXTENSION triad');
    return $node;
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
