# How soon long calls end after their timeout, and whether a connection's memory grows.
use strict;
use warnings;

use Bench qw(sql);
use File::Spec;
use List::Util qw(max);

sub sql_with_errors {
    my ($script) = @_;
    open my $messages, '>&', \*STDERR             or die 'cannot keep the messages';
    open STDERR,       '>',  File::Spec->devnull or die 'cannot drop the messages';
    my @lines = sql("\\set ON_ERROR_STOP off\n$script");
    open STDERR, '>&', $messages or die 'cannot restore the messages';
    close $messages;
    return @lines;
}

sql(<<'SQL');
SELECT triad.load_nodes($$SELECT n, 'Node ' || md5(n::text) AS name, n % 1000 AS score FROM generate_series(1, 200000) AS n$$, 'N', 'n');
SELECT triad.load_links('SELECT n, 1 + abs(hashint4(n * 8 + k)) % 200000 FROM generate_series(1, 200000) AS n, generate_series(1, 4) AS k', 'to', 'N', 'N');
SELECT triad.load_links('SELECT a, b FROM generate_series(1, 60) AS a, generate_series(1, 60) AS b', 'dense', 'N', 'N');
CREATE TABLE input (documents text, rdf text);
ALTER TABLE input ALTER documents SET STORAGE EXTERNAL, ALTER rdf SET STORAGE EXTERNAL;
INSERT INTO input SELECT json_agg(json_build_object('name', 'New ' || n, 'tag', ARRAY[n, -n]))::text, string_agg(format('</r/%s> <p> %1$s .', n), ' ')
FROM generate_series(1, 200000) AS n;
VACUUM ANALYZE;
SQL

my @long_calls = map { [ split /: /, $_, 2 ] } split /\n/, <<'CALLS';
counting cycles: SELECT triad.match('MATCH (a)' || repeat('-[:dense]->()', 8) || '-[:dense]->(a) RETURN count(*)')
paths: SELECT triad.match('MATCH p = (:N {n: 1})-[:dense*]->() RETURN max(length(p))')
shortest paths: SELECT triad.match('MATCH p = ANY SHORTEST (:N {score: 1})-[:to*]->(b) RETURN max(length(p))')
rows: SELECT count(*) FROM triad.match('MATCH (a)-[:to]->()-[:to]->(b) RETURN a.name, b.name')
sorting: SELECT count(*) FROM triad.match('MATCH (a)-[:to]->(b) RETURN a.name, b.score ORDER BY a.name, b.score')
grouping: SELECT count(*) FROM triad.match('MATCH (a)-[:to]->(b) RETURN a.name, collect(DISTINCT b.name)')
expressions: SELECT triad.match('RETURN reduce(s = 0, a IN range(1, 100000) | s + size([b IN range(1, 100000) WHERE b = a]))')
a tree query: SELECT triad.read('[{"type": "N", "*": null, "to": [{"name": null}], "limit": 200000}]') IS NULL
words: SELECT triad.read('{"to": [{"to": [{"name~=": "*ffff*"}]}], "return": "count"}')
OData: SELECT triad.odata('N?$expand=to&$orderby=name') IS NULL
get: SELECT triad.get('/N/100', 14) IS NULL
export: SELECT count(*) FROM triad.export_graph()
add: SELECT count(*) FROM input, triad.add(documents)
load_rdf: SELECT triad.load_rdf(rdf) FROM input
load_links: SELECT triad.load_links('SELECT n, n + 1 FROM generate_series(1, 1000000) AS n', 'next', 'N', 'N')
define: SELECT triad.define('to', from_types => '{N}')
DELETE: DELETE FROM triad.triple
save_query: SELECT triad.save_query('all_pairs', 'MATCH (a)-[:to]->()-[:to]->(b) RETURN a, b.name AS name')
check: SELECT triad.check()
CALLS

# The time includes the rollback. A call that ends in time is left out.
my @timeouts = (20, 50, 100, 200, 400, 700, 1100, 1600);
for (@long_calls) {
    my ($name, $call) = @$_;
    my @lines = sql_with_errors(join '',
        map { "BEGIN; SET LOCAL statement_timeout = $_;\n\\timing on\n$call \\g /dev/null\n\\timing off\n\\echo $_ :SQLSTATE\nROLLBACK;\n" } @timeouts);
    my @delays;
    while (my ($time, $outcome) = splice @lines, 0, 2) {
        my ($timeout, $state) = split ' ', $outcome;
        push @delays, (split ' ', $time)[1] - $timeout if $state eq '57014';
    }
    printf "%-20s ends at most %4.0f ms after each of %d timeouts\n", $name, max(0, @delays), scalar @delays;
}

# Each call is a transaction, and no two have the same text. Seven in twenty fail.
my @mixed_calls = split /\n/, <<'CALLS';
SELECT triad.add('{"@id": "/m/#", "name": "M #", "size": #, "near": [{"@id": "/N/#"}], "part": {"x": 1}}', 'M')
SELECT triad.replace('{"@id": "/m/#", "name": "Other #"}')
SELECT triad.write('{"id": "/m/#", "near": {"create": "unless_exists", "name": "Hub"}}')
INSERT INTO triad.triple (subject, predicate, value) VALUES (triad.node('/m/#'), triad.predicate('note'), '#')
SELECT triad.load_rdf('</m/#> <label> "#"@de .')
SELECT triad.load_nodes('SELECT ''/m/#'' AS "@id", # AS rank', NULL, NULL)
SELECT triad.get('/m/#', 2)
SELECT triad.read('{"id": "/N/#", "name": null, "to": [{"name": null}]}')
SELECT triad.read_page('[{"type": "N", "score": #, "id": null, "limit": 3}]')
SELECT triad.match('MATCH (:N {n: #})-[:to*1..3]->(b) WHERE b.name =~ ".*#.*" RETURN count(*)')
SELECT triad.odata('N(#)?$select=name'), triad.suggest('node #'), triad.complete('N?$top=#&$filter=s')
SELECT triad.format(triad.parse('RETURN # AS n'))
SELECT triad.add('{"@id": "/m/#", "size": -#}')
SELECT triad.add('{"broken": #')
SELECT triad.read('{"nam#": null}')
SELECT triad.match('MATCH (n:N {n: #}) RETURN n.score / 0')
SELECT triad.load_nodes('SELECT # / 0 AS n', 'M', 'n')
SELECT triad.load_rdf('</m/#> <label> "open')
SELECT triad.odata('N?$filter=score eq # and')
SELECT triad.delete('/m/#')
CALLS
sql(q{SELECT triad.define('near', 'collection'), triad.save_query('kept', 'MATCH (m)-[:near]->(n) RETURN m, n.name AS name')});
my $rounds   = 10_000 / @mixed_calls;
my $measure  = q{SELECT substring(pg_read_file('/proc/self/status') FROM 'RssAnon:\s*(\d+)');};
my $script   = '';
for my $round (1 .. 6 * $rounds) {
    $script .= s/#/$round/gr . " \\g /dev/null\n" for @mixed_calls;
    $script .= "$measure\n" if $round % $rounds == 0;
}
my @kilobytes = sql_with_errors($script);
printf "private memory after each 10,000 mixed calls: %s kB; the last is %.2f times the first\n", "@kilobytes", $kilobytes[-1] / $kilobytes[0];
