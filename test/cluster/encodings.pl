# A database in another encoding is refused. SQL_ASCII has none, and its text is taken as UTF-8.
use strict;
use warnings;

use Test::More;
use TriadTest qw(start_node);

my $node = start_node();
$node->safe_psql('postgres', "CREATE DATABASE \L$_\E ENCODING '$_' TEMPLATE template0") for qw(LATIN1 EUC_JP SQL_ASCII);
like(($node->psql($_, 'CREATE EXTENSION triad'))[2], qr/triad needs a database in UTF8/, "$_ is refused") for qw(latin1 euc_jp);

my $script = <<'SQL';
SELECT triad.add('{"@id": "/a", "name": "Été à 東京", "名前": "ß"}');
SELECT triad.get('/a'), triad.read('{"name": "ÉTÉ À 東京", "id": null}'), (SELECT name FROM triad.suggest('ét'));
SELECT triad.match('MATCH (n {名前: "\u00DF"}) RETURN size(n.name), toUpper(n.name), reverse(n.name)');
SQL
is($node->safe_psql('sql_ascii', "CREATE EXTENSION triad; $script"), $node->safe_psql('postgres', $script), 'SQL_ASCII answers as UTF8 does');

for my $call (
    q{SELECT triad.add(E'{"name": "\xE9"}')},
    q{SELECT triad.add(E'{"name": "\xE9"}'::jsonb)},
    q{SELECT triad.node(E'/\xE9')},
    q{SELECT triad.match(E'RETURN toUpper("\xF0")')},
    q{SELECT triad.load_nodes($$SELECT 1 AS n, E'\xE9' AS name$$, 'N', 'n')},
    q{INSERT INTO triad.triple (subject, predicate, value) VALUES (triad.node('/b'), triad.predicate('name'), E'"\xE9"')})
{
    like(($node->psql('sql_ascii', $call))[2], qr/not valid UTF-8/, "other bytes are refused: $call");
}

done_testing();
