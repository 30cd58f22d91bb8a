# The search beside indexed SQL and the peers. WORKLOADS="lsqb skewed_1m" picks some of bench/search.
use strict;
use warnings;

use File::Basename;
use List::Util qw(min);
use Search qw(measure print_table geometric_mean);

my $heavy_from = 100;
STDOUT->autoflush;

my %ratios;
for my $name (split ' ', $ENV{WORKLOADS} // join ' ', map { basename($_, '.pl') } glob 'bench/search/*.pl') {
    print "\n$name\n";
    my $workload = do "./bench/search/$name.pl";
    die $@ if $@;
    next if !$workload;
    my @queries = measure($workload);
    print_table(@queries);
    $workload->{more}->() if $workload->{more};
    for my $query (grep { $_->{in_sql} > $heavy_from && $_->{fastest_peer} } @queries) {
        push @{ $ratios{ $query->{family} // $query->{name} } }, $query->{fastest_peer} / $query->{warm};
    }
}

printf "\n%d heavy queries, where a family counts once, against their fastest peers: geometric mean %.1f, worst %.2f\n",
  scalar keys %ratios, geometric_mean(map { geometric_mean(@$_) } values %ratios), min(map { @$_ } values %ratios)
  if %ratios;
