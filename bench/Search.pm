# Times the queries of one workload in triad, in SQL on indexed tables, and in the peers.
#
# A workload has a script that makes its {tables}; {nodes}, those of them that are named after a type
# and have an id; {links}, as [table, from, property, to], with the ends in columns a and b; {helpers},
# further tables for SQL; and {queries}. A query has a {name}, a {pattern}, and lists of the forms to
# try in {sql} and in the peers' {cypher}. It gives one number, unless it has {columns}.
package Search;

use strict;
use warnings;

use Bench qw(sql timed median);
use Exporter 'import';
use File::Path qw(remove_tree);
use List::Util qw(min sum);
use Peers qw(time_peers);

our @EXPORT_OK = qw(load measure call_of print_table geometric_mean);

my $longest_sql = 20_000;

sub load {
    my ($workload) = @_;
    my @indexed = ((map { $_->[0] } @{ $workload->{links} }), @{ $workload->{helpers} // [] });
    sql(join "\n",
        'SET client_min_messages = warning;',
        'DROP EXTENSION triad CASCADE; DROP SCHEMA public CASCADE; CREATE SCHEMA public; CREATE EXTENSION triad;',
        $workload->{tables},
        (map { "ALTER TABLE $_ ADD PRIMARY KEY (id);" } @{ $workload->{nodes} }),
        (map { "CREATE INDEX ON $_ (a, b); CREATE INDEX ON $_ (b, a);" } @indexed),
        (map { "VACUUM ANALYZE $_;" } @indexed, @{ $workload->{nodes} }),
        (map { "SELECT triad.load_nodes('$_', '$_', 'id');" } @{ $workload->{nodes} }),
        (map { "SELECT triad.load_links('$_->[0]', '$_->[2]', '$_->[1]', '$_->[3]');" } @{ $workload->{links} }));
    return;
}

sub call_of {
    my ($query) = @_;
    my $rows = "triad.match_rows(\$\$$query->{pattern}\$\$)";
    return $query->{columns} ? "SELECT count(*) FROM $rows AS t($query->{columns})" : "SELECT * FROM $rows AS t(n bigint)";
}

# The best of the forms. One that is not done in time counts as that long.
sub time_sql {
    my ($query) = @_;
    my $best = $longest_sql;
    for my $form (@{ $query->{sql} }) {
        my $text = $query->{columns} ? "WITH r AS MATERIALIZED ($form) SELECT count(*) FROM r" : $form;
        my $settings = sprintf "SET work_mem = '256MB'; SET jit = off; SET statement_timeout = %d;", $best + 1;
        my ($time) = timed("$settings\n\\set ON_ERROR_STOP 0\n\\set VERBOSITY sqlstate", $query->{answer}, $text);
        $best = min($best, $time, $time < 500 ? timed($settings =~ s/\d+;$/0;/r, $query->{answer}, ($text) x 2) : ());
    }
    return $best;
}

sub time_warm {
    my ($query, $setting) = @_;
    my $call = call_of($query);
    return min(timed("SET triad.$setting; $call;", $query->{answer}, ($call) x ($query->{cold} < 500 ? 7 : 2)));
}

# With the default settings, so that it also pays for filling the shared cache.
sub time_first {
    my ($query) = @_;
    my ($cluster) = sql('SHOW data_directory');
    remove_tree("$cluster/base/pgsql_tmp/pgsql_tmp.triad");
    return timed('', $query->{answer}, call_of($query));
}

# Loads the workload, and gives its queries with their times in milliseconds.
sub measure {
    my ($workload) = @_;
    my @queries = @{ $workload->{queries} };
    load($workload);
    ($_->{unvacuumed}) = time_first($_) for @queries;
    sql('VACUUM ANALYZE; CHECKPOINT');
    for my $query (@queries) {
        ($query->{answer}) = sql(call_of($query)) if !defined $query->{answer};
        my @runs = 1 .. ($query->{unvacuumed} < 500 ? 9 : 3);
        $query->{first} = median(map { time_first($query) } @runs);
        $query->{cold} = median(map { timed('', $query->{answer}, call_of($query)) } @runs);
        $query->{warm} = time_warm($query, 'threads = 2');
        $query->{alone} = time_warm($query, 'threads = 1');
        $query->{in_sql} = time_sql($query);
    }
    time_peers($workload, @queries);
    return @queries;
}

sub geometric_mean {
    my @values = @_;
    return exp(sum(map { log } @values) / @values);
}

sub rounded {
    my ($number) = @_;
    return sprintf $number < 10 ? '%.2f' : $number < 100 ? '%.1f' : '%.0f', $number;
}

sub print_table {
    my @queries = @_;
    my $layout = '%-30s' . (' %10s' x 14) . "\n";
    printf $layout, 'ms, then times faster', qw(warm 1-thread new-conn first no-vacuum SQL DuckDB Kuzu Ladybug),
      qw(peer/warm SQL/new SQL/first SQL/no-vac 1/2-thr);
    for my $query (@queries) {
        my ($sql, $peer) = @$query{qw(in_sql fastest_peer)};
        my $over = $sql >= $longest_sql ? '>' : '';
        printf $layout, $query->{name}, (map { rounded($query->{$_}) } qw(warm alone cold first unvacuumed)),
          $over . rounded($sql),
          (map { $query->{peers}{$_} ? rounded($query->{peers}{$_}) : $query->{failures}{$_} // '-' } qw(DuckDB Kuzu Ladybug)),
          $peer ? rounded($peer / $query->{warm}) : '-', (map { $over . rounded($sql / $query->{$_}) } qw(cold first unvacuumed)),
          rounded($query->{alone} / $query->{warm});
    }
    return;
}

1;
