# Imports files with the command, beside COPY of the rows that this makes. WORKLOADS picks some of
# films, routes, documents, messages and growth.
use strict;
use warnings;

use Bench qw(sql timed data_text report);
use File::Temp qw(tempdir);
use List::Util qw(max min sum);
use POSIX qw(WNOHANG);
use Time::HiRes qw(time sleep);

my $folder = tempdir(CLEANUP => 1);
my @tables = qw(triple object key word);

sub is_wanted {
    my ($name) = @_;
    return $name =~ ($ENV{WORKLOADS} || '.');
}

# In MB. Shared buffers and mapped files are not in it.
sub private_memory {
    my ($process) = @_;
    open my $file, '<', "/proc/$process/status" or return 0;
    my ($kilobytes) = map { /^RssAnon:\s+(\d+)/ } <$file>;
    close $file;
    return ($kilobytes // 0) / 1024;
}

# Gives the milliseconds, and the most memory that the client and the backend were seen to have.
sub import_file {
    my @arguments = @_;
    my ($start, $backend, @most) = (time, undef, 0, 0);
    my $client = fork // die 'cannot fork';
    if (!$client) {
        open STDOUT, '>',  "$folder/output" or die 'cannot write the output';
        open STDERR, '>&', \*STDOUT         or die 'cannot write the messages';
        exec qw(triad import), @arguments or die 'cannot run triad';
    }
    while (waitpid($client, WNOHANG) == 0) {
        ($backend) = sql("SELECT pid FROM pg_stat_activity WHERE application_name = 'triad' AND datname = current_database()") unless $backend;
        @most = (max($most[0], private_memory($client)), max($most[1], private_memory($backend // 0)));
        sleep 0.01;
    }
    die "triad import @arguments has failed" if $?;
    return (1000 * (time - $start), @most);
}

sub start_again { return sql('DROP EXTENSION triad; CREATE EXTENSION triad; CHECKPOINT') }

sub time_of_copy {
    my $prelude = join '', map { "CREATE TABLE copy_of_$_ (LIKE triad.$_ INCLUDING INDEXES);\n\\copy (TABLE triad.$_) TO $folder/$_\n" } @tables;
    my $time = sum(timed("${prelude}CHECKPOINT;", undef, map { "\\copy copy_of_$_ FROM $folder/$_\n" } @tables));
    sql(join '', map { "DROP TABLE copy_of_$_;" } @tables);
    return $time;
}

sub print_sizes {
    printf "  %d triples; triad.triple takes %d bytes a triple with its indexes, and all tables %d\n", split /\|/, (sql(<<'SQL'))[0];
SELECT count(*), pg_total_relation_size('triad.triple') / count(*),
       round((SELECT sum(pg_total_relation_size(oid)) FROM pg_class WHERE relnamespace = 'triad'::regnamespace AND relkind = 'r') / count(*))
FROM triad.triple
SQL
    return;
}

# Each import is a file of the public data, and its options.
sub compare_with_copy {
    my ($name, @imports) = @_;
    return if !is_wanted($name) || grep { !defined data_text($_->[0]) } @imports;
    my (@own, @plain);
    for (1 .. 3) {
        start_again();
        push @own,   sum(map { (import_file("$ENV{TRIAD_DATA}/$_->[0]", @$_[ 1 .. $#$_ ]))[0] } @imports);
        push @plain, time_of_copy();
    }
    report("import of the $name", min(@own), 'COPY of the same rows', min(@plain));
    return print_sizes();
}

compare_with_copy('films',     ['freebase-films/30kmoviedata.nq.gz']);
compare_with_copy('routes',    map { ["air-routes/air-routes-latest-$_.csv.gz"] } qw(nodes edges));
compare_with_copy('documents', map { [ "wikipedia-movies/movies-${_}0s.json.gz", qw(--type Film) ] } 199 .. 202);
compare_with_copy('messages',  [ 'collegemsg/CollegeMsg.txt.gz', qw(--link sent --from User --to User --columns), 'from,to,time' ]);
exit unless is_wanted('growth');

# Each node has a name, a number, and eight links to nodes from anywhere in the file.
sub generated_file {
    my ($nodes) = @_;
    srand 1;
    my $lines_of = sub {
        my ($n) = @_;
        return qq(</n/$n> <name> "Node $n" .\n</n/$n> <score> "@{[ $n % 1000 ]}" .\n),
          map { "</n/$n> <link$_> </n/" . int(rand $nodes) . "> .\n" } 1 .. 8;
    };
    open my $file, '>', "$folder/generated.nt" or die 'cannot write the triples';
    print {$file} $lines_of->($_) for 0 .. $nodes - 1;
    close $file or die 'cannot write the triples';
    return "$folder/generated.nt";
}

my %per_million;
for my $millions (1, 10) {
    start_again();
    my ($time, @memory) = import_file(generated_file($millions * 100_000));
    $per_million{$millions} = $time / $millions;
    $millions == 1
      ? report('import of 1 million triples', $time, 'COPY of the same rows', time_of_copy())
      : report('a million of 10 million triples', $per_million{10}, '1 million alone', $per_million{1});
    printf "  private memory: %d MB in the client, %d MB in the backend\n", @memory;
    print_sizes();
}
