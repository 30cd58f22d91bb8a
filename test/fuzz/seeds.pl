# Writes the first inputs of each target to a folder of its name: the queries and the documents of
# the regression tests, and a few tables.
use strict;
use warnings;

use File::Path qw(make_path);

my ($folder) = @ARGV;
my %target_of = (
    (map { $_ => 'pattern' } qw(match match_rows explain parse subgraph dot)),
    (map { $_ => 'tree' } qw(read read_page write)),
    (map { $_ => 'document' } qw(add replace remove)),
    odata => 'odata');
my %seeds = (
    csv => [
        qq(id,name,born,score\r\n1,"Doe, ""J""",1990-02-03,1.5\r\n2,Ann,2001-12-31T10:00:00Z,2e3\r\n),
        qq(\xEF\xBB\xBFsep=;\nName;Preis;Datum\nK\xC3\xA4se;1.234,50;03.02.2024 10:00\n),
        qq(# links\n:START_ID(A)\t:END_ID(B)\t:TYPE\tsince:int[]\n1\t2\tknows\t1;2\n),
        qq(~id|~label|open:Bool\n\x93\x8C\x8B\x9E|City|TRUE\n),
        qq(\xFF\xFEa\0,\0b\0\n\0001\0,\0\xE4\0\n\0)
    ]);

for my $path (glob 'sql/*.sql') {
    open my $file, '<:raw', $path or die "cannot read $path";
    my $script = do { local $/ = undef; <$file> };
    close $file;
    while ($script =~ /\b(\w+)\(\s*(?:'((?:[^']|'')*)'|\$\$(.*?)\$\$)/sg) {
        my ($function, $quoted, $plain) = ($1, $2, $3);
        push @{ $seeds{ $target_of{$function} } }, $plain // $quoted =~ s/''/'/gr if $target_of{$function};
    }
}

for my $target (keys %seeds) {
    make_path("$folder/$target");
    while (my ($number, $seed) = each @{ $seeds{$target} }) {
        open my $file, '>:raw', "$folder/$target/seed_$number" or die "cannot write to $folder";
        print {$file} $seed;
        close $file or die "cannot write to $folder";
    }
}
