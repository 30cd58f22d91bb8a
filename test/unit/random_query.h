// Random patterns over the graphs of reference_graph.h. Each is valid, raises no error, and has one
// right answer: whatever depends on an order or on a choice among equals stays out of it.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "unit/dice.h"

namespace triad::reference {

class RandomQuery {
 public:
  explicit RandomQuery(Dice& dice) : dice_(&dice) { text_ = Query({}, Columns(), 2); }

  const std::string& text() const { return text_; }
  // Whether the order of its rows is determined.
  bool is_ordered() const { return is_ordered_; }

 private:
  // Each is its letter in a form: see Expand.
  enum class Type : char {
    kNode = 'n',
    kLink = 'r',
    kPath = 'p',
    kNumber = 'N',
    kMixed = 'M',
    kNodes = 'S',
    kLinks = 'R',
    kNumbers = 'L',
  };

  struct Variable {
    std::string name;
    Type type;
  };
  using Scope = std::vector<Variable>;

  // What the paths of one MATCH have in common.
  struct MatchState {
    // What a condition within a path may read, and what a node or a relationship may name again.
    Scope readable;
    Scope nameable;
    // The new variables, and those of them that depend on a choice among equal paths.
    Scope bound{};
    Scope undetermined{};
    // Items that are determined all the same.
    std::vector<std::pair<std::string, Type>> determined{};
    std::vector<std::string> conditions{};
    bool is_repeatable = false;
    bool may_choose = false;
    int depth = 0;
  };

  // random_expressions.cpp
  std::string Expand(std::string_view form, Scope scope, int depth, Variable subject = {});
  std::string OneOf(const std::vector<std::string_view>& forms, const Scope& scope, int depth,
                    const Variable& subject = {});
  std::string Expression(char kind, const Scope& scope, int depth);
  std::string Expression(Type type, const Scope& scope, int depth) {
    return Expression(static_cast<char>(type), scope, depth);
  }
  std::string ConditionOn(const Variable& subject, const Scope& scope, int depth);
  std::string Aggregate(Type type, const Scope& scope, const std::string& per);
  static Scope OfType(const Scope& scope, Type type);
  const Variable& Recent(const Scope& scope);
  Variable Fresh(Type type);

  // random_paths.cpp
  std::string Match(Scope& scope, int depth, bool may_choose, const Scope& shared = {});
  std::string WholePath(MatchState& match, bool is_last);
  std::string Legs(MatchState& match, Scope& own, bool is_plain, bool is_bounded);
  std::string End(MatchState& match, bool prefers_bound);
  std::string Group(const Scope& readable, Scope& own, int depth, const std::string& repetition);
  std::string Filler(const Variable& variable, const Scope& readable, int depth,
                     const std::string& stars = "");
  std::string Arrow(const std::string& filler);
  std::string ConditionOnPath(const Variable& path, const Scope& own, const Scope& readable,
                              bool is_followed);

  // random_query.cpp
  std::string Query(const Scope& outer, const Scope& columns, int depth);
  std::string Clauses(Scope& scope, int depth);
  std::string Clause(Scope& scope, int depth);
  std::string Projection(Scope& scope, const Scope& columns, int depth);
  std::string Return(const Scope& scope, int depth);
  std::string Call(Scope& scope, int depth);
  std::string Count(Scope& scope, int depth, Scope shared = {});
  std::string Let(Scope& scope, int depth);
  std::string Keep(const Scope& scope);
  std::string Per(const Scope& scope);
  std::string TotalOrder(const Scope& scope);
  Scope Columns();
  Type AnyType(const Scope& scope);

  Dice* dice_;
  int names_ = 0;
  bool is_ordered_ = false;
  std::string text_;
};

}  // namespace triad::reference
