# The triangles of ego-Facebook, against the count that SNAP has published, at each speed of reading.
use strict;
use warnings;

use Test::More;
use TriadTest qw(start_node data_file);

my $file = data_file('ego-facebook/facebook_combined.txt.gz');
my $node = start_node();
my $count = "SELECT triad.match('MATCH (a:N)-[:e]->(b:N)-[:e]->(c:N), (a)-[:e]->(c) RETURN count(*)') -> 'count(*)';";

is($node->safe_psql('postgres', <<"SQL"), "88234\n1612010", 'in the transaction that loads them');
BEGIN;
CREATE TABLE edge (a int, b int);
COPY edge FROM '$file' (DELIMITER ' ');
SELECT triad.load_links('edge', 'e', 'N', 'N');
$count
COMMIT;
SQL
is($node->safe_psql('postgres', "VACUUM; $count $count"), "1612010\n1612010", 'loaded, and then cached');
is($node->safe_psql('postgres', "SET triad.memory_limit = '1MB'; $count"), 1612010, 'by probes alone, without room to load');

done_testing();
