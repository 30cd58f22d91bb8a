use strict;
use warnings;

use Skewed qw(skewed_graph);

return skewed_graph(10_000_000);
