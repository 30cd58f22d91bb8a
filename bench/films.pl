# Loads the Freebase films.
use strict;
use warnings;

use Bench qw(sql timed data_text copy_text time_of_plain_inserts report);

sql('CREATE TABLE file (content text);' . copy_text('file', data_text('freebase-films/30kmoviedata.nq.gz') // exit));
my ($load) = timed('', undef, "SELECT triad.load_rdf(content, 'nquads') FROM file");
report('load_rdf', $load, 'the same rows without triggers', time_of_plain_inserts());
printf "triad.triple and its indexes take %d bytes a triple\n",
  sql("SELECT pg_total_relation_size('triad.triple') / count(*) FROM triad.triple");
