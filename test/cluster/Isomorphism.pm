# Compares two N-Triples documents as RDF graphs, without any code of triad's.
package Isomorphism;

use strict;
use warnings;

use Digest::MD5 qw(md5_hex);
use Encode qw(decode encode);
use Exporter 'import';
use List::Util qw(any uniq);

our @EXPORT_OK = qw(are_isomorphic);

my %escapes = (t => "\t", b => "\b", n => "\n", r => "\r", f => "\f");
my $term    = qr/<[^>]*>|_:\S*[^\s.]|"(?:[^"\\]|\\.)*"(?:@[-\w]+|\^\^<[^>]*>)?/;

# One spelling for each term. RDF ignores the case of a language, and a plain literal is a string.
sub canonical {
    my ($text) = @_;
    $text =~ s/"(@[-\w]+)\z/"\L$1/;
    $text =~ s/"\^\^<http:\/\/www.w3.org\/2001\/XMLSchema#string>\z/"/;
    $text =~ s/\\(?:u(\w{4})|U(\w{8})|(.))/defined $3 ? $escapes{$3} \/\/ $3 : chr hex($1 \/\/ $2)/ge;
    return $text =~ /^_:/ ? $text : unpack 'H*', encode('utf8', $text);
}

sub triples_of {
    my ($bytes) = @_;
    my @lines = grep { !/^\s*(#|$)/ } split /[\r\n]/, decode('utf8', $bytes);
    return [
        map { [split] } uniq map {
            my @terms = /^\s*($term)\s*($term)\s*($term)\s*\./ or die "this is not N-Triples: $_";
            join ' ', map { canonical($_) } @terms
        } @lines ];
}

# Gives each blank node a colour that stands for its surroundings, starting from the colours given.
sub refined {
    my ($triples, %colours) = @_;
    for (keys %colours) {
        my %around;
        for my $triple (@$triples) {
            my $seen = join ' ', map { $colours{$_} // $_ } @$triple;
            push @{ $around{ $triple->[$_] } }, "$_ $seen" for grep { exists $colours{ $triple->[$_] } } 0, 2;
        }
        %colours = map { $_ => md5_hex($colours{$_}, sort @{ $around{$_} }) } keys %around;
    }
    return \%colours;
}

# Where blank nodes look alike, it tries each partner for one of them.
sub can_be_matched {
    my ($graphs, @given) = @_;
    my @colours = map { refined($graphs->[$_], %{ $given[$_] }) } 0, 1;
    my @texts   = map {
        my $own = $colours[$_];
        join "\n", sort map { join ' ', map { $own->{$_} // $_ } @$_ } @{ $graphs->[$_] }
    } 0, 1;
    return 0 if $texts[0] ne $texts[1];
    my %uses;
    my ($twin) = grep { $uses{ $colours[0]{$_} }++ } sort keys %{ $colours[0] };
    return 1 unless $twin;
    return any { can_be_matched($graphs, { %{ $colours[0] }, $twin => 'picked' }, { %{ $colours[1] }, $_ => 'picked' }) }
      grep { $colours[1]{$_} eq $colours[0]{$twin} } keys %{ $colours[1] };
}

sub are_isomorphic {
    my @documents = @_;
    my @graphs    = map { triples_of($_) } @documents;
    return can_be_matched(\@graphs, map { +{ map { $_ => 'blank' } grep { /^_:/ } map { @$_ } @$_ } } @graphs);
}

1;
