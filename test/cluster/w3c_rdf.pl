# The W3C suites for N-Triples and Turtle: what is valid loads, and what is not is refused with its
# line and column, by triad.load_rdf and by the command. What the command has loaded is exported as the
# graph that the suite expects.
use strict;
use warnings;

use Archive::Tar;
use File::Basename;
use Isomorphism qw(are_isomorphic);
use Test::More;
use TriadCommand qw(empty_graph triad saved_file);
use TriadTest qw(start_node data_file);

my %suites = (
    ntriples => data_file('w3c-rdf-tests/rdf-n-triples.tar.gz'),
    turtle   => data_file('w3c-rdf-tests/rdf-turtle.tar.gz'));
my $node = start_node();
empty_graph($node);

# Two rings of two blank nodes look like one ring of four from each node.
my $ring = sub { join '', map { "_:n$_ <p:next> _:n$_[$_] .\n" } 0 .. $#_ };
ok(are_isomorphic($ring->(1, 2, 3, 0), $ring->(3, 0, 1, 2)) && !are_isomorphic($ring->(1, 2, 3, 0), $ring->(1, 0, 3, 2)),
    'the comparison tells graphs apart');

# Loads a document and takes it back. Gives its triples, with blank nodes as "_", or the error.
$node->safe_psql('postgres', <<'SQL');
CREATE FUNCTION outcome(content bytea, format text, base text, OUT result text) LANGUAGE plpgsql AS $$
BEGIN
  PERFORM triad.load_rdf(convert_from(content, 'UTF8'), format, base);
  SELECT 'loads ' || md5(coalesce(string_agg(triple, ' ' ORDER BY triple), '')) INTO result
  FROM triad.facts, regexp_replace((subject, predicate, object, value, datatype, lang)::text, '/guid/\w+', '_', 'g') AS triple;
  RAISE 'undo' USING ERRCODE = 'P0099';
EXCEPTION
  WHEN SQLSTATE 'P0099' THEN NULL;
  WHEN data_exception OR syntax_error_or_access_rule_violation THEN result := SQLERRM;
END $$;
SQL

# There are two exceptions. A relative predicate is a bare name here, and the server's text cannot
# hold U+0000.
my $bare_predicate = 'nt-syntax-bad-uri-07.nt';
my $nul            = qr/\0|\\u0000/;

# $expected is the graph as N-Triples, where that is known.
sub check_command {
    my ($name, $content, $is_valid, $expected, @options) = @_;
    my $run = triad('import', saved_file($name, $content), @options);
    if (!$is_valid) {
        like("$run->{exit} $run->{err}", qr/^1 .*line \d+, column \d+: /, "the command refuses $name");
        return;
    }
    is($run->{exit}, 0, "the command loads $name") or diag $run->{err};
    if (defined $expected) {
        my $exported = triad(qw(export --format ntriples))->{out};
        ok(are_isomorphic($exported, $expected), 'and exports the same graph') or diag $exported;
    }
    $node->safe_psql('postgres', 'DELETE FROM triad.triple');
    return;
}

for my $format (sort keys %suites) {
    my %files = map { (basename($_->name), $_->get_content // '') } Archive::Tar->new($suites{$format})->get_files;
    my ($base) = $files{'manifest.ttl'} =~ /mf:assumedTestBase\s+<([^>]*)>/;
    my $call = sub {
        my ($name, $syntax) = @_;
        sprintf "SELECT outcome('\\x%s', '%s', %s);\n", unpack('H*', $files{$name}), $syntax,
          $syntax eq 'turtle' ? "'$base$name'" : 'NULL';
    };
    my @cases;
    while ($files{'manifest.ttl'} =~ /^<#[^>]+>\s+(?:rdf:type|a)\s+rdft:(\w+)(.*?)^\s*\.\s*$/msg) {
        my ($kind, $body) = ($1, $2);
        my ($action) = $body =~ /mf:action\s+<([^>]+)>/;
        my ($result) = $body =~ /mf:result\s+<([^>]+)>/;
        push @cases, [ $kind, $action, $result ];
    }
    is(scalar @cases, $format eq 'turtle' ? 313 : 70, "$format: the manifest is read");
    my @outcomes = split /\n/, $node->safe_psql('postgres',
        join '', map { $call->($_->[1], $format) . ($_->[2] ? $call->($_->[2], 'ntriples') : '') } @cases);
    for my $case (@cases) {
        my ($kind, $action, $result) = @$case;
        my $outcome  = shift @outcomes;
        my $expected = $result && shift @outcomes;
        my $is_valid = $kind !~ /Negative/;
        check_command(
            $action, $files{$action},
            $action eq $bare_predicate || $is_valid && $files{$action} !~ $nul,
            $format eq 'turtle' ? ($result && $files{$result}, '--base', "$base$action") : $is_valid ? $files{$action} : undef);
        if ($action eq $bare_predicate) {
            like($outcome, qr/^loads/, "$action loads");
        }
        elsif ($is_valid && $files{$action} =~ $nul) {
            like($outcome, qr/0x00|\\u0000/, "$action is refused");
        }
        elsif (!$is_valid) {
            like($outcome, qr/at line \d+, column \d+/, "$action is refused");
        }
        else {
            like($outcome, $result ? qr/^(?=loads)\Q$expected\E$/ : qr/^loads/, "$action loads");
        }
    }
}

done_testing();
