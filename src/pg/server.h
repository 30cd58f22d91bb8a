// The way in for the server's headers. Every file of this directory includes it before any other of
// them, and includes those within extern "C".
//
// Where the engine and the server use one name (List, Relation, Query, Sort), the server's is
// written with a leading "::".
#pragma once

// These come first because port.h redefines names that they use.
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>

#include "graph/error.h"

extern "C" {
#include <postgres.h>

#include <fmgr.h>
}

#undef fprintf
#undef printf
#undef qsort
#undef snprintf
#undef sprintf
#undef strerror
#undef strerror_r
#undef vfprintf
#undef vprintf
#undef vsnprintf
#undef vsprintf
