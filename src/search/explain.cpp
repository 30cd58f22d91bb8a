#include "search/explain.h"

#include "graph/interrupt.h"
#include "query/describe.h"
#include "query/path.h"
#include "search/constraints.h"
#include "search/executor.h"
#include "search/path_finder.h"

namespace triad {
namespace {

class Explainer {
 public:
  Explainer(const Statement& statement, Executor& executor)
      : executor_(&executor),
        profile_(executor.profile()),
        words_(statement, executor.reader().catalog()) {}

  std::vector<std::string> Run(const Query& query) && {
    Add(query);
    std::string columns;
    for (const auto& [name, slot] : query.columns) {
      columns += (columns.empty() ? "" : ", ") +
                 (words_.Of(slot) == name ? name : words_.Of(slot) + " AS " + name);
    }
    Line("Return " + columns);
    if (profile_ != nullptr) {
      executor_->topology().ForEachUse(
          [&](const Cache::Name& name, const TopologyUse& use) { AddUse(name, use); });
    }
    if (const std::size_t crews = executor_->topology().counters().crews; crews > 0) {
      Line(fmt::format("Threads: {}, started {} times", executor_->topology().options().threads,
                       crews));
    }
    return std::move(lines_);
  }

 private:
  // Adds a line, and below it what `add_details` adds and the subqueries that the line names.
  void Line(const std::string& text, FunctionRef<void()> add_details) {
    CheckStack();
    lines_.push_back(std::string(2 * depth_, ' ') + text);
    ++depth_;
    for (const auto& subquery : words_.TakeSubqueries()) {
      Line(fmt::format("Subquery {}", subquery.first), [&] { Add(*subquery.second); });
    }
    add_details();
    --depth_;
  }

  void Line(const std::string& text) {
    Line(text, [] {});
  }

  void AddConditions(const Exprs& conditions) {
    for (const ExprPtr& condition : conditions) {
      Line("Condition: " + words_.Of(condition));
    }
  }

  void Add(const Query& query) {
    for (const Clause& clause : query.clauses) {
      const std::size_t heading = lines_.size();
      std::visit([&](const auto& typed) { Add(typed); }, clause);
      if (profile_ != nullptr) {
        const auto rows = profile_->rows.find(&clause);
        lines_[heading] += rows == profile_->rows.end()
                               ? "  (never run)"
                               : fmt::format("  (rows={:.0f})", rows->second);
      }
    }
  }

  void AddDerived(const clause::Match& match) {
    if (!executor_->topology().options().derives_constraints) {
      return;
    }
    const Constraints constraints(match.conditions, SlotsBoundBy(match));
    const auto derived = constraints.Derive();
    if (!derived) {
      Line("Derived: a contradiction");
      return;
    }
    for (const Constraints::Derived& bound : *derived) {
      Line("Derived: " + words_.Of(constraints.AsCondition(bound.difference)));
    }
  }

  void AddPattern(const clause::Match& match) {
    for (const LinkPattern& link : match.links) {
      Line("Link: " + words_.Of(link));
    }
    AddConditions(match.conditions);
    AddDerived(match);
    for (const Slot node : profile_ == nullptr ? std::vector<Slot>() : match.nodes) {
      if (const auto found = profile_->candidates.find(node); found != profile_->candidates.end()) {
        const auto [tried, kept, counted] = found->second;
        Line(fmt::format("Candidates for {}: tried={} kept={}{}", words_.Of(node), tried, kept,
                         counted == 0 ? "" : fmt::format(" counted={:.0f}", counted)));
      }
    }
  }

  void Add(const clause::Match& match) {
    Line(fmt::format("{}{}{}", match.optional ? "Optional match" : "Match",
                     match.nodes.empty() ? "" : " ", words_.OfAll(match.nodes)),
         [&] { AddPattern(match); });
  }

  void Add(const clause::Filter& filter) { Line("Filter " + words_.Of(filter.condition)); }
  void Add(const clause::Let& let) { Line("Let " + words_.OfAll(let.bindings)); }
  void Add(const clause::Unwind& unwind) {
    Line("Unwind " + words_.Of(unwind.list) + " AS " + words_.Of(unwind.item));
  }
  void Add(const clause::Distinct& distinct) { Line("Distinct " + words_.OfAll(distinct.slots)); }
  void Add(const clause::Sort& sort) { Line("Sort by " + words_.OfAll(sort.keys)); }

  void Add(const clause::Slice& slice) {
    std::string text = slice.skip ? "Skip " + words_.Of(slice.skip) : "";
    text += slice.limit ? (slice.skip ? ", limit " : "Limit ") + words_.Of(slice.limit) : "";
    Line(text);
  }

  void Add(const clause::Aggregate& aggregate) {
    const std::string items = words_.OfAll(aggregate.items);
    Line("Aggregate " + items +
         (aggregate.keys.empty() ? "" : " by " + words_.OfAll(aggregate.keys)));
  }

  void Add(const clause::Window& window) {
    const std::string item = words_.Of(window.item);
    Line(fmt::format("Aggregate {} PER ({}), keeping the rows", item, words_.OfAll(window.keys)));
  }

  void Add(const clause::Rank& rank) {
    Line(fmt::format("Keep {}{} {} ({}) by {} per ({})", rank.keeps_the_rest ? "all but " : "",
                     rank.highest_first ? "top" : "bottom", words_.Of(rank.count),
                     words_.OfAll(rank.candidate), words_.Of(rank.value),
                     words_.OfAll(rank.group)));
  }

  void AddEach(std::string_view title, std::span<const NestedQuery> queries) {
    for (std::size_t i = 0; i < queries.size(); ++i) {
      Line(fmt::format("{} {}", title, i + 1), [&] { Add(*queries[i].query); });
    }
  }

  void Add(const clause::Call& call) {
    if (call.queries.size() > 1) {
      Line("Union", [&] { AddEach("Part", call.queries); });
    } else {
      Line(call.optional ? "Optional call" : "Call", [&] { Add(*call.queries[0].query); });
    }
  }

  void Add(const clause::Branches& branches) {
    const std::string fewest = branches.fewest ? words_.Of(branches.fewest) : "0";
    Line(fmt::format("Count branches: {}{} {}", branches.negated ? "not " : "", fewest,
                     branches.most ? "to " + words_.Of(branches.most) : "or more"),
         [&] { AddEach("Branch", branches.branches); });
  }

  static std::string Range(std::uint32_t fewest, std::uint32_t most) {
    return fewest == most       ? std::to_string(most)
           : most == kUnbounded ? fmt::format("{} or more", fewest)
                                : fmt::format("{} to {}", fewest, most);
  }

  void AddPath(const PathPattern& path) {
    constexpr std::array kOver{"the nodes", "the inner nodes", "the links"};
    for (const Leg& leg : path.legs) {
      AddConditions(leg.junction_conditions);
      Line("Repetitions: " + Range(leg.fewest, leg.most), [&] {
        for (const Stride& stride : leg.strides) {
          leg.strides.size() == 1 ? AddPattern(stride.match)
                                  : Line("Alternative", [&] { AddPattern(stride.match); });
        }
      });
    }
    for (const Tally& tally : path.tallies) {
      Line(fmt::format(
          "Counted on the way: {} of {} as {} with {}", Range(tally.fewest, tally.most),
          tally.over == Tally::Over::kList ? words_.Of(tally.list)
                                           : kOver.at(static_cast<std::size_t>(tally.over)),
          words_.Of(tally.item), words_.Of(tally.condition)));
    }
    for (const ExprPtr& condition : path.conditions) {
      Line("Tested on each path: " + words_.Of(condition));
    }
    if (profile_ != nullptr) {
      Line(fmt::format("States expanded: {}", executor_->FinderOf(path).steps()));
    }
  }

  void Add(const clause::Traverse& traverse) {
    using enum PathPattern::Nodes;
    const PathPattern& path = *traverse.path;
    const char* mode = path.links_are_distinct ? "Trails" : "Walks";
    mode = path.nodes == kDistinct          ? "Acyclic paths"
           : path.nodes == kOnlyEndsMayMeet ? "Simple paths"
                                            : mode;
    std::string text =
        fmt::format("{} from {} to {}", mode, words_.Of(path.from), words_.Of(path.to));
    if (path.IsSelective()) {
      text += fmt::format(", shortest {}{}", std::min(path.most_paths, path.most_lengths),
                          path.most_paths == kUnbounded ? " with ties" : "");
    }
    Line(text, [&] { AddPath(path); });
  }

  void AddUse(const Cache::Name& name, const TopologyUse& use) {
    using enum TopologyUse::Source;
    if (use.probes == 0 && use.source == kIndex) {
      return;
    }
    Catalog& catalog = executor_->reader().catalog();
    std::string objects;
    for (const Number object : name.objects) {
      objects += objects.empty() ? "" : "|";
      objects += name.of == Cache::Name::kInstances ? catalog.TypeName(object)
                                                    : catalog.PropertyName(object);
    }
    std::string text = name.of == Cache::Name::kInstances ? "Type " + objects
                       : name.of == Cache::Name::kValues  ? "Values of " + objects
                                                          : "Links " + words_.OfSteps(name.steps);
    text += name.of == Cache::Name::kOrder ? " by " + objects : "";
    text += fmt::format(": probes={}", use.probes);
    Line(use.source == kIndex ? text
                              : fmt::format("{}, {} bytes={}", text,
                                            use.source == kLoad ? "loaded" : "cached", use.bytes));
  }

  Executor* executor_;
  const Profile* profile_;
  Describer words_;
  std::vector<std::string> lines_;
  std::size_t depth_ = 0;
};

}  // namespace

std::vector<std::string> Explain(const Statement& statement, Reader& reader, Topology& topology,
                                 bool run) {
  Executor executor(reader, topology, statement.slot_count);
  Profile profile;
  if (run) {
    executor.set_profile(profile);
    Execute(statement, executor, [](const List&, Weight) {});
  }
  return Explainer(statement, executor).Run(statement.query);
}

}  // namespace triad
