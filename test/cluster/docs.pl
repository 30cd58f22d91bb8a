# Runs the examples of each page in order, in a database of its own. An "sql" block must print what
# the "text" block after it shows or, without one, raise no error. So must a "bash" block.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Test::More;
use TriadTest qw(start_node);

my $node = start_node();

sub tidy {
    my ($text) = @_;
    return $text =~ s/^psql:\S+ //mgr =~ s/ +$//mgr =~ s/^\n+|\s+\z//gr;
}

# What psql prints for a script, errors in their places.
sub run_script {
    my ($script) = @_;
    $node->safe_psql('postgres', 'DROP DATABASE IF EXISTS page; CREATE DATABASE page');
    $script = "CREATE EXTENSION triad;\n$script" unless $script =~ /^CREATE EXTENSION/m;
    IPC::Run::run([ 'psql', '-Xq', '-P', 'footer=off', '-d', $node->connstr('page'), '-f', '-' ],
        '<', \$script, '>&', \my $output);
    return $output;
}

# Has psql run these commands, on its database.
sub from_psql {
    my ($commands) = @_;
    my $folder = PostgreSQL::Test::Utils::tempdir();
    append_to_file("$folder/example", $commands);
    return "\\! cd $folder && PGHOST=@{[ $node->host ]} PGPORT=@{[ $node->port ]} PGDATABASE=page bash example\n";
}

for my $page ('README.md', glob 'docs/*.md') {
    my @examples;
    my $markdown = slurp_file($page);
    while ($markdown =~ /^```(sql|bash)\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?/msg) {
        push @examples, [ $1 eq 'sql' ? $2 : from_psql("$2"), $3 ];
    }
    my @outputs = split /^-- end\n/m, run_script(join '', map { "$_->[0]\\echo -- end\n" } @examples), -1;
    for my $example (@examples) {
        my ($sql, $shown) = @$example;
        my $output = shift @outputs;
        my $name   = "$page: " . ($sql =~ s/\n.*//sr);
        defined $shown ? is(tidy($output), tidy($shown), $name) : unlike($output, qr/ERROR/, $name);
    }
}

my $tour = run_script(slurp_file('demo/films.sql') . slurp_file('demo/tour.sql'));
like($tour, qr/Roy Batty.*"films": 3.*second value.*Peter Weir.*INSERT.*Mike Nichols/s, 'the demo shows its four steps');
is(scalar(() = $tour =~ /ERROR/g), 1, 'and fails only where it means to');

my $own = run_script(slurp_file('demo/films.sql') . slurp_file('demo/own_data.sql'));
like($own, qr/"links": 3.*second value.*4 \| t/s, 'the demo finds its way in a graph that it does not know');

done_testing();
