# Files as people save them give the same graph as their clean twins, or a message that names the cause
# and the option that settles it.
use strict;
use warnings;
use utf8;

use Encode qw(encode decode);
use IO::Compress::Gzip qw(gzip);
use Test::More;
use TriadCommand qw(empty_graph triad saved_file);
use TriadTest qw(start_node);

my $node = start_node();

# Gives the facts that a file makes in an empty graph, or else the exit code and the message.
sub outcome {
    my ($name, $bytes, @options) = @_;
    empty_graph($node);
    my $run = $name eq '-' ? triad('import', '-', @options, \$bytes) : triad('import', saved_file($name, $bytes), @options);
    return decode('UTF-8', $run->{exit} ? "exit $run->{exit}: $run->{err}" : $node->safe_psql('postgres', <<'SQL') . "\n");
SELECT concat_ws(' ', CASE WHEN subject LIKE '/type/link/%' THEN '-' ELSE subject END, nullif(predicate, '/type/object/type'),
                 object, value, datatype) AS line FROM triad.facts ORDER BY line
SQL
}

sub in_utf8 { my ($text) = @_; return encode('UTF-8', $text) }

sub packed { my ($bytes) = @_; gzip(\$bytes, \my $packed) or die 'cannot pack'; return $packed }

# What can happen to any text.
sub resaved {
    my ($text) = @_;
    return (
        'as it is'               => in_utf8($text),
        'with a byte-order mark' => in_utf8("\x{FEFF}$text"),
        (map { ("in $_" => encode($_, "\x{FEFF}$text"), "in $_ without a mark" => encode($_, $text)) } qw(UTF-16LE UTF-16BE)),
        'in Windows-1252'         => encode('cp1252', $text),
        'with CRLF'               => in_utf8($text =~ s/\n/\r\n/gr),
        'with CR'                 => in_utf8($text =~ s/\n/\r/gr),
        'without a last line end' => in_utf8($text =~ s/\n\z//r),
        'with gzip'               => packed(in_utf8($text)));
}

sub check_twins {
    my ($name, $options, $expected, %forms) = @_;
    is(outcome($name, $forms{$_}, @$options), $expected, "$name $_") for sort keys %forms;
    return;
}

my @person = qw(--type P --key id);
my $table  = <<'CSV';
id,name,zip,height,born,member
1,Jürgen Groß,007,1.85,1970-03-25,true
2,"Zoë ""Z"" Roy",12345,1234.5,2001-12-02,false
CSV
my $people = <<'FACTS';
/P/1 /class/P
/P/1 born "1970-03-25" /type/datetime
/P/1 height 1.85 /type/decimal
/P/1 id 1
/P/1 member true
/P/1 name "Jürgen Groß"
/P/1 zip "007"
/P/2 /class/P
/P/2 born "2001-12-02" /type/datetime
/P/2 height 1234.5 /type/decimal
/P/2 id 2
/P/2 member false
/P/2 name "Zoë \"Z\" Roy"
/P/2 zip "12345"
FACTS
my $german = <<'CSV';
ID;Name;Zip;Height;Born;Member
1;Jürgen Groß;007;1,85;25.03.1970;WAHR
2;"Zoë ""Z"" Roy";12345;1.234,5;02.12.2001;FALSCH
CSV
my %tables = (
    'with semicolons'           => $table =~ tr/,/;/r,
    'with bars'                 => $table =~ tr/,/|/r,
    'with tabs'                 => $table =~ tr/,/\t/r,
    'with spaces'               => $table =~ s/(Jürgen Groß)/"$1"/r =~ s/,/  /gr,
    'with spaces after commas'  => $table =~ s/,/, /gr,
    'with a line for Excel'     => "sep=;\n" . $table =~ tr/,/;/r,
    'with comments'             => "# made today\n#by hand\n" . $table =~ s/^2/# the second\n2/mr,
    'with a title'              => "Our people\nas of May, by id\n\n$table",
    'with a title in cells'     => "Our people,,,,,\n,,,,,\n$table",
    'with empty rows'           => "\n" . $table =~ s/\n/\n\n,,,,,\n/gr,
    'with empty columns'        => $table =~ s/\n/,,\n/gr,
    'with a shouted header'     => $table =~ s/^(.*)/' ' . join ' , ', split ',', uc $1/er,
    'with the header again'     => $table =~ s/^(.*\n)(.*\n)/$1$2$1/r,
    'with a row again'          => $table =~ s/^(1.*\n)/$1$1/mr,
    'with American dates'       => $table =~ s{(\d{4})-0?(\d+)-0?(\d+)}{$2/$3/$1}gr,
    'with Japanese dates'       => $table =~ s{(\d{4})-0?(\d+)-0?(\d+)}{$1年$2月$3日}gr,
    'with wide digits'          => $table =~ s{(1\.85|1970-03-25)}{$1 =~ tr/0-9.-/０-９．－/r}ger,
    'with keys as floats'       => $table =~ s/^(\d)/$1.0/mgr,
    'with commas for thousands' => $table =~ s/1234.5/"1,234.5"/r,
    'with quoted decimal commas' => $table =~ s/(\d+)\.(\d+)/"$1,$2"/gr);
check_twins('people.csv', \@person, $people, resaved($table), map { $_ => in_utf8($tables{$_}) } keys %tables);
check_twins('people.csv', \@person, $people, 'from German Excel' => encode('cp1252', $german =~ s/\n/\r\n/gr));
check_twins('people.txt', \@person, $people,
    "as Excel's Unicode text" => encode('UTF-16LE', "\x{FEFF}" . $german =~ tr/;/\t/r =~ s/\n/\r\n/gr));
check_twins('-', \@person, $people, 'from a pipe' => in_utf8($table), 'from a pipe with gzip' => packed(in_utf8($table)));

my @documents = ('{"id": 1, "name": "Jürgen Groß", "tags": ["a"]}', '{"id": 2, "name": "Zoë"}');
my $array     = "[\n" . join(",\n", @documents) . "\n]\n";
my $lines     = join '', map { "$_\n" } @documents;
my $named = qq{/P/1 /class/P\n/P/1 id 1\n/P/1 name "Jürgen Groß"\n/P/1 tags "a"\n/P/2 /class/P\n/P/2 id 2\n/P/2 name "Zoë"\n};
check_twins('people.json',  \@person, $named, resaved($array));
check_twins('people.jsonl', \@person, $named, resaved($lines));
check_twins('-',            \@person, $named, 'JSON from a pipe' => in_utf8($array));
check_twins('people.json', [ @person, qw(--at data.people) ], $named, 'within others' => in_utf8(qq({"n": [1], "data": {"people": $array}})));

my $japanese = "id,名前\r\n1,山田太郎\r\n";
my $yamada   = qq{/P/1 /class/P\n/P/1 id 1\n/P/1 名前 "山田太郎"\n};

# Each is refused, and then read with the options that the message names.
for my $case (
    [ encode('cp932',  $japanese), qr/line 1: .*Japanese.*--encoding cp932/, [qw(--encoding cp932)], $yamada ],
    [ encode('euc-jp', $japanese), qr/line 1: .*--encoding/,                 [qw(--encoding euc-jp)], $yamada ],
    [ encode('cp932', "id,a\r\n1,東\r\n"), qr/line 2: .*--encoding/, [qw(--encoding cp932)], qr/a "東"/ ],
    [ encode('cp1251', "id,a\n1,Москва\n"), qr/line 2: .*--encoding/, [qw(--encoding cp1251)], qr/a "Москва"/ ],
    [ "id,a\n1,01/02/2024\n", qr{line 2: "01/02/2024".*--date-order}, [qw(--date-order dmy)], qr/a "2024-02-01"/ ],
    [ "id,a\n1,01/02/2024\n", qr/--date-order mdy/,                   [qw(--date-order mdy)], qr/a "2024-01-02"/ ],
    [ "id,a\n1,01/02/2024\n", qr/--text/,                             [qw(--text a)],         qr{a "01/02/2024"} ],
    [ "id;a\n1;1.234\n",      qr/line 2: "1.234".*--decimal/,         [qw(--decimal comma)],  qr/a 1234$/m ],
    [ "id;a\n1;1,234\n",      qr/line 2: "1,234".*--decimal/,         [qw(--decimal comma)],  qr/a 1\.234 / ],
    [ "1,5\n2,6\n",           qr/line 1: .*no header.*--columns/,     [ '--columns', 'id,a' ], qr{/P/1 a 5} ],
    [ "1,x\n2,y\n",           qr/line 1: .*no header.*--columns/,     [ '--columns', 'id,a' ], qr{/P/1 a "x"} ],
    [ "id:a\n1:5\n",          qr/--key names "id".*--separator/,      [qw(--separator :)],    qr{/P/1 a 5} ],
    [ "id,a,A\n1,5,6\n",      qr/repeats.*--columns.*--skip 1/, [ qw(--skip 1 --columns), 'id,a,b' ], qr/a 5.*b 6/s ],
    [ qq({"all": [{"id": 1}]}), qr/--at all/,                   [qw(--at all)],                       qr{/P/1 id 1} ])
{
    my ($bytes, $message, $options, $expected) = @$case;
    like(outcome('file', $bytes, @person), qr/^exit 2: .*$message/, "asks for @$options");
    (ref $expected ? \&like : \&is)->(outcome('file', $bytes, @person, @$options), $expected, 'and reads it then');
}

like(outcome('a.csv', "id,a\n1,12345678901234567890\n", @person), qr/a "12345678901234567890"/, 'long digits stay text');
like(outcome('a.csv', "id,a\n1,NA\n2,5\n", @person, qw(--null NA)), qr{\A(?!.*NA).*/P/2 a 5$}ms, '--null names no value');
like(outcome('a.csv', qq{id,a\r\n1,"x\r\n# y"\r\n}, @person), qr/a "x\\n# y"/, 'a cell can have lines');
like(outcome('a.xlsx', "PK\3\4\0\0", @person), qr/^exit 1: .*save it as CSV/, 'a workbook is told from text');
like(outcome('a.gz', substr(packed($table =~ tr/ -~\n//cdr), 0, 40), @person), qr/^exit 1: .*cut short/, 'and so is half a gzip file');
like(outcome('a.csv', "id\n1.0\n2.0\n", @person, qw(--text id)), qr{/P/1\.0 id "1\.0"}, '--text keeps a key as it is');

# What is loaded, but might mean something else, is told.
for my $case (
    [ "id,a\n1,x\n# 2,y\n3,z\n",          qr/line 3 .*comment/,             @person ],
    [ "# id,a\nx,y\nz,w\n",               qr/line 2 .*header.*--columns/ ],
    [ "id,a\nx,1\ny,2\nTotal,3\n",        qr/line 4 .*totals/,              @person ],
    [ "id,a\n1,5\n2,6\n3,7-\n",           qr/"a" is text.*"7-" in line 4/,  @person ],
    [ "id\n1.0\n",                        qr/read as integers.*--text/,     @person ],
    [ ":START_ID(P),:END_ID(Q)\n1,2\n",   qr/no type "Q".*--to/,            qw(--link p) ])
{
    my ($bytes, $message, @options) = @$case;
    empty_graph($node);
    my $run = triad('import', '-', @options, \$bytes);
    like("$run->{exit} $run->{err}", qr/^0 .*$message/s, "tells $message");
}

my $sent = "- time 10\n- time 10\n/U/1 /class/U\n/U/1 sent /U/2\n/U/1 sent /U/2\n/U/2 /class/U\n";
my @link = qw(--link sent --from U --to U);
check_twins('links.csv', \@link, $sent, 'by position' => "a,b,time\n1,2,10\n1,2,10\n", 'by name' => "time,to,from\n10,2,1\n10,2,1\n");
check_twins('links.csv', \@link, $sent, 'with ends as floats' => "a,b,time\n1,2.0,10\n1,2.0,10\n");
like(outcome('links.csv', "ann,bob\nbob,cy\n", @link), qr/^exit 2: .*line 2: .*no header.*--columns/, 'a first link is no header');
check_twins('links.txt', [ @link, '--columns', 'from,to,time' ], $sent,
    'with spaces' => "1 2 10\n1 2 10\n", 'as SNAP has them' => "# Directed graph\n# From\tTo\tTime\n1\t2\t10\n1\t2\t10\n");
check_twins('typed.csv', [], $sent, 'links of Neo4j' => ":START_ID(U),time:int,:END_ID(U),:TYPE\n1,10,2,sent\n1,10,2,sent\n");
check_twins('typed.csv', [], qq{/P/a /class/Actor\n/P/a /class/P\n/P/a age 7\n/P/a code "12"\n/P/a id "a"\n/P/a tags "x"\n/P/a tags "y"\n},
    'nodes of Neo4j' => "id:ID(P),age:int,code:string,tags:string[],:LABEL,note:IGNORE\na,7,12,x;y,Actor,no\n");
check_twins('typed.csv', [], "/node/1 /class/city\n/node/1 size 7\n", 'nodes of Gremlin' => "~id,~label,size:int\n1,city,7\n");
check_twins('typed.csv', [], "- km 5\n/node/1 road /node/2\n", 'links of Gremlin' => "~id,~from,~to,~label,km:int\n9,1,2,road,5\n");
like(outcome('typed.csv', ":START_ID,:END_ID\n1,2\n"), qr/^exit 2: .*--link/, 'a link needs a name');

# Only the last record, which is in another batch, tells the truth.
my $padding = 'x' x 1000;
for my $case (
    [ 'late.csv',   "id,a,b\n", sub { "$_,$_,$padding\n" },                       "0,x,y\n",                  qr/^a +3001 +scalar .*read as text/m, @person ],
    [ 'late.jsonl', '',         sub { qq({"id": $_, "a": 1, "b": "$padding"}\n) }, qq({"id": 0, "a": [1, 2]}), qr/^a +3002 +collection/m, @person ],
    [ 'late.nt',    '',         sub { qq(</n/$_> <a> "$padding" .\n) },            qq(</n/1> <a> "y" .\n),     qr/^a +3001 +collection/m ])
{
    my ($name, $head, $record, $tail, $expected, @options) = @$case;
    local $ENV{PGOPTIONS} = '-c triad.infer=strict';
    empty_graph($node);
    my $run = triad('import', saved_file($name, join '', $head, (map { $record->() } 1 .. 3000), $tail), @options);
    like($run->{out} . $run->{err}, $expected, "$name is judged as a whole");
}

done_testing();
