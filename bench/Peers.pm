# Runs queries in DuckDB, Kuzu and Ladybug, on copies of the tables of a workload.
package Peers;

use strict;
use warnings;

use Bench qw(sql);
use Exporter 'import';
use File::Temp qw(tempdir);
use JSON::PP;
use List::Util qw(max min);

our @EXPORT_OK = qw(time_peers);

my @engines = ([ DuckDB => 'duckdb', 'sql' ], [ Kuzu => 'kuzu', 'cypher' ], [ Ladybug => '@ladybugdb/core', 'cypher' ]);
my $longest = 30_000;

sub columns_after {
    my ($skipped, $table) = @_;
    return map { ", $_" } sql(<<"SQL");
SELECT attname || CASE WHEN atttypid = 'text'::regtype THEN ' STRING' ELSE ' INT64' END
FROM pg_attribute WHERE attrelid = '$table'::regclass AND attnum > $skipped ORDER BY attnum
SQL
}

# Writes each table to a file, and says how a graph engine declares and loads it.
sub export_tables {
    my ($workload, $folder) = @_;
    my @tables;
    my $add = sub {
        my ($name, %more) = @_;
        sql("\\copy $name TO '$folder/$name.csv' (FORMAT csv, HEADER)\n");
        push @tables, { name => $name, path => "$folder/$name.csv", %more };
    };
    for my $type (@{ $workload->{nodes} }) {
        $add->(
            $type,
            declaration => "CREATE NODE TABLE $type (" . substr(join('', columns_after(0, $type)), 2) . ', PRIMARY KEY (id))',
            copy        => "COPY $type FROM '$folder/$type.csv' (header = true)");
    }
    my (%ends, %declared);
    push @{ $ends{ $_->[2] } }, "FROM $_->[1] TO $_->[3]" for @{ $workload->{links} };
    for my $link (@{ $workload->{links} }) {
        my ($table, $from, $property, $to) = @$link;
        my $columns = join(', ', @{ $ends{$property} }) . join '', columns_after(2, $table);
        $add->(
            $table,
            $declared{$property}++ ? () : (declaration => "CREATE REL TABLE $property ($columns)"),
            copy => "COPY $property FROM '$folder/$table.csv' (header = true, from = '$from', to = '$to')");
    }
    $add->($_) for @{ $workload->{helpers} // [] };
    return \@tables;
}

sub run_engine {
    my ($engine, $folder, $job) = @_;
    open my $file, '>', "$folder/job.json" or die "cannot write to $folder";
    print {$file} encode_json($job);
    close $file or die "cannot write to $folder";
    open my $node, '-|', 'node', 'build/peers/run.js', $engine, "$folder/job.json" or die 'cannot run node';
    my $output = do { local $/ = undef; <$node> };
    close $node;
    return @{ decode_json($output || die "$engine has failed") };
}

# Gives each query {peers}: for each engine, its best time among the forms that have the right answer,
# or why it has none. Only the fastest peer matters, so one that is far behind is stopped.
sub time_peers {
    my ($workload, @queries) = @_;
    my $folder = tempdir(CLEANUP => 1);
    my $tables = export_tables($workload, $folder);
    for my $peer (@engines) {
        my ($name, $engine, $language) = @$peer;
        my @runs;
        for my $query (@queries) {
            my $limit = min($longest, max(500, 2 * ($query->{fastest_peer} // $longest)));
            push @runs, map { { query => $query, text => $_, limit => $limit } } @{ $query->{$language} };
        }
        my @results =
          run_engine($engine, $folder, { tables => $tables, queries => [ map { +{ %$_{qw(text limit)} } } @runs ] });
        for my $run (@runs) {
            my ($query, $result) = ($run->{query}, shift @results);
            if (my $error = $result->{error}) {
                $query->{failures}{$name} //=
                  $error =~ /interrupt/i ? sprintf('>%.0f', $run->{limit}) : $error =~ /memory/i ? 'no memory' : die $error;
            }
            elsif ($result->{answer} ne $query->{answer}) {
                $query->{failures}{$name} = 'wrong';
            }
            else {
                $_ = min($_ // $longest, $result->{milliseconds}) for $query->{peers}{$name}, $query->{fastest_peer};
            }
        }
    }
    return;
}

1;
