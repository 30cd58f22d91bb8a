# The W3C suites for N-Triples and Turtle: what is valid loads, and what is not is refused with its
# line and column.
use strict;
use warnings;

use Archive::Tar;
use File::Basename;
use Test::More;
use TriadTest qw(start_node data_file);

my %suites = (
    ntriples => data_file('w3c-rdf-tests/rdf-n-triples.tar.gz'),
    turtle   => data_file('w3c-rdf-tests/rdf-turtle.tar.gz'));
my $node = start_node();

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
        if ($action eq $bare_predicate) {
            like($outcome, qr/^loads/, "$action loads");
        }
        elsif ($kind !~ /Negative/ && $files{$action} =~ $nul) {
            like($outcome, qr/0x00|\\u0000/, "$action is refused");
        }
        elsif ($kind =~ /Negative/) {
            like($outcome, qr/at line \d+, column \d+/, "$action is refused");
        }
        else {
            like($outcome, $result ? qr/^(?=loads)\Q$expected\E$/ : qr/^loads/, "$action loads");
        }
    }
}

done_testing();
