// The reference evaluator's paths: every way to lay them on the graph is listed, and only then do
// conditions and selectors drop some.
#include <algorithm>

#include "unit/reference_evaluator.h"

namespace triad::reference {
namespace {

using Mode = syntax::Path::Mode;
using Direction = syntax::Relationship::Direction;

// A condition waits until all that it may read is bound.
struct Condition {
  const Expr* expr;
  // Set if `expr` is a map of properties that this element must have.
  Value element{};
  // The variables of the repetition in which it stands.
  Row locals{};
};

// One way to lay some of a MATCH.
struct Layout {
  Row row;
  std::vector<Condition> conditions{};
  // The elements of each path, and the one that is being laid.
  std::map<const syntax::Path*, List> paths{};
  List path{};
  // The relationships that stand outside every repetition, in paths that may not share them.
  List singles{};
  // Where each repetition ended and what it bound. With the paths, it tells layouts apart.
  List marks{};
};
using Layouts = std::vector<Layout>;

bool Has(const List& elements, const Value& element) {
  return std::ranges::any_of(elements,
                             [&](const Value& other) { return ValueEqual()(element, other); });
}

void AddVariables(const syntax::Path& path, Columns& variables);

Columns VariablesOf(const syntax::Element& element) {
  return element.variable.empty() ? Columns() : Columns{element.variable};
}

Columns VariablesOf(const syntax::Group& group) {
  Columns variables;
  for (const syntax::Path& alternative : group.alternatives) {
    AddVariables(alternative, variables);
  }
  return variables;
}

void AddVariables(const syntax::Path& path, Columns& variables) {
  if (!path.variable.empty()) {
    variables.insert(path.variable);
  }
  for (const auto& part : path.parts) {
    variables.merge(std::visit([](const auto& which) { return VariablesOf(which); }, part));
  }
}

class PathMatcher {
 public:
  PathMatcher(Evaluator& evaluator, const syntax::Match& match)
      : evaluator_(&evaluator), match_(&match) {}

  Rows Match(const Row& row) {
    Layouts layouts = {{row}};
    for (const syntax::Path& path : match_->paths) {
      if (!path.selector) {
        layouts = LayWhole(path, layouts);
      }
    }
    for (const syntax::Path& path : match_->paths) {
      if (path.selector) {
        layouts = Select(path, *path.selector, layouts);
      }
    }
    Settle(layouts);
    Rows rows;
    for (Layout& layout : layouts) {
      const auto shares = [&](const syntax::Path& path) { return SharesWithEarlier(path, layout); };
      if (std::ranges::none_of(match_->paths, shares)) {
        rows.push_back(std::move(layout.row));
      }
    }
    return rows;
  }

 private:
  Mode ModeOf(const syntax::Path& path) const {
    const Mode unstated = match_->repeatable ? Mode::kWalk : Mode::kTrail;
    return path.mode == Mode::kUnstated ? unstated : path.mode;
  }

  bool MayShare(const syntax::Path& path) const {
    return match_->repeatable || ModeOf(path) == Mode::kWalk;
  }

  static bool ShareLink(const List& a, const List& b) {
    return std::ranges::any_of(
        a, [&](const Value& element) { return element.Is(Kind::kLink) && Has(b, element); });
  }

  bool SharesWithEarlier(const syntax::Path& path, const Layout& layout) const {
    return !MayShare(path) && std::ranges::any_of(layout.paths, [&](const auto& other) {
      return other.first < &path && !MayShare(*other.first) &&
             ShareLink(other.second, layout.paths.at(&path));
    });
  }

  bool MayExtend(const List& path, const Value& link, const Value& node) const {
    const bool is_closed = path.size() > 1 && ValueEqual()(path.front(), path.back());
    switch (ModeOf(*path_)) {
      case Mode::kWalk: return true;
      case Mode::kAcyclic: return !Has(path, node);
      case Mode::kSimple:
        return !is_closed && (!Has(path, node) || ValueEqual()(path.front(), node)) &&
               (match_->repeatable || !Has(path, link));
      default: return !Has(path, link);
    }
  }

  bool Bind(const syntax::Element& pattern, const Value& element, Layout& layout) const {
    if (pattern.labels && !evaluator_->HasLabels(element, *pattern.labels)) {
      return false;
    }
    if (pattern.properties) {
      layout.conditions.push_back({&*pattern.properties, element});
    }
    if (pattern.where) {
      layout.conditions.push_back({&*pattern.where});
    }
    return pattern.variable.empty() ||
           ValueEqual()(layout.row.try_emplace(pattern.variable, element).first->second, element);
  }

  Layouts Lay(const syntax::Node& node, Layout layout) const {
    const Value last = layout.path.back();
    return Bind(node, last, layout) ? Layouts{std::move(layout)} : Layouts();
  }

  Layouts LayOnce(const syntax::Relationship& relationship, const Layout& layout) {
    Layouts longer;
    for (const Edge& edge : evaluator_->graph().edges) {
      const Direction direction = edge.is_undirected ? Direction::kEither : relationship.direction;
      const bool goes_forward =
          direction != Direction::kLeft && ValueEqual()(edge.from, layout.path.back());
      const bool goes_back =
          direction != Direction::kRight && ValueEqual()(edge.to, layout.path.back());
      const Value& next = goes_forward ? edge.to : edge.from;
      if ((goes_forward || goes_back) && MayExtend(layout.path, edge.self, next)) {
        evaluator_->Step();
        Layout extended = layout;
        extended.path.insert(extended.path.end(), {edge.self, next});
        if (Bind(relationship, edge.self, extended)) {
          longer.push_back(std::move(extended));
        }
      }
    }
    return longer;
  }

  Layouts LayOnce(const syntax::Group& group, const Layout& layout) {
    Layouts all;
    for (const syntax::Path& alternative : group.alternatives) {
      for (Layout& longer : LayParts(alternative, layout)) {
        all.push_back(std::move(longer));
      }
    }
    return all;
  }

  Layouts Lay(const syntax::Relationship& relationship, const Layout& layout) {
    if (relationship.repetition) {
      return Repeat(relationship, *relationship.repetition, layout);
    }
    Layouts longer = LayOnce(relationship, layout);
    for (Layout& one : longer) {
      if (!MayShare(*path_) && !path_->selector && !is_enclosed_) {
        one.singles.push_back(one.path[one.path.size() - 2]);
      }
    }
    return longer;
  }

  Layouts Lay(const syntax::Group& group, const Layout& layout) {
    const bool was_enclosed = is_enclosed_;
    is_enclosed_ = was_enclosed || group.repetition || group.alternatives.size() > 1;
    Layouts longer =
        group.repetition ? Repeat(group, *group.repetition, layout) : LayOnce(group, layout);
    is_enclosed_ = was_enclosed;
    for (Layout& one : longer) {
      for (const std::string& variable : VariablesOf(group)) {
        one.row.try_emplace(variable);
      }
      one.marks.push_back(Value::Integer(std::ssize(one.path)));
    }
    return longer;
  }

  template <typename Part>
  Layouts Repeat(const Part& part, const syntax::Repetition& repetition, Layout start) {
    const Columns variables = VariablesOf(part);
    for (const std::string& variable : variables) {
      start.row[variable] = Value(List());
    }
    const bool is_endless = !repetition.most && ModeOf(*path_) == Mode::kWalk;
    Layouts all;
    Layouts current = {std::move(start)};
    for (std::uint32_t times = 0; !current.empty(); ++times) {
      Layouts next;
      for (Layout& layout : current) {
        if (times != repetition.most && !(is_endless && layout.path.size() / 2 >= kLongestWalk)) {
          Layout fresh = layout;
          std::erase_if(fresh.row, [&](const auto& v) { return variables.contains(v.first); });
          for (Layout& longer : LayOnce(part, fresh)) {
            EndRepetition(variables, layout, longer);
            next.push_back(std::move(longer));
          }
        }
        if (times >= repetition.fewest) {
          layout.marks.emplace_back();
          all.push_back(std::move(layout));
        }
      }
      current = std::move(next);
    }
    return all;
  }

  // Moves the elements that the repetition bound to the ends of the lists from before it.
  static void EndRepetition(const Columns& variables, const Layout& before, Layout& after) {
    Row locals;
    for (const std::string& variable : variables) {
      List items = before.row.at(variable).list();
      locals[variable] = after.row[variable];
      if (!locals[variable].IsNull()) {
        items.push_back(locals[variable]);
      }
      after.row[variable] = Value(std::move(items));
    }
    for (Condition& condition : std::span(after.conditions).subspan(before.conditions.size())) {
      condition.locals = locals;
    }
    after.marks.push_back(Value::Integer(std::ssize(after.path)));
    after.marks.push_back(ValuesOf(locals, variables));
  }

  Layouts LayParts(const syntax::Path& path, Layout start) {
    if (path.where) {
      start.conditions.push_back({&*path.where});
    }
    Layouts layouts = {std::move(start)};
    for (const auto& part : path.parts) {
      for (Layout& layout : std::exchange(layouts, {})) {
        for (Layout& longer :
             std::visit([&](const auto& which) { return Lay(which, std::move(layout)); }, part)) {
          layouts.push_back(std::move(longer));
        }
      }
    }
    return layouts;
  }

  Layouts LayWhole(const syntax::Path& path, const Layouts& layouts) {
    path_ = &path;
    Layouts all;
    for (Layout start : layouts) {
      for (const Element& node : evaluator_->graph().nodes) {
        evaluator_->Step();
        start.path = {node.self};
        for (Layout& layout : LayParts(path, start)) {
          layout.paths[&path] = layout.path;
          layout.marks.push_back(Value::Path(layout.path));
          if (!path.variable.empty()) {
            layout.row[path.variable] = Value::Path(layout.path);
          }
          all.push_back(std::move(layout));
        }
      }
    }
    return all;
  }

  bool Holds(const Condition& condition, const Row& outer) const {
    Row row = condition.locals;
    row.insert(outer.begin(), outer.end());
    if (condition.element.IsNull()) {
      return evaluator_->Holds(*condition.expr, row);
    }
    return std::ranges::all_of(condition.expr->args, [&](const Expr& entry) {
      return Test(evaluator_->Property(condition.element, entry.name), Comparison::kEqual,
                  evaluator_->Evaluate(entry.args[0], row)) == true;
    });
  }

  // Applies the conditions, and keeps one of the layouts that differ only in their alternatives.
  void Settle(Layouts& layouts) const {
    std::set<Value, ValueLess> seen;
    std::erase_if(layouts, [&](Layout& layout) {
      const auto holds = [&](const Condition& condition) { return Holds(condition, layout.row); };
      List identity = layout.marks;
      for (const auto& [name, value] : layout.row) {
        identity.push_back(value);
      }
      return !std::ranges::all_of(std::exchange(layout.conditions, {}), holds) ||
             !seen.emplace(std::move(identity)).second;
    });
  }

  Layouts Select(const syntax::Path& path, const syntax::Selector& selector,
                 const Layouts& layouts) {
    Layouts chosen;
    for (Layout start : layouts) {
      const std::vector<Condition> of_other_paths = std::exchange(start.conditions, {});
      if (selector.is_function && match_->where) {
        start.conditions.push_back({&*match_->where});
      }
      Layouts candidates = LayWhole(path, {start});
      std::erase_if(candidates, [&](const Layout& layout) {
        return SharesWithEarlier(path, layout) ||
               (!MayShare(path) && ShareLink(layout.path, layout.singles));
      });
      Settle(candidates);
      std::ranges::stable_sort(candidates, {}, [](const Layout& one) { return one.path.size(); });
      std::map<std::pair<Number, Number>, std::vector<std::size_t>> lengths_by_ends;
      for (Layout& layout : candidates) {
        auto& lengths =
            lengths_by_ends[{layout.path.front().element(), layout.path.back().element()}];
        if (selector.keeps == syntax::Selector::Keeps::kShortestPaths || lengths.empty() ||
            lengths.back() != layout.path.size()) {
          lengths.push_back(layout.path.size());
        }
        if (lengths.size() <= selector.count) {
          layout.conditions = of_other_paths;
          chosen.push_back(std::move(layout));
        }
      }
    }
    return chosen;
  }

  Evaluator* evaluator_;
  const syntax::Match* match_;
  // The whole path that is being laid, and whether a repetition or alternatives are open in it.
  const syntax::Path* path_ = nullptr;
  bool is_enclosed_ = false;
};

}  // namespace

Table MatchPaths(Evaluator& evaluator, const syntax::Match& match, const Table& input) {
  Table output{input.columns};
  for (const syntax::Path& path : match.paths) {
    AddVariables(path, output.columns);
  }
  for (const Row& row : input.rows) {
    for (Row& result : PathMatcher(evaluator, match).Match(row)) {
      output.rows.push_back(std::move(result));
    }
  }
  return output;
}

}  // namespace triad::reference
