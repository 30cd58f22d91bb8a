# A generated graph with ten links a node, in which a few nodes have very many.
package Skewed;

use strict;
use warnings;

use Bench qw(sql pgbench median);
use Exporter 'import';

our @EXPORT_OK = qw(skewed_graph);

# The mean microseconds of the last statement of a script, which gets an ordinary node as :id.
sub latency {
    my ($nodes, $script) = @_;
    my $report = pgbench("\\set id random($nodes / 2, $nodes - 1)\n$script\n", qw(-r -t 3000));
    my @times = $report =~ /^\s+([\d.]+)\s+\d+\s+\S/mg;
    return 1000 * $times[-1];
}

sub time_small_queries {
    my ($nodes) = @_;
    my $write = "INSERT INTO triad.triple (subject, predicate, object) "
      . "SELECT triad.lookup('/N/' || :id), triad.lookup('e'), triad.lookup('/N/' || :id - 1);\n";
    my @queries = (
        [ 'a property of one node', '(a:N {id: $id}) RETURN a.score', 'SELECT score FROM N WHERE id = :id' ],
        [   'two hops from one node', '(a:N {id: $id})-[:e]->()-[:e]->(c) RETURN count(*)',
            'SELECT count(*) FROM e x JOIN e y ON y.a = x.b WHERE x.a = :id' ]);
    # pgbench would take a colon before a letter for one of its variables.
    $_->[1] = "SELECT triad.match('MATCH @{[ $_->[1] =~ s/:/: /gr ]}', jsonb_build_object('id', :id::int))" for @queries;
    for my $query (@queries) {
        my ($name, $call, $sql) = @$query;
        my ($own, $other) = map { my $text = $_; median(map { latency($nodes, $text) } 1 .. 3) } $call, $sql;
        printf "%-30s %4.0f us, prepared SQL %4.0f us: %.2f times as long\n", $name, $own, $other, $own / $other;
    }
    printf "%-30s %4.0f us right after a write\n", $_->[0], latency($nodes, $write . $_->[1]) for @queries;
    return;
}

sub print_cached_bytes {
    my ($links) = @_;
    my @lines = sql("SELECT triad.explain('MATCH (a)-[:e]->(b)-[:e]->(c), (a)-[:e]->(c) RETURN count(*)', run => true)");
    printf "%-30s %.1f bytes a link\n", $_->[0], $_->[1] / $links
      for map { /^(Links .*): probes.* bytes=(\d+)/ ? [ $1, $2 ] : () } @lines;
    return;
}

sub skewed_graph {
    my ($links) = @_;
    my $nodes = $links / 10;
    my %shapes = (
        'two hops' => [ '(a:N)-[:e]->(b:N)-[:e]->(c:N) WHERE a <> c', 'e x JOIN e y ON y.a = x.b WHERE x.a <> y.b' ],
        'triangles' =>
          [ '(a:N)-[:e]->(b:N)-[:e]->(c:N), (a)-[:e]->(c)', 'e x JOIN e y ON y.a = x.b JOIN e z ON z.a = x.a AND z.b = y.b' ]);
    my $hinted = 'MATCH (a:N)-[x:e]->(b:N)-[y:e]->(c:N), (a)-[z:e]->(c) '
      . 'HINT (((a JOIN x) JOIN b) MULTI_JOIN y MULTI_JOIN z) JOIN c RETURN count(*)';
    my $query = sub {
        my ($name) = @_;
        my ($shape, $joins) = @{ $shapes{$name} };
        return {
            name    => sprintf('%s, %d million', $name, $links / 1e6),
            pattern => "MATCH $shape RETURN count(*)",
            sql     => ["SELECT count(*) FROM $joins"],
            cypher  => [ "MATCH $shape RETURN count(*)" =~ s/a <> c/id(a) <> id(c)/r, $name eq 'triangles' ? $hinted : () ] };
    };
    return {
        # The nodes are loaded in a random order, so that the hubs do not lie together.
        tables => <<"SQL",
SELECT setseed(0.5);
CREATE TABLE N AS SELECT id, id % 1000 AS score FROM generate_series(0, $nodes - 1) id ORDER BY random();
CREATE TABLE e AS SELECT DISTINCT * FROM (
  SELECT floor(random() ^ 2 * $nodes)::int AS a, floor(random() ^ 2 * $nodes)::int AS b FROM generate_series(1, $links)) r
WHERE a <> b;
ALTER TABLE e ADD PRIMARY KEY (a, b);
SQL
        nodes   => ['N'],
        links   => [ [qw(e N e N)] ],
        queries => [ map { $query->($_) } sort keys %shapes ],
        more    => sub { print_cached_bytes($links); time_small_queries($nodes) } };
}

1;
