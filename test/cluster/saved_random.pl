# Random saved queries of every kind and mode, under random statements. After each, every table must
# equal a fresh run. TRIAD_SEEDS=n tries n sets of queries.
use strict;
use warnings;

use Test::More;
use TriadTest qw(start_node);

my $nodes = 10;

sub pick { my @choices = @_; return $choices[ rand @choices ] }
sub id   { return '/n/' . int rand $nodes }
sub hop  { return pick(qw(-[:a]-> <-[:a]- -[:b]-> <-[:b]- -[:a|b]- -[:a]-> -[:a*1..3]-> <-[:b*0..2]-)) }

sub path {
    my $end = pick('()', '(:T)', '({size: 1})', map { "({\@id: '$_'})" } id(), id());
    return join(pick('()', '()', '(:T)'), map { hop() } 0 .. rand 2) . $end;
}

sub formula {
    my ($node, $depth) = @_;
    my $choice = int rand($depth ? 7 : 4);
    return "($node)" . path()                                   if $choice < 2;
    return "($node)-[:b*]->({\@id: '@{[ id() ]}'})"             if $choice == 2;
    return $node . pick('.size = 1', '.size > 0', ':T', '.size IS NULL') if $choice == 3;
    return '(NOT ' . formula($node, $depth - 1) . ')'           if $choice == 4;
    return '(' . join(pick(' AND ', ' OR '), map { formula($node, $depth - 1) } 1, 2) . ')';
}

my @kinds = (
    sub { 'MATCH (m:T) WHERE ' . formula('m', 2) . ' RETURN m' },
    sub { 'MATCH (m)' . path() . ' RETURN DISTINCT m' },
    sub { 'MATCH (m)-[:a]->(x)-[:a]->(y)' . hop() . '(m) RETURN m, x.size, y.note' },
    sub { 'MATCH (m:T) OPTIONAL MATCH (m)' . hop() . '(x) RETURN m, count(x), collect(x.size)' },
    sub { 'MATCH (m:T) MATCH AT LEAST 1 OF ({ (m)' . hop() . '(x) }, ' . formula('m', 1) . ') AS met RETURN m, met, x.size' },
    sub { 'MATCH (m)' . hop() . '(x) KEEP TOP 1 (x) BY x.size PER (m) RETURN m, x.@id AS best' },
    sub { 'MATCH (m)-[:a]->(x) LET total = sum(x.size) PER (m) FILTER total > 1 RETURN m, x, total' },
    sub { "MATCH p = ANY SHORTEST (m)-[:a|b]->+({\@id: '@{[ id() ]}'}) RETURN m, length(p)" },
    sub { '[{"type": "T", "size": null, "a": [{"id": null, "size>": 0, "b": [{"note": null, "optional": true}]}]}]' },
    sub { qq{[{"id": null, "!b": [{"id": "@{[ id() ]}"}], "note": null}]} },
    sub { 'T?$filter=a/any(x: x/size ge 1)' . pick('', '&$select=size,note', '&$expand=b($select=size;$top=2)') });

sub any_node { return "triad.node('/n/' || floor(random() * $nodes))" }

sub statement {
    my $link   = pick(qw(a a b));
    my $insert = 'INSERT INTO triad.triple (subject, predicate, object)';
    my $id     = id();
    my $put    = sub {
        my ($property, $column, $value) = @_;
        return "MERGE INTO triad.triple USING (SELECT triad.node('/n/' || n) AS node FROM generate_series(0, $nodes - 1) n "
          . "WHERE random() < 0.3) chosen ON subject = node AND predicate = triad.lookup('$property') "
          . "WHEN MATCHED AND random() < 0.3 THEN DELETE WHEN MATCHED THEN UPDATE SET $column "
          . "WHEN NOT MATCHED THEN INSERT (subject, predicate, value) VALUES (node, triad.lookup('$property'), $value);";
    };
    return pick(
        ("$insert SELECT @{[ any_node() ]}, triad.lookup('$link'), @{[ any_node() ]} FROM generate_series(1, @{[ pick(1, 1, 4) ]});") x 5,
        ("$insert VALUES (@{[ any_node() ]}, triad.lookup('/type/object/type'), triad.lookup('/class/T'));") x 2,
        "UPDATE triad.triple SET object = @{[ any_node() ]} WHERE predicate = triad.lookup('$link') AND random() < 0.2;",
        ('DELETE FROM triad.triple WHERE random() < 0.12;') x 2,
        # Both links of every path of two through a node.
        "DELETE FROM triad.triple WHERE triad.lookup('$id') IN (subject, object);",
        ($put->('size', 'value = to_jsonb(floor(random() * 3)::int)', 'to_jsonb(floor(random() * 3)::int)')) x 2,
        qq{SELECT triad.replace('{"\@id": "$id", "note": @{[ pick('"text"', '{"on": {"size": 1}}', '{"@id": "/n/0"}') ]}}');},
        "SELECT triad.delete('$id');",
        "COPY (SELECT @{[ any_node() ]}, triad.lookup('$link'), @{[ any_node() ]} FROM generate_series(1, 3)) TO :'file';\n"
          . "COPY triad.triple (subject, predicate, object) FROM :'file';",
        rand() < 0.3 ? 'TRUNCATE triad.triple;' : ());
}

# One statement, or a transaction with a savepoint, and the checks that each mode allows within it.
sub step {
    return statement() . "\nCALL check_modes('immediate', 'commit');" if rand() < 0.7;
    my $check = "CALL check_modes('immediate');";
    return join "\n", 'BEGIN;', statement(), $check, 'SAVEPOINT s;', statement(), $check,
      pick('', "SELECT triad.flush(); CALL check_modes('immediate', 'commit', 'queued');"),
      pick('ROLLBACK TO s;', 'RELEASE s;'), $check, statement(), $check, pick('COMMIT;', 'COMMIT;', 'ROLLBACK;'),
      "CALL check_modes('immediate', 'commit');";
}

my $node = start_node();
$node->safe_psql('postgres', <<'SQL');
ALTER DATABASE postgres SET triad.queue_delay = '1h';
CREATE PROCEDURE check_modes(VARIADIC modes text[]) LANGUAGE plpgsql AS $$
DECLARE
  saved record;
  holds boolean;
BEGIN
  FOR saved IN SELECT name, query, mode, link FROM triad.saved_queries WHERE mode = ANY (modes) LOOP
    ASSERT triad.verify(saved.name) = 0, saved::text;
    IF saved.link IS NOT NULL THEN
      EXECUTE format('SELECT ARRAY(SELECT DISTINCT node FROM %s ORDER BY 1) = ARRAY(SELECT object FROM triad.triple '
        'WHERE subject = triad.lookup(%L) AND predicate = triad.lookup(''member'') ORDER BY 1)',
        saved.name, '/query/' || saved.name) INTO holds;
      ASSERT holds, 'the links differ from the table';
    END IF;
  END LOOP;
END $$;
SQL

for my $seed (1 .. $ENV{TRIAD_SEEDS} // 4) {
    srand $seed;
    my @script = (
        "\\set file '@{[ $node->basedir ]}/rows'",
        'SET client_min_messages = warning; DROP EXTENSION triad; CREATE EXTENSION triad;',
        "SELECT setseed(1.0 / $seed);",
        q{SELECT triad.define('a', 'collection'), triad.define('b', 'collection'), triad.define('member', 'collection');},
        q{SELECT triad.define('size', 'scalar'), triad.define('note', 'scalar'), triad.define('on', 'scalar');},
        q{SELECT triad.add('{"@id": "/n/0"}', 'T');},
        map { statement() } 1 .. 20);
    my @modes = qw(immediate commit queued);
    for my $i (0 .. $#kinds) {
        my $mode = pick(@modes);
        push @script, sprintf q{SELECT triad.save_query('q%d_%d', $$%s$$, '%s', %s);}, $seed, $i, $kinds[$i]->(), $mode,
          $i < 2 ? q{'member'} : 'NULL';
        next if $i >= 2;
        push @script, sprintf q{SELECT triad.save_query('over%d_%d', $$%s$$, '%s', 'member');}, $seed, $i,
          "MATCH ({\@id: '/query/q${seed}_$i'})-[:member]->()" . hop() . '(m) RETURN DISTINCT m', pick(@modes);
    }
    push @script, step(), rand() < 0.5 ? "SELECT triad.flush(); CALL check_modes('immediate', 'commit', 'queued');" : ''
      for 1 .. 60;
    my (undef, undef, $errors) = $node->psql('postgres', join "\n", @script, '');
    is($errors, '', "seed $seed: every table equals a fresh run");
}

done_testing();
