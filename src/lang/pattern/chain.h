// A path as written, with its plain parentheses taken away.
#pragma once

#include <string>
#include <vector>

#include "lang/pattern/syntax.h"
#include "query/expr.h"

namespace triad::pattern {

struct Chain {
  // One node, for which any number of patterns may stand side by side.
  struct Junction {
    std::vector<syntax::Element> nodes{};
    Slot slot = kNoSlot;
  };

  // It has a relationship, or a group that is repeated or has alternatives.
  struct Hop {
    const syntax::Relationship* relationship = nullptr;
    const syntax::Group* group = nullptr;
    // Gets its link or its path.
    Slot slot = kNoSlot;

    bool IsOneLink() const { return relationship != nullptr && !relationship->repetition; }
    std::size_t begin() const {
      return relationship != nullptr ? relationship->begin : group->begin;
    }
  };

  // Errors point into `text`.
  Chain(const syntax::Path& path, std::string_view text);

  const syntax::Path* path;
  // hops[i] joins junctions[i] and junctions[i + 1].
  std::vector<Junction> junctions{1};
  std::vector<Hop> hops;
  // The names of the whole, and the conditions from within the parentheses.
  std::vector<std::string> names;
  std::vector<const syntax::Expr*> conditions;

 private:
  void Append(const syntax::Path& part, bool is_whole, std::string_view text);
  void AppendGroup(const syntax::Group& group);
};

}  // namespace triad::pattern
