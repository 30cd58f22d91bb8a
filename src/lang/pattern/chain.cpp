#include "lang/pattern/chain.h"

#include <algorithm>

#include "graph/error.h"
#include "graph/interrupt.h"

namespace triad::pattern {
namespace {

// The variable with which all the alternatives begin or end, if there is one.
std::string CommonEnd(const syntax::Group& group, bool is_last) {
  const auto end_of = [&](const syntax::Path& path) {
    const auto* node =
        std::get_if<syntax::Node>(is_last ? &path.parts.back() : &path.parts.front());
    return node == nullptr ? "" : node->variable;
  };
  const std::string first = end_of(group.alternatives.front());
  const auto agrees = [&](const syntax::Path& path) { return end_of(path) == first; };
  return std::ranges::all_of(group.alternatives, agrees) ? first : "";
}

}  // namespace

Chain::Chain(const syntax::Path& path, std::string_view text) : path(&path) {
  Append(path, true, text);
}

void Chain::Append(const syntax::Path& part, bool is_whole, std::string_view text) {
  CheckStack();
  if (!part.variable.empty()) {
    if (!is_whole) {
      throw Error(sqlstate::kFeatureNotSupported,
                  "a variable for a part of a path is not supported")
          .At(text, part.begin);
    }
    names.push_back(part.variable);
  }
  if (part.where) {
    conditions.push_back(&*part.where);
  }
  for (const auto& piece : part.parts) {
    const auto* group = std::get_if<syntax::Group>(&piece);
    if (const auto* node = std::get_if<syntax::Node>(&piece)) {
      junctions.back().nodes.push_back(*node);
    } else if (group == nullptr) {
      hops.push_back({&std::get<syntax::Relationship>(piece)});
      junctions.emplace_back();
    } else if (group->alternatives.size() == 1 && !group->repetition) {
      Append(group->alternatives.front(), is_whole && part.parts.size() == 1, text);
    } else {
      AppendGroup(*group);
    }
  }
}

// What is known of the ends of alternatives is said of their junctions, where the search can use
// it.
void Chain::AppendGroup(const syntax::Group& group) {
  const auto name_junction = [&](bool is_last) {
    if (std::string name = group.repetition ? "" : CommonEnd(group, is_last); !name.empty()) {
      junctions.back().nodes.push_back({.variable = std::move(name), .begin = group.begin});
    }
  };
  name_junction(false);
  hops.push_back({nullptr, &group});
  junctions.emplace_back();
  name_junction(true);
}

}  // namespace triad::pattern
