# Counts the triangles of ego-Facebook, beside the same join on an indexed edge table. That table
# allows parallel edges, as the graph does. A key that forbids them gets the join a better plan.
use strict;
use warnings;

use Bench qw(sql timed median data_text report);

my $edges = data_text('ego-facebook/facebook_combined.txt.gz');
sql(<<"SQL");
CREATE TABLE edge (a int NOT NULL, b int NOT NULL);
COPY edge FROM STDIN (DELIMITER ' ');
$edges\\.
CREATE INDEX ON edge (a, b);
CREATE INDEX ON edge (b, a);
CREATE TABLE keyed_edge AS TABLE edge;
ALTER TABLE keyed_edge ADD PRIMARY KEY (a, b);
CREATE INDEX ON keyed_edge (b, a);
SELECT triad.load_links('edge', 'e', 'N', 'N');
VACUUM ANALYZE;
SQL

my $join    = 'SELECT count(*) FROM edge ab JOIN edge bc ON bc.a = ab.b JOIN edge ac ON ac.a = ab.a AND ac.b = bc.b';
my $pattern = "SELECT triad.match('MATCH (a:N)-[:e]->(b:N)-[:e]->(c:N), (a)-[:e]->(c) RETURN count(*)') -> 'count(*)'";
my $keyed   = $join =~ s/edge/keyed_edge/gr;
my ($answer) = sql($join);

# In turns, so that a slow spell of the machine falls on both.
my (%first, %second);
for (1 .. 7) {
    for my $query ($pattern, $join, $keyed) {
        my @times = timed('', $answer, $query, $query);
        push @{ $first{$query} },  $times[0];
        push @{ $second{$query} }, $times[1];
    }
}
print "$answer triangles\n";
for my $run ([ 'first query of a connection', \%first ], [ 'second query', \%second ]) {
    my ($name, $times) = @$run;
    my ($own, @others) = map { median(@{ $times->{$_} }) } $pattern, $join, $keyed;
    report("pattern, $name", $own, 'SQL join',            $others[0]);
    report("pattern, $name", $own, 'SQL join with a key', $others[1]);
}
