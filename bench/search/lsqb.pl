# The nine queries of the Labelled Subgraph Query Benchmark at scale factor 0.1. This copy of it lacks five
# files, which are generated, so only queries 3, 6 and 9 have published answers.
use strict;
use warnings;

use Bench qw(data_text);

my @types = qw(City Comment Country Forum Person Post Tag TagClass);
my @given = qw(City_isPartOf_Country Comment_replyOf_Comment Comment_replyOf_Post Person_hasInterest_Tag
  Person_isLocatedIn_City Person_knows_Person Person_likes_Comment Person_likes_Post Post_hasTag_Tag Tag_hasType_TagClass);
my @generated = qw(Comment_hasCreator_Person Comment_hasTag_Tag Forum_containerOf_Post Forum_hasMember_Person
  Post_hasCreator_Person);

my $tables = '';
for my $name (@types, @given) {
    my $file = "lsqb/sf0.1-partial/$name.csv";
    my $text = data_text(-e "$ENV{TRIAD_DATA}/$file" ? $file : "$file.gz") // return;
    $tables .= "CREATE TABLE $name (" . ($name =~ /_/ ? 'a bigint, b bigint' : 'id bigint') . ");\n"
      . "COPY $name FROM STDIN (FORMAT csv, DELIMITER '|', HEADER);\n$text\\.\n";
}

# A few of the targets get many of the links.
sub random_links {
    my ($from, $to, $each) = @_;
    return "WITH t AS (SELECT id, row_number() OVER (ORDER BY id) - 1 AS rank FROM $to), s AS MATERIALIZED "
      . "(SELECT id, floor(random() ^ 2 * (SELECT count(*) FROM $to))::bigint AS rank FROM $from, generate_series(1, $each)) "
      . 'SELECT DISTINCT s.id AS a, t.id AS b FROM s JOIN t USING (rank)';
}

$tables .= <<"SQL";
SELECT setseed(0.5);
CREATE TABLE Comment_hasCreator_Person AS @{[ random_links(qw(Comment Person 1)) ]};
CREATE TABLE Post_hasCreator_Person AS @{[ random_links(qw(Post Person 1)) ]};
CREATE TABLE Comment_hasTag_Tag AS @{[ random_links(qw(Comment Tag id%3)) ]};
CREATE TABLE Forum_hasMember_Person AS @{[ random_links(qw(Forum Person 15)) ]};
CREATE TABLE Forum_containerOf_Post AS SELECT b AS a, a AS b FROM (@{[ random_links(qw(Post Forum 1)) ]}) r;

CREATE TABLE friend AS TABLE Person_knows_Person UNION ALL SELECT b, a FROM Person_knows_Person;
-- The ids of posts and comments do not clash.
CREATE TABLE tagged AS TABLE Post_hasTag_Tag UNION ALL TABLE Comment_hasTag_Tag;
CREATE TABLE created AS TABLE Post_hasCreator_Person UNION ALL TABLE Comment_hasCreator_Person;
CREATE TABLE liked AS TABLE Person_likes_Post UNION ALL TABLE Person_likes_Comment;
CREATE TABLE reply AS TABLE Comment_replyOf_Post UNION ALL TABLE Comment_replyOf_Comment;
SQL

my $in_country = '-[:isLocatedIn]->(:City)-[:isPartOf]->(country:Country)';
my $tagged     = '(:Tag)<-[:hasTag]-(m:Post|Comment)-[:hasCreator]->(:Person)';
my $replied    = '(t1:Tag)<-[:hasTag]-(:Post|Comment)<-[:replyOf]-(c:Comment)-[:hasTag]->(t2:Tag) WHERE t1 <> t2';
my $two_steps  = '(a:Person)-[:knows]-(:Person)-[:knows]-(c:Person)-[:hasInterest]->(:Tag) WHERE a <> c';

my $residents = '(SELECT l.a, p.b FROM Person_isLocatedIn_City l JOIN City_isPartOf_Country p ON p.a = l.b)';
my $replies   = 'tagged t1 JOIN reply r ON r.b = t1.a JOIN Comment_hasTag_Tag t2 ON t2.a = r.a WHERE t1.b <> t2.b';
my $friends   = 'friend f JOIN friend g ON g.a = f.b JOIN Person_hasInterest_Tag i ON i.a = g.b WHERE f.a <> g.b';

my @queries = (
    [   '(:Country)<-[:isPartOf]-(:City)<-[:isLocatedIn]-(:Person)<-[:hasMember]-(:Forum)-[:containerOf]->(:Post)'
          . '<-[:replyOf]-(:Comment)-[:hasTag]->(:Tag)-[:hasType]->(:TagClass)',
        "$residents l JOIN Forum_hasMember_Person m ON m.b = l.a JOIN Forum_containerOf_Post f ON f.a = m.a "
          . 'JOIN Comment_replyOf_Post r ON r.b = f.b JOIN Comment_hasTag_Tag t ON t.a = r.a '
          . 'JOIN Tag_hasType_TagClass c ON c.a = t.b' ],
    [   '(a:Person)-[:knows]-(b:Person), (a)<-[:hasCreator]-(:Comment)-[:replyOf]->(:Post)-[:hasCreator]->(b)',
        'friend f JOIN Comment_hasCreator_Person c ON c.b = f.a JOIN Comment_replyOf_Post r ON r.a = c.a '
          . 'JOIN Post_hasCreator_Person p ON p.a = r.b AND p.b = f.b' ],
    [   "(a:Person)$in_country MATCH (b:Person)$in_country MATCH (c:Person)$in_country "
          . 'MATCH (a)-[:knows]-(b)-[:knows]-(c)-[:knows]-(a)',
        "friend ab JOIN $residents x ON x.a = ab.a JOIN $residents y ON y.a = ab.b AND y.b = x.b JOIN friend bc ON bc.a = ab.b "
          . "JOIN $residents z ON z.a = bc.b AND z.b = x.b JOIN friend ca ON ca.a = bc.b AND ca.b = ab.a",
        30_456 ],
    [   "$tagged, (m)<-[:likes]-(:Person), (m)<-[:replyOf]-(:Comment)",
        'tagged t JOIN created c ON c.a = t.a JOIN liked l ON l.b = t.a JOIN reply r ON r.b = t.a' ],
    [ $replied,   $replies ],
    [ $two_steps, $friends, 55_607_896 ],
    [   "$tagged OPTIONAL MATCH (m)<-[:likes]-(:Person) OPTIONAL MATCH (m)<-[:replyOf]-(:Comment)",
        'tagged t JOIN created c ON c.a = t.a LEFT JOIN liked l ON l.b = t.a LEFT JOIN reply r ON r.b = t.a' ],
    [   "$replied AND NOT EXISTS { MATCH (c)-[:hasTag]->(t1) }",
        "$replies AND NOT EXISTS (SELECT 1 FROM Comment_hasTag_Tag x WHERE x.a = r.a AND x.b = t1.b)" ],
    [   "$two_steps AND NOT EXISTS { MATCH (a)-[:knows]-(c) }",
        "$friends AND NOT EXISTS (SELECT 1 FROM friend x WHERE x.a = f.a AND x.b = g.b)", 51_009_398 ]);

# DuckDB orders the joins of query 3 badly by itself.
my %second_forms = (3 => "WITH near AS MATERIALIZED (SELECT f.* FROM friend f JOIN $residents x ON x.a = f.a "
      . "JOIN $residents y ON y.a = f.b AND y.b = x.b) "
      . 'SELECT count(*) FROM near ab JOIN near bc ON bc.a = ab.b JOIN near ca ON ca.a = bc.b AND ca.b = ab.a');

sub query {
    my ($number) = @_;
    my ($pattern, $joins, $answer) = @{ $queries[ $number - 1 ] };
    my $cypher = "MATCH $pattern RETURN count(*)" =~ s/Post\|Comment/Post:Comment/r;
    return {
        name    => "LSQB $number",
        answer  => $answer,
        pattern => "MATCH $pattern RETURN count(*)",
        sql     => [ $second_forms{$number} // (), "SELECT count(*) FROM $joins" ],
        cypher  => [ $cypher =~ /<>/ ? map { $cypher =~ s/(\w+) <> (\w+)/sprintf "$_ <> $_", $1, $2/er } 'id(%s)', '%s.id' : $cypher ] };
}

return {
    tables  => $tables,
    nodes   => \@types,
    links   => [ map { [ $_, split /_/ ] } @given, @generated ],
    helpers => [qw(friend tagged created liked reply)],
    queries => [ map { query($_) } 1 .. @queries ] };
