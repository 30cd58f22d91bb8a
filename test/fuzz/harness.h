// What the targets for libFuzzer share. Any input may be refused with an Error. Whatever else is
// thrown is a finding, as are an internal error and a report of the sanitizers.
#pragma once

#include <string_view>

#include "graph/function_ref.h"
#include "unit/test_graph.h"

namespace triad::fuzz {

// Each target defines this. It gets only text that a server would pass on.
void Try(std::string_view text);

// Runs the work within limits on memory, stack and steps. Returns false if it was refused.
bool Accepts(FunctionRef<void()> work);

// Ends the run with a finding, unless the condition holds.
void Require(bool condition, std::string_view claim);

// A few films and people, with values of every kind.
void Fill(TestGraph& graph);
// The same, for targets that only read.
TestGraph& SharedGraph();

}  // namespace triad::fuzz
