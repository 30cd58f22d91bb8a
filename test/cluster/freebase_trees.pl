# On the Freebase films: random tree queries against the patterns that mean the same, and the states
# that as_of_time gives back after random writes.
use strict;
use warnings;

use JSON::PP;
use Test::More;
use TriadCommand qw(empty_graph imports);
use TriadTest    qw(start_node data_path);

my $file = data_path('freebase-films/30kmoviedata.nq.gz');
my $node = start_node();
empty_graph($node);
imports($file);
srand 7;

my $json = JSON::PP->new->canonical;
sub pick { my @items = @_; return $items[ rand @items ] }
sub lines { my ($sql) = @_; return split /\n/, $node->safe_psql('postgres', $sql) }

# From each kind of object: a property, whether it is followed backward, and the kind there.
my %steps = (
    film        => [ [ '/film/film/directed_by', 0, 'person' ], [ '/film/film/starring', 0, 'performance' ] ],
    performance => [ [ '/film/performance/actor', 0, 'person' ], [ '/film/film/starring', 1, 'film' ] ],
    person      => [ [ '/film/film/directed_by', 1, 'film' ], [ '/film/performance/actor', 1, 'performance' ] ]);
my %ids = map {
    my ($kind, $column) = @$_;
    $kind => [ lines(<<"SQL") ] } [ film => 'subject' ], [ person => 'object' ];
SELECT id FROM (SELECT DISTINCT triad.id($column) AS id FROM triad.triple WHERE predicate = triad.lookup('directed_by')) AS ids
WHERE id ~ '^[/a-z0-9_]+\$' ORDER BY md5(id) LIMIT 40
SQL

my $variables = 0;

# A clause, and the conditions of a pattern on the variable that say the same.
sub random_clause {
    my ($kind, $variable, $depth) = @_;
    my (%clause, @conditions);
    if ($kind ne 'performance' && rand() < 0.6) {
        my ($operator, $bound) = (pick('<', '>='), pick('d', 'k', 'r'));
        $clause{"name$operator"} = $bound;
        push @conditions, "toLower($variable.name) $operator '$bound'";
    }
    if ($kind ne 'performance' && rand() < 0.2) {
        $clause{type} = pick('/film/film', '/people/person');
        push @conditions, "$variable:`$clause{type}`";
    }
    for my $prefix ($depth > 0 ? ('a', 'b')[ 0 .. rand 2 ] : ()) {
        my ($property, $backward, $far_kind) = @{ pick(@{ $steps{$kind} }) };
        my $far = 'v' . ++$variables;
        my ($inner, $holds) = random_clause($far_kind, $far, $depth - 1);
        my $presence = pick('required', 'required', 'required', 'forbidden', 'optional');
        $clause{ ($backward ? '!' : '') . "$prefix:$property" } = [ +{ %$inner, optional => $presence, guid => undef, limit => 1 } ];
        my $link = $backward ? "<-[:`$property`]-" : "-[:`$property`]->";
        next if $presence eq 'optional';
        push @conditions, ($presence eq 'forbidden' ? 'NOT ' : '') . "EXISTS { MATCH ($variable)$link($far) WHERE $holds }";
    }
    return (\%clause, join ' AND ', 'true', @conditions);
}

my ($script, @queries) = ('');
for (1 .. 150) {
    my $kind = pick('film', 'person');
    my ($clause, $holds) = random_clause($kind, 'n', 1 + int rand 3);
    my ($property, $backward) = @{ pick(@{ $steps{$kind} }) };
    my $link = $backward ? "<-[:`$property`]-" : "-[:`$property`]->";
    my $tree = $json->encode([ +{
                %$clause, id => undef, 'id|=' => $ids{$kind},
                ($backward ? '!' : '') . "values:$property" => [ { id => undef, optional => JSON::PP::true, limit => 9999 } ] } ]);
    my $pattern = "UNWIND @{[ $json->encode($ids{$kind}) ]} AS id MATCH (n {\@id: id}) WHERE $holds "
      . "OPTIONAL MATCH (n)$link(m) RETURN id, elementId(m) AS value";
    push @queries, $tree;
    $script .= <<"SQL";
SELECT (SELECT md5(string_agg(concat(m ->> 'id', v ->> 'id'), ' ' ORDER BY m ->> 'id', v ->> 'id'))
        FROM jsonb_array_elements(triad.read(\$\$$tree\$\$)) AS m
        LEFT JOIN jsonb_array_elements(m -> '@{[ $backward ? '!' : '' ]}values:$property') AS v ON true),
       (SELECT md5(string_agg(concat(m ->> 'id', m ->> 'value'), ' ' ORDER BY m ->> 'id', m ->> 'value'))
        FROM triad.match(\$\$$pattern\$\$) AS m);
SQL
}
my @answers = map { [ split /\|/, $_, -1 ] } lines($script);
is($answers[$_][0], $answers[$_][1], "tree query $_ agrees with its pattern") or diag $queries[$_] for 0 .. $#queries;
cmp_ok(scalar(grep { $_->[0] ne '' } @answers), '>', 75, 'most of them have matches');

my @films  = @{ $ids{film} }[ 0 .. 5 ];
my @people = @{ $ids{person} }[ 0 .. 5 ];
my $state  = $json->encode([ {
            'id|=' => \@films, id => undef, name => undef, key => [], type => [],
            '/film/film/starring'    => [ { '/film/performance/actor' => undef, index => undef, optional => JSON::PP::true } ],
            '/film/film/directed_by' => [ { id => undef, index => undef, '!/film/film/directed_by' => [], optional => JSON::PP::true } ] } ]);

sub random_write {
    my ($step) = @_;
    my ($film, $person) = (pick(@films), pick(@people));
    my $write = sub { return "SELECT triad.write('@{[ $json->encode({ id => $film, @_ }) ]}')" };
    my $cast  = "FROM triad.triple WHERE subject = triad.lookup('$film') AND predicate = triad.lookup('starring')";
    return pick(
        $write->(name => { connect => 'update', value => "Title $step" }),
        $write->('/film/film/directed_by' => [ { connect => 'insert', id => $person, index => 0 } ]),
        $write->('/film/film/directed_by' => { connect => 'delete', id => $person }),
        $write->('/film/film/starring' => { create => 'unconditional', '/film/performance/actor' => { id => $person } }),
        $write->(key  => { connect => pick('insert', 'delete'), namespace => '/', value => "also$film" }),
        $write->(type => { connect => pick('insert', 'delete'), id => '/people/person' }),
        "SELECT triad.replace('{\"\@id\": \"$person\", \"name\": \"Name $step\"}')",
        "SELECT triad.delete(coalesce((SELECT triad.id(max(object)) $cast), '/none'))",
        "DELETE FROM triad.triple WHERE id = (SELECT min(id) $cast)");
}

my $keep = "INSERT INTO states SELECT clock_timestamp(), triad.read('$state');\n";
$node->safe_psql('postgres', "CREATE TABLE states (at timestamptz, state jsonb);\n$keep" . join '',
    map { random_write($_) . ";\n$keep" } 1 .. 60);
my ($restored, $distinct) = split /\|/, $node->safe_psql('postgres', <<"SQL");
SELECT count(*) FILTER (WHERE state = triad.read('$state', jsonb_build_object('as_of_time', at))), count(DISTINCT state) FROM states
SQL
is($restored, 61, 'as_of_time gives back each state');
cmp_ok($distinct, '>', 30, 'most of which differ');

done_testing();
