// The syntax tree of an OData request. It knows nothing of the graph.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "graph/value.h"

namespace triad::odata::syntax {

// Bytes of the request as it was given, before percent-decoding.
struct Span {
  std::size_t begin = 0;
  std::size_t end = 0;
};

struct Segment {
  std::string name;
  Span span;
};

using Path = std::vector<Segment>;

struct Options;

struct Expr {
  // Each comment gives the meaning of `name`, and the arguments.
  enum class Form : std::uint8_t {
    kLiteral,
    kList,      // (items...)
    kPath,      // `path`
    kCount,     // of `path`, under `options`
    kAny,       // of `path`: the variable (condition), or neither
    kAll,       // of `path`: the variable (condition)
    kAnd,       // (conditions...)
    kOr,        // (conditions...)
    kNot,       // (condition)
    kOperator,  // eq, in, add and so on, or "-" (operands...)
    kCall,      // the function, in lower case (arguments...)
    kSearch,    // the word or phrase
  };

  Form form = Form::kLiteral;
  std::string name{};
  std::vector<Expr> args{};
  Value value{};
  Path path{};
  std::shared_ptr<const Options> options{};

  Span span{};
  int height = 0;
};

struct SortKey {
  Expr value;
  bool descending = false;
};

// One item of $select or $expand. The last segment of its path may be "*".
struct Item {
  enum class Form : std::uint8_t { kValues, kReferences, kCount };

  Path path;
  Form form = Form::kValues;
  std::shared_ptr<const Options> options{};
};

struct Options {
  std::optional<Expr> filter;
  std::optional<Expr> search;
  std::vector<SortKey> order;
  std::optional<std::int64_t> top;
  std::optional<std::int64_t> skip;
  std::optional<std::int64_t> levels;
  bool count = false;
  std::vector<Item> select;
  std::vector<Item> expand;
};

struct Request {
  // A type, "$all" or "$metadata".
  Segment set{};
  // One value, perhaps without a name, or several with names.
  std::vector<std::pair<Segment, Value>> key{};
  bool is_count = false;
  Options options{};
};

}  // namespace triad::odata::syntax
