use strict;
use warnings;

use Skewed qw(skewed_graph);

return skewed_graph(1_000_000);
