# Counts the triangles of ego-Facebook, beside the same join on an indexed edge table.
use strict;
use warnings;

use Bench qw(sql timed median data_text report);

my $edges = data_text('ego-facebook/facebook_combined.txt.gz');
sql(<<"SQL");
CREATE TABLE edge (a int NOT NULL, b int NOT NULL);
COPY edge FROM STDIN (DELIMITER ' ');
$edges\\.
CREATE UNIQUE INDEX ON edge (a, b);
CREATE INDEX ON edge (b, a);
SELECT triad.load_links('edge', 'e', 'N', 'N');
VACUUM ANALYZE;
SQL

my $join    = 'SELECT count(*) FROM edge ab JOIN edge bc ON bc.a = ab.b JOIN edge ac ON ac.a = ab.a AND ac.b = bc.b';
my $pattern = "SELECT triad.match('MATCH (a:N)-[:e]->(b:N)-[:e]->(c:N), (a)-[:e]->(c) RETURN count(*)') -> 'count(*)'";
my ($answer) = sql($join);

# In turns, so that a slow spell of the machine falls on both.
my (%first, %second);
for (1 .. 7) {
    for my $query ($pattern, $join) {
        my @times = timed('', $answer, $query, $query);
        push @{ $first{$query} },  $times[0];
        push @{ $second{$query} }, $times[1];
    }
}
print "$answer triangles\n";
report('pattern, first query of a connection', median(@{ $first{$pattern} }), 'SQL join', median(@{ $first{$join} }));
report('pattern, second query', median(@{ $second{$pattern} }), 'SQL join', median(@{ $second{$join} }));
