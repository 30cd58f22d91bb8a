# Seeded random documents come back from triad.get as they went in, and are added only once.
use strict;
use warnings;

use Test::More;
use TriadTest qw(start_node);

my $node = start_node();

is($node->safe_psql('postgres', <<'SQL'), "300\n300|t|t\n300\n1|0", 'they come back, and adding them again changes nothing');
\i test/cluster/stored_form.sql
-- A key that ends in "s" always has an array, and any other never.
CREATE FUNCTION random_item(depth int) RETURNS jsonb LANGUAGE plpgsql AS $$
BEGIN
  RETURN CASE floor(random() * CASE depth WHEN 0 THEN 7 ELSE 10 END)
    WHEN 0 THEN to_jsonb(floor(random() * 3))
    WHEN 1 THEN to_jsonb(123456789012345678901234567890 + floor(random() * 3)::numeric)
    WHEN 2 THEN to_jsonb(round((random() - 0.5)::numeric, 2))
    WHEN 3 THEN to_jsonb(random() < 0.5)
    WHEN 4 THEN 'null'
    WHEN 5 THEN to_jsonb((ARRAY['', 'x', 'X', '/a', E'\'"\\\n', '名前 😀'])[1 + floor(random() * 6)])
    WHEN 6 THEN to_jsonb(repeat(md5(random()::text), CASE WHEN random() < 0.01 THEN 32768 ELSE 1 END))
    ELSE random_document(depth - 1) END;
END $$;
CREATE FUNCTION random_document(depth int) RETURNS jsonb LANGUAGE plpgsql AS $$
BEGIN
  RETURN (SELECT coalesce(jsonb_object_agg(key, CASE WHEN key NOT LIKE '%s' THEN random_item(depth) ELSE
            (SELECT coalesce(jsonb_agg(CASE WHEN random() < 0.1 THEN jsonb_build_array(random_item(0)) ELSE random_item(depth) END), '[]')
             FROM generate_series(1, floor(random() * length(key))::int)) END), '{}')
          FROM unnest('{id, type, name, count, key, a/b, 名前, "a b", $x, tags, parts}'::text[]) AS key
          WHERE random() < 0.35);
END $$;
SELECT setseed(0.25) \g /dev/null
CREATE TABLE input AS
SELECT n, random_document(3) || jsonb_build_object('n', n) AS document FROM generate_series(1, 300) AS n;

SELECT count(*) FROM triad.add((SELECT jsonb_agg(document) FROM input), 'Random', 'n');
-- As text, since 1.0 equals 1 in jsonb.
SELECT count(*) FILTER (WHERE (triad.get('/Random/' || n) - '{@id, @type}'::text[])::text = stored_form(document)::text),
       max(length(document::text)) > 1000000, bool_or(document::text LIKE '%12345678901234567890123456789%')
FROM input;
SELECT count(*) FROM input, triad.add(document, 'Random', 'n');
SELECT count(*), (SELECT count(*) FROM triad.history) FROM triad.write;
SQL

done_testing();
