#include "fuzz/harness.h"

#include <stdexcept>

#include "graph/interrupt.h"
#include "graph/text.h"

namespace triad::fuzz {
namespace {

// A valid query may run for days, so it is cancelled as a statement_timeout would.
constexpr int kMostSteps = 200'000;
constexpr std::size_t kMostBytes = 32 << 20;
constexpr std::uintptr_t kMostStack = 4 << 20;

constexpr std::sig_atomic_t kAlwaysPending = 1;
int steps_left = 0;
std::uintptr_t stack_base = 0;

std::uintptr_t StackPosition() {
  return reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
}

void CountStep() {
  if (--steps_left < 0) {
    throw Error(sqlstate::kProgramLimitExceeded, "too many steps");
  }
}

void BoundStack() {
  if (stack_base > StackPosition() + kMostStack) {
    throw Error(sqlstate::kStatementTooComplex, "stack depth limit exceeded");
  }
}

}  // namespace

bool Accepts(FunctionRef<void()> work) {
  steps_left = kMostSteps;
  stack_base = StackPosition();
  interrupt_hooks = {.pending = &kAlwaysPending, .service = CountStep, .check_stack = BoundStack};
  bool is_accepted = true;
  try {
    const MemoryLimit limit(kMostBytes);
    work();
  } catch (const Error& error) {
    const auto& [message, detail, hint] = error.report();
    Require(error.state() != sqlstate::kInternalError, message);
    Require(IsValidUtf8(message + detail + hint), "a message is valid text");
    is_accepted = false;
  }
  interrupt_hooks = {};
  return is_accepted;
}

void Require(bool condition, std::string_view claim) {
  if (!condition) {
    throw std::logic_error(std::string(claim));
  }
}

void Fill(TestGraph& graph) {
  graph.options().threads = 1;
  graph.Add(R"([
    {"@id": "/a", "@type": "Film", "name": "Alien", "year": 1979, "tags": ["space", 2.5, true],
     "director": [{"@id": "/b", "@type": "Person", "name": "Ridley", "knows": [{"@id": "/c"}]}],
     "role": [{"character": "Ripley", "actor": {"@id": "/c", "knows": [{"@id": "/b"}]}}]},
    {"@id": "/d", "@type": "Film", "name": "Été", "year": 1986, "director": [{"@id": "/c"}]}])");
  graph.Define({.property = "director", .reverse = "directed"});
  graph.Define({.property = "born", .cardinality = "scalar", .value_type = "/type/datetime"});
  graph.Add(R"({"@id": "/b", "born": "1937-11"})");
}

TestGraph& SharedGraph() {
  static TestGraph graph;
  if (graph.memory().triples().empty()) {
    Fill(graph);
  }
  return graph;
}

}  // namespace triad::fuzz

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  if (text.find('\0') != std::string_view::npos || !triad::IsValidUtf8(text)) {
    return -1;
  }
  triad::fuzz::Try(text);
  return 0;
}
