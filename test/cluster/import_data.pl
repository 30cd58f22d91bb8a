# Public data sets as they lie, with one command a file, against the figures that are known for them.
# air_routes.pl, freebase.pl and lsqb.pl import the others.
use strict;
use warnings;

use Test::More;
use TriadCommand qw(empty_graph imports);
use TriadTest qw(start_node data_path);

my ($messages, $friends, $laureates, $prizes) = map { data_path($_) } 'collegemsg/CollegeMsg.txt.gz',
  'ego-facebook/facebook_combined.txt.gz', 'nobel/laureate.json.gz', 'nobel/prize.json.gz';
my @films = map { data_path("wikipedia-movies/movies-${_}0s.json" . ($_ == 190 ? '' : '.gz')) } 190 .. 202;
my $node  = start_node();
empty_graph($node);

imports($messages,  qw(--link sent --from User --to User --columns),       'from,to,time');
imports($friends,   qw(--link friend --from Member --to Member --columns), 'from,to');
imports($laureates, qw(--at laureates --type Laureate --key id));
imports($_,         qw(--type Film)) for @films;

sub check_counts {
    my @figures = @_;
    for my $figure (@figures) {
        my ($expected, $pattern) = @$figure;
        is($node->safe_psql('postgres', "SELECT triad.match(\$\$$pattern RETURN count(*) AS n\$\$) -> 'n'"), $expected, $pattern);
    }
    return;
}

check_counts(
    [ 59835, 'MATCH ()-[:sent]->()' ],
    [ 1899,  'MATCH (:User)' ],
    [ 20296, 'MATCH (a)-[:sent]->(b) WITH DISTINCT a, b' ],
    [ 59798, 'MATCH (a)-[m:sent]->(b) WITH DISTINCT a, b, m.time AS t' ],
    [   1653, 'MATCH (a)-[p:sent]->(b)-[q:sent]->(c)-[r:sent]->(a) '
          . 'WHERE p.time < q.time AND q.time < r.time AND r.time - p.time <= 3600 AND a <> b AND b <> c AND a <> c' ],
    [ 4039,    'MATCH (:Member)' ],
    [ 88234,   'MATCH ()-[:friend]->()' ],
    [ 1612010, 'MATCH (a)-[:friend]->(b)-[:friend]->(c), (a)-[:friend]->(c)' ],
    [ 1004,    'MATCH (:Laureate)' ],
    [ 46,      q{MATCH (l:Laureate) WHERE l.born CONTAINS '-00'} ],
    [ 36273,   'MATCH (:Film)' ],
    [ 869,     'MATCH (f:Film) WHERE f.cast IS NULL' ],
    [ 1569 + 164, 'MATCH (f:Film) WHERE f.href IS NULL' ]);
is($node->safe_psql('postgres', "SELECT count(*) FROM triad.triple WHERE predicate = triad.lookup('cast')"),
    133326, 'every entry of a cast is there');

# A year is a number among the films, and a text here.
empty_graph($node);
imports($prizes, qw(--at prizes --type Prize));
check_counts([ 676, 'MATCH (:Prize)' ], [ 49, 'MATCH (p:Prize) WHERE NOT (p)-[:laureates]->()' ]);

done_testing();
