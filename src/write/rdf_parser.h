// Turtle, N-Triples and N-Quads, read by serd.
#pragma once

#include <cstdint>
#include <string_view>

#include "graph/function_ref.h"

namespace triad {

enum class RdfSyntax : std::uint8_t { kTurtle, kNTriples, kNQuads };

RdfSyntax RdfSyntaxNamed(std::string_view name);

struct RdfTerm {
  enum class Form : std::uint8_t {
    // Absolute if there is a base, and otherwise as it was written.
    kIri,
    kLabelledBlank,
    // A blank node written with brackets. Its text is unique only within one document.
    kAnonymous,
    kLiteral,
  };

  Form form = Form::kIri;
  std::string_view text{};
  std::string_view datatype{};
  std::string_view lang{};
};

struct RdfStatement {
  RdfTerm subject;
  RdfTerm predicate;
  RdfTerm object;
  bool names_graph = false;
  // The byte of the content up to which it was read.
  std::size_t offset = 0;
};

// `base` may be empty. An error, even one from `consume`, gives the line and column reached.
// `between` is called after each statement, and its errors are given no place.
void ParseRdf(std::string_view content, RdfSyntax syntax, std::string_view base,
              FunctionRef<void(const RdfStatement&)> consume, FunctionRef<void()> between);

}  // namespace triad
