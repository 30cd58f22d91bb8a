# What the benchmarks share. Each runs in an empty graph, in the database that libpq's variables name.
package Bench;

use strict;
use warnings;

use Exporter 'import';
use File::Temp qw(tempfile);
use IO::Uncompress::Gunzip qw(gunzip);

our @EXPORT_OK = qw(sql timed pgbench median data_text copy_text time_of_plain_inserts report);

# Runs a script in a new connection, and gives the lines that it prints.
sub sql {
    my ($script) = @_;
    my ($file, $path) = tempfile(UNLINK => 1);
    print {$file} $script;
    close $file or die "cannot write $path";
    open my $psql, '-|', qw(psql -XqAt -v ON_ERROR_STOP=1 -f), $path or die 'cannot run psql';
    chomp(my @lines = <$psql>);
    close $psql or die 'psql has failed';
    return @lines;
}

# Runs statements in a new connection, after the script $prelude. Gives the milliseconds of each. It
# dies unless each prints $answer, where one is given.
sub timed {
    my ($prelude, $answer, @statements) = @_;
    my @lines = sql("\\o /dev/null\n$prelude\n\\o\n\\timing on\n" . join '', map { "$_;\n" } @statements);
    my @wrong = grep { defined $answer && !/^Time:/ && $_ ne $answer } @lines;
    die "expected $answer, but got $wrong[0]" if @wrong;
    return map { /^Time: ([\d.]+) ms/ ? $1 : () } @lines;
}

# Runs a script with these options, and gives the report.
sub pgbench {
    my ($script, @options) = @_;
    my ($file, $path) = tempfile(UNLINK => 1);
    print {$file} $script;
    close $file or die "cannot write $path";
    open my $pgbench, '-|', qw(pgbench -n -M prepared), @options, '-f', $path or die 'cannot run pgbench';
    my $report = do { local $/ = undef; <$pgbench> };
    close $pgbench or die 'pgbench has failed';
    return $report;
}

sub median {
    my @values = @_;
    @values = sort { $a <=> $b } @values;
    return $values[ $#values / 2 ];
}

# The text of a file of the public data sets. Without it, says that the benchmark is skipped.
sub data_text {
    my ($name) = @_;
    my $path = ($ENV{TRIAD_DATA} // '') . "/$name";
    if (!-e $path) {
        print "skipped: TRIAD_DATA does not hold $name\n";
        return;
    }
    gunzip($path, \my $text, Transparent => 1) or die "cannot unpack $path";
    return $text;
}

# A script that adds each text as one row to a table of one column.
sub copy_text {
    my ($table, @texts) = @_;
    return "COPY $table FROM STDIN;\n"
      . join('', map { s/\\/\\\\/gr =~ s/\n/\\n/gr =~ s/\r/\\r/gr =~ s/\t/\\t/gr . "\n" } @texts) . "\\.\n";
}

# The milliseconds that it takes to insert the graph's rows, in the order in which they were written,
# into copies of its tables that have the same indexes and no triggers.
sub time_of_plain_inserts {
    my @tables = qw(triple object key word);
    my $total  = 0;
    $total += $_
      for timed(join('', map { "CREATE TABLE copy_of_$_ (LIKE triad.$_ INCLUDING INDEXES);" } @tables) . 'CHECKPOINT;',
        undef, map { "INSERT INTO copy_of_$_ SELECT * FROM triad.$_" } @tables);
    sql(join '', map { "DROP TABLE copy_of_$_;" } @tables);
    return $total;
}

# One line: a time, what it is compared with, and how many times the second is the first.
sub report {
    my ($what, $time, $other, $other_time) = @_;
    my $is_faster = $time < $other_time;
    printf "%-44s %9.3f ms   %-34s %9.3f ms   %6.2f times %s\n", $what, $time, $other, $other_time,
      $is_faster ? ($other_time / $time, 'faster') : ($time / $other_time, 'as long');
    return;
}

1;
