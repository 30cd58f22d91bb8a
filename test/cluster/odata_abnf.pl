# OASIS's test cases for the syntax of OData, as far as they are about requests. An invalid one must
# be refused. A valid one must be accepted or else refused as unsupported, and never as malformed.
use strict;
use warnings;

use Encode qw(encode);
use Test::More;
use TriadTest qw(start_node data_file);
use YAML::XS qw(LoadFile);

my $file  = LoadFile(data_file('odata-abnf/odata-abnf-testcases.yaml'));
my $names = $file->{Constraints};
my $node  = start_node();

# Where the input of each rule stands in a request.
my %places = (
    (map { $_ => '%s' } qw(odataRelativeUri resourcePath entitySetName)),
    (   map { $_ => 'Products?%s' }
          qw(queryOptions systemQueryOption customQueryOption filter orderby orderBy select expand search
          compute skiptoken deltatoken)),
    (map { $_ => 'Products?$filter=%s' } qw(boolCommonExpr boolcommonExpr notExpr isofExpr boolean)),
    (   map { $_ => 'Products?$filter=(%s) ne null' }
          qw(commonExpr firstMemberExpr propertyPathExpr primitiveLiteral stringLiteral binaryLiteral
          enumLiteral durationLiteral guid null decimalValue doubleValue),
        map { ("${_}Literal", "${_}Value") } qw(decimal double single sbyte int16 int32 int64)),
    (   map { $_ => 'Products?$filter=hour(%s) eq 1' }
          qw(date dateValue dateTimeOffsetValue dateTimeOffsetLiteral dateTimeOffsetValueInUrl
          timeOfDayValue timeOfDayLiteral)),
    durationValue => q{Products?$filter=Size eq duration'%s'},
    stringInUrl   => 'Products?$filter=Name in [%s]',
    anyExpr       => 'Products?$filter=Items/%s',
    searchExpr    => 'Products?$search=%s');

# The rules for values are those of a payload, in which percent-encoding is an error.
my @cases = grep { $places{ $_->{Rule} } && !($_->{Rule} =~ /Value$/ && $_->{Input} =~ /%/) } @{ $file->{TestCases} };

# The file's model: its entity sets as types, and its properties.
my $model = join '', map { "SELECT triad.add('{}', '$_');\n" } @{ $names->{entitySetName} };
for my $kind (grep { /Property$/ } keys %$names) {
    my $cardinality = $kind =~ /Col/ ? "'collection'" : 'NULL';
    $model .= "SELECT triad.define('$_', $cardinality);\n" for @{ $names->{$kind} };
}
$node->safe_psql('postgres', $model . <<'SQL');
SELECT triad.predicate('lambda'), triad.predicate('KeyAlias');
CREATE FUNCTION outcome(request text) RETURNS text LANGUAGE plpgsql SET client_min_messages = warning AS $$
BEGIN
  PERFORM triad.odata(request, correct => true);
  RETURN 'accepted';
EXCEPTION WHEN OTHERS THEN
  RETURN SQLSTATE || ' ' || translate(SQLERRM, E'\n', ' ');
END $$;
SQL

# What the model has and a graph has not: casts, functions and singletons without a namespace read
# as names that do not exist.
my $foreign = join '|', map { @{ $names->{$_} } } grep { /TypeName$|[fF]unction|action|singleton/ } keys %$names;

my @requests = map { sprintf $places{ $_->{Rule} }, encode('UTF-8', $_->{Input} // '') } @cases;
my @outcomes = split /\n/,
  $node->safe_psql('postgres', join '', map { "SELECT outcome(\$request\$$_\$request\$);\n" } @requests);
my %counts;
for my $i (0 .. $#cases) {
    if (exists $cases[$i]{FailAt}) {
        like($outcomes[$i], qr/^(?:42|0A)/, "refuses $requests[$i]");
        $counts{refused}++;
    }
    else {
        like($outcomes[$i], qr/^accepted$|^0A000|"(?:$foreign)" does not exist/, "understands $requests[$i]");
        $counts{ $outcomes[$i] eq 'accepted' ? 'accepted' : 'left out' }++;
    }
}
is_deeply(\%counts, { accepted => 312, refused => 63, 'left out' => 303 }, 'the counts are those in docs/odata.md')
  or diag explain \%counts;

done_testing();
