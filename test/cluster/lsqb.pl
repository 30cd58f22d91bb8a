# The nine queries of the Labelled Subgraph Query Benchmark, against counts made by other engines.
use strict;
use warnings;

use File::Basename;
use Test::More;
use TriadCommand qw(empty_graph imports);
use TriadTest qw(start_node data_path);

my %counts = (
    'example' => [ 8,     3,   6, 8,    3,    8,     11,   2,    4 ],
    'sf0.003' => [ 20608, 281, 0, 3047, 4973, 33201, 7188, 2436, 23669 ],
    # The other queries need files that this copy lacks.
    'sf0.1-partial' => [ undef, undef, 30456, undef, undef, 55607896, undef, undef, 51009398 ]);
my %sizes   = ('example' => "28\n72", 'sf0.003' => "31524\n49680", 'sf0.1-partial' => "432235\n993293");
my %folders = map { $_ => data_path("lsqb/$_") } keys %counts;
my $node    = start_node();

my $in_country = '-[:isLocatedIn]->(:City)-[:isPartOf]->(country:Country)';
my $tagged     = '(:Tag)<-[:hasTag]-(m:Post|Comment)-[:hasCreator]->(:Person)';
my $replied    = '(t1:Tag)<-[:hasTag]-(:Post|Comment)<-[:replyOf]-(c:Comment)-[:hasTag]->(t2:Tag) WHERE t1 <> t2';
my $two_steps  = '(a:Person)-[:knows]-(:Person)-[:knows]-(c:Person)-[:hasInterest]->(:Tag) WHERE a <> c';
my @queries    = (
    '(:Country)<-[:isPartOf]-(:City)<-[:isLocatedIn]-(:Person)<-[:hasMember]-(:Forum)-[:containerOf]->(:Post)'
      . '<-[:replyOf]-(:Comment)-[:hasTag]->(:Tag)-[:hasType]->(:TagClass)',
    '(a:Person)-[:knows]-(b:Person), (a)<-[:hasCreator]-(:Comment)-[:replyOf]->(:Post)-[:hasCreator]->(b)',
    "(a:Person)$in_country MATCH (b:Person)$in_country MATCH (c:Person)$in_country "
      . 'MATCH (a)-[:knows]-(b)-[:knows]-(c)-[:knows]-(a)',
    "$tagged, (m)<-[:likes]-(:Person), (m)<-[:replyOf]-(:Comment)",
    $replied,
    $two_steps,
    "$tagged OPTIONAL MATCH (m)<-[:likes]-(:Person) OPTIONAL MATCH (m)<-[:replyOf]-(:Comment)",
    "$replied AND NOT (c)-[:hasTag]->(t1)",
    "$two_steps AND NOT (a)-[:knows]-(c)");

# One published header says :END_ID(Commen) where it means posts.
sub options_for {
    my ($path) = @_;
    my ($link) = basename($path) =~ /_(\w+)_/ or return;
    return ('--link', $link, $path =~ m{sf0\.1-partial/Comment_replyOf_Post} ? qw(--to Post) : ());
}

for my $scale (sort keys %counts) {
    empty_graph($node);
    imports($_, options_for($_)) for glob "$folders{$scale}/*.csv*";
    is($node->safe_psql('postgres', <<'SQL'), $sizes{$scale}, "$scale: its nodes and edges");
SELECT count(*) FROM triad.triple WHERE predicate = triad.lookup('/type/object/type');
SELECT count(object) FROM triad.triple WHERE predicate <> triad.lookup('/type/object/type');
SQL
    for my $i (grep { defined $counts{$scale}[$_] } 0 .. $#queries) {
        is($node->safe_psql('postgres', "SELECT triad.match('MATCH $queries[$i] RETURN count(*) AS n') -> 'n'"),
            $counts{$scale}[$i], "$scale: query " . ($i + 1));
    }
}

done_testing();
