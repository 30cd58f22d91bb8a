# CollegeMsg: a relay that overtakes a message, and the 36 motifs of three messages within an hour.
# SQL and the peers get the bounds that follow from the conditions, and triad only the conditions.
use strict;
use warnings;

use Bench qw(data_text);

my $messages = data_text('collegemsg/CollegeMsg.txt.gz')         // return;
my $motifs   = data_text('collegemsg/motif-counts-computed.tsv') // return;

# Counts messages that follow each other within a window. Each is given as "x>y". The users in
# $differ must be different ones.
sub sequence {
    my ($name, $answer, $window, $differ, @steps) = @_;
    my (@links, @joins, @bounds, %column);
    for my $i (0 .. $#steps) {
        my ($from, $to) = split />/, $steps[$i];
        push @links, "($from:Member)-[m$i:sent]->($to:Member)";
        for my $end ([ $from, "m$i.a" ], [ $to, "m$i.b" ]) {
            my ($user, $own) = @$end;
            push @joins, "$column{$user} = $own" if $column{$user};
            $column{$user} //= $own;
        }
        push @bounds, map { "m$i.time > m$_.time AND m$i.time < m$_.time + $window" } 0 .. $i - 1;
    }
    my @users = grep { $column{$_} } @$differ;
    my @pairs = map { my $x = $_; map { [ $x, $_ ] } grep { $_ gt $x } @users } @users;
    my @order = map { "m@{[ $_ - 1 ]}.time < m$_.time" } 1 .. $#steps;
    my $match = 'MATCH ' . join(', ', @links) . ' WHERE ';
    my $from  = 'SELECT count(*) FROM ' . join(', ', map { "sent m$_" } 0 .. $#steps) . ' WHERE ';
    return {
        name    => $name,
        answer  => $answer,
        pattern => $match
          . join(' AND ', @order, "m$#steps.time - m0.time < $window", map { "$_->[0] <> $_->[1]" } @pairs)
          . ' RETURN count(*)',
        sql    => [ $from . join ' AND ', @joins, @bounds, map { "$column{$_->[0]} <> $column{$_->[1]}" } @pairs ],
        cypher => [ $match . join(' AND ', @bounds, map { "$_->[0].id <> $_->[1].id" } @pairs) . ' RETURN count(*)' ] };
}

my @queries = sequence('relay', 1_019_572, 3600, [], qw(a>b a>x x>y y>b));
for my $line (grep { /^3600\t/ } split /\n/, $motifs) {
    my (undef, $name, @fields) = split /\t/, $line;
    # The file's window includes its end.
    my $query = sequence("motif $name", $fields[3], 3601, [qw(a b c)], @fields[ 0 .. 2 ]);
    push @queries, { %$query, family => 'motifs' };
}

return {
    tables => <<"SQL",
CREATE TABLE sent (a int, b int, time bigint);
COPY sent FROM STDIN (DELIMITER ' ');
$messages\\.
CREATE INDEX ON sent (a, time) INCLUDE (b);
CREATE INDEX ON sent (b, time) INCLUDE (a);
CREATE INDEX ON sent (a, b, time);
CREATE TABLE Member AS SELECT a AS id FROM sent UNION SELECT b FROM sent;
SQL
    nodes   => ['Member'],
    links   => [ [qw(sent Member sent Member)] ],
    queries => \@queries };
