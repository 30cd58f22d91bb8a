// Values of SQL types as the literals that keep their meaning.
#pragma once

#include "graph/literal.h"
#include "pg/server.h"

namespace triad::pg {

// The type is not a domain. One that has no counterpart gives its text.
Literal LiteralOfDatum(Datum value, Oid type);

// One for each element of the first dimension. An array within an array is a JSON value.
Vector<Literal> LiteralsInArray(Datum array, Oid element_type);

}  // namespace triad::pg
