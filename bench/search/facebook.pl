# ego-Facebook, with each friendship as one link from the lower number to the higher.
use strict;
use warnings;

use Bench qw(data_text);

my $edges = data_text('ego-facebook/facebook_combined.txt.gz') // return;

my $triangle = '(a:N)-[:e]->(b:N)-[:e]->(c:N), (a)-[:e]->(c)';
my $clique   = "$triangle, (a)-[:e]->(d:N), (b)-[:e]->(d), (c)-[:e]->(d)";
my $joins    = 'e ab JOIN e bc ON bc.a = ab.b JOIN e ac ON ac.a = ab.a AND ac.b = bc.b';
my $named    = '(a:N)-[ab:e]->(b:N)-[bc:e]->(c:N), (a)-[ac:e]->(c)';
my $hint     = '(((a JOIN ab) JOIN b) MULTI_JOIN ac MULTI_JOIN bc) JOIN c';

return {
    tables => <<"SQL",
CREATE TABLE e (a int, b int, PRIMARY KEY (a, b));
COPY e FROM STDIN (DELIMITER ' ');
$edges\\.
CREATE TABLE N AS SELECT a AS id FROM e UNION SELECT b FROM e;
SQL
    nodes   => ['N'],
    links   => [ [qw(e N e N)] ],
    queries => [
        {   name    => 'triangles',
            answer  => 1_612_010,
            pattern => "MATCH $triangle RETURN count(*)",
            sql     => ["SELECT count(*) FROM $joins"],
            cypher  => [ "MATCH $triangle RETURN count(*)", "MATCH $named HINT $hint RETURN count(*)" ] },
        {   name    => '4-cliques',
            pattern => "MATCH $clique RETURN count(*)",
            sql     => [
                    "SELECT count(*) FROM $joins JOIN e cd ON cd.a = bc.b "
                  . 'JOIN e ad ON ad.a = ab.a AND ad.b = cd.b JOIN e bd ON bd.a = ab.b AND bd.b = cd.b' ],
            cypher => [
                "MATCH $clique RETURN count(*)",
                "MATCH $named, (a)-[ad:e]->(d:N), (b)-[bd:e]->(d), (c)-[cd:e]->(d) "
                  . "HINT (($hint) MULTI_JOIN ad MULTI_JOIN bd MULTI_JOIN cd) JOIN d RETURN count(*)" ] },
        {   name    => 'triangles as rows',
            answer  => 1_612_010,
            columns => 'a int, b int, c int',
            pattern => "MATCH $triangle RETURN a.id, b.id, c.id",
            sql     => ["SELECT ab.a, ab.b, bc.b AS c FROM $joins"],
            cypher  => [ map { "MATCH $_ RETURN a.id, b.id, c.id" } $triangle, "$named HINT $hint" ] } ] };
