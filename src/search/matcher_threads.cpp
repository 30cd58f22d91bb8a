// Does the rest of a loop in blocks once it has proved long, and then in threads. Each has a
// matcher of its own. One that runs out of work is given half of what is left of another's
// outermost loop, at whatever depth that is.

#include <algorithm>

#include "graph/interrupt.h"
#include "search/block_search.h"
#include "search/crew.h"
#include "search/executor.h"
#include "search/matcher.h"

namespace triad {
namespace {

constexpr std::size_t kWordsPerDelivery = 8192;

// The arms that the search for the unbound variables may follow.
template <typename Visit>
void ForEachArm(plan::Plan& plan, plan::Mask unbound, const Visit& visit) {
  for (plan::Link& link : plan.links()) {
    for (plan::Arm* arm : {&link.forward, &link.backward}) {
      // Nothing but this link leads to a leaf, so it is never bound first.
      const bool is_from_leaf = (arm->from->bit & unbound) != 0 && arm->from->arms.size() == 1 &&
                                arm->from->arms[0] == arm;
      if ((arm->to->bit & unbound) != 0 && !is_from_leaf) {
        visit(*arm);
      }
    }
  }
}

}  // namespace

Matcher::Matcher(const Matcher& host, Crew& crew)
    : executor_(nullptr),
      crew_(&crew),
      goal_(host.goal_),
      constraints_(host.constraints_),
      plan_(goal_, *constraints_, host.executor_->topology()),
      bounds_(host.bounds_),
      chooser_(nullptr, bounds_, host.executor_->topology().options()),
      is_eager_(host.is_eager_) {}

// Returns whether all that the rest of the loop reads is now in memory.
bool Matcher::LoadAllFor(const Loop& loop, std::size_t budget) {
  const plan::Choice& choice = *loop.pick.choice;
  const plan::Mask unbound = choice.rest | choice.variable->bit;
  std::vector<plan::Arm*> arms;
  ForEachArm(plan_, choice.rest, [&](plan::Arm& arm) { arms.push_back(&arm); });
  std::ranges::transform(choice.closings, std::back_inserter(arms), &plan::Closing::arm);
  std::ranges::transform(choice.link_tests, std::back_inserter(arms), &plan::LinkTest::arm);
  std::ranges::copy_if(choice.variable->arms, std::back_inserter(arms),
                       [&](const plan::Arm* arm) { return (arm->to->bit & choice.rest) != 0; });
  std::size_t price = 0;
  for (const plan::Arm* arm : arms) {
    price += arm->relation->PriceOfLoad();
  }
  if (price > budget) {
    return false;
  }
  for (const plan::Variable& variable : plan_.variables()) {
    if ((variable.bit & unbound) != 0 && !std::ranges::all_of(variable.types, [&](Instances* type) {
          return type->Load(budget) != nullptr;
        })) {
      return false;
    }
  }
  return std::ranges::all_of(arms, [&](plan::Arm* arm) {
    const bool is_loaded = arm->relation->Load();
    chooser_.SortLinks(*arm);
    return is_loaded;
  });
}

// The result of the rest of the loop, if threads have done it.
std::optional<Weight> Matcher::Hasten(Loop& loop) {
  // Setting up blocks, and starting a thread, take about as long as so many steps.
  constexpr std::size_t kLeastForBlocks = 500;
  constexpr std::size_t kLeastForThreads = 20'000;
  // What is expected may not come, so a load must also be near the work that has been done.
  constexpr std::size_t kTrust = 16;
  const std::size_t done = work_ - loop.work_then;
  const std::size_t least = loop.block_size == 0 ? kLeastForBlocks : kLeastForThreads / 4;
  if (effort_ != kNoLimit || done < (is_eager_ ? 1 : least)) {
    return std::nullopt;
  }
  const std::size_t tried =
      std::max<std::size_t>(loop.next - std::exchange(loop.next_then, loop.next), 1);
  const std::size_t expected = is_eager_ ? kNoLimit : done * (loop.end - loop.next) / tried;
  loop.work_then = work_;
  const plan::Choice& choice = *loop.pick.choice;
  const plan::Mask own = choice.variable->bit;
  const bool suits_blocks = SuitsBlocks(loop);
  const bool suits_threads = executor_->topology().options().threads > 1 &&
                             expected >= 2 * kLeastForThreads &&
                             (is_eager_ || work_ >= kLeastForThreads / 4);
  if (!(suits_threads || (suits_blocks && loop.block_size == 0 && expected >= 2 * least)) ||
      plan_.links().empty() || choice.variable->is_optional ||
      !plan_.NeedsOnlyWords(choice.rest | own, loop.trail.variables | own, bounds_) ||
      !LoadAllFor(loop, is_eager_ ? kNoLimit : std::min(expected, kTrust * work_))) {
    return std::nullopt;
  }
  loop.block_size = std::max<std::size_t>(loop.block_size, suits_blocks ? 1 : 0);
  return suits_threads ? RunInThreads(loop) : std::nullopt;
}

bool Matcher::SuitsBlocks(const Loop& loop) {
  constexpr std::size_t kFewestCandidates = 8;
  constexpr std::size_t kLeastMemory = std::size_t{16} << 20;
  const plan::Choice& choice = *loop.pick.choice;
  const auto is_known = [&](const plan::Variable& variable) {
    return (variable.bit & (choice.rest | choice.variable->bit)) != 0 &&
           (variable.given || variable.same_as != nullptr);
  };
  return loop.end - loop.next >= (is_eager_ ? 2 : kFewestCandidates) && goal_.counts_rows &&
         !loop.pick.is_ranged && plan_.links().size() < block::kMostLinks &&
         MemoryLimit::Available() >= kLeastMemory &&
         std::ranges::none_of(plan_.variables(), is_known);
}

// Blocks grow until one takes so long that it would keep another thread waiting.
Weight Matcher::BindBlock(Loop& loop) {
  constexpr std::size_t kWorkPerBlock = 16'384;
  if (!blocks_) {
    blocks_ = std::make_unique<BlockSearch>(*this);
  }
  const std::size_t before = work_;
  const Weight total = blocks_->Run(loop, loop.block_size);
  loop.block_size = std::clamp<std::size_t>(loop.block_size * kWorkPerBlock / (work_ - before + 1),
                                            1, std::min(4 * loop.block_size, block::kRows));
  return total;
}

std::optional<Weight> Matcher::RunInThreads(Loop& loop) {
  Topology& topology = executor_->topology();
  // The crew must end before the matchers that it uses.
  std::vector<std::unique_ptr<Matcher>> owned;
  std::vector<Matcher*> helpers;
  bool has_started = false;
  {
    Crew crew;
    while (helpers.size() < topology.options().threads) {
      Matcher& helper = *helpers.emplace_back(owned.emplace_back(new Matcher(*this, crew)).get());
      for (std::size_t i = 0; i < plan_.links().size(); ++i) {
        helper.plan_.links()[i].forward.order = plan_.links()[i].forward.order;
        helper.plan_.links()[i].backward.order = plan_.links()[i].backward.order;
      }
    }
    has_started = crew.Start(helpers, TaskFor(loop, loop.next));
    if (has_started) {
      ++topology.counters().crews;
      crew.Await([&](const Crew::Rows& rows) { return EmitRows(rows); });
    }
  }
  Weight total = 0;
  for (Matcher* helper : helpers) {
    total = CheckedAdd(total, helper->total_);
    tried_ += helper->tried_;
    for (std::size_t i = 0; i < plan_.variables().size(); ++i) {
      const plan::Variable& theirs = helper->plan_.variables()[i];
      plan_.variables()[i].tried += theirs.tried;
      plan_.variables()[i].kept += theirs.kept;
      plan_.variables()[i].counted += theirs.counted;
    }
  }
  return has_started ? std::optional(total) : std::nullopt;
}

// The candidates of the loop from `first` on. Their list outlives the crew, since it is either
// loaded or belongs to the host, which waits.
Crew::Task Matcher::TaskFor(const Loop& loop, std::size_t first) {
  std::vector<std::pair<NodeIndex, std::uint32_t>> nodes;
  for (const plan::Variable& variable : plan_.variables()) {
    nodes.emplace_back(variable.node, variable.depth);
  }
  std::vector<Number> triples;
  std::ranges::transform(plan_.links(), std::back_inserter(triples), &plan::Link::triple);
  const plan::State& state = *loop.pick.choice->state;
  return [nodes, triples, first, end = loop.end, weight = loop.weight, trail = loop.trail,
          pick = loop.pick, unbound = state.unbound, silent = state.silent,
          choice = loop.pick.choice - state.choices.data()](Matcher& matcher) mutable {
    for (std::size_t i = 0; i < nodes.size(); ++i) {
      std::tie(matcher.plan_.variables()[i].node, matcher.plan_.variables()[i].depth) = nodes[i];
    }
    for (std::size_t i = 0; i < triples.size(); ++i) {
      matcher.plan_.links()[i].triple = triples[i];
    }
    matcher.NoteTerms(trail.terms);
    pick.choice = &matcher.plan_.StateFor(unbound, silent).choices.begin()[choice];
    for (const plan::Closing& closing : pick.choice->closings) {
      closing.arm->LookInMemory();
    }
    // The host may have had its list from a probe, which orders parallel links in its own way.
    if (pick.lead &&
        pick.nodes.data() != pick.choice->closings[*pick.lead].arm->list.nodes.data()) {
      pick.lead.reset();
    }
    trail.products = 0;
    const Weight total = matcher.BindEach(pick, first, end, weight, trail);
    matcher.total_ = CheckedAdd(matcher.total_, total);
    if (!matcher.undelivered_.empty()) {
      matcher.crew_->Deliver(std::exchange(matcher.undelivered_, {}));
    }
    if (total > 0 && !matcher.goal_.counts_rows) {
      matcher.crew_->Stop();
    }
  };
}

void Matcher::ShareWork(Loop& innermost) {
  // Less than this of the last variable is done sooner than it is handed over.
  constexpr std::size_t kFewestLast = 256;
  Loop* best = nullptr;
  for (Loop* loop = &innermost; loop != nullptr; loop = loop->outer) {
    const std::size_t fewest = loop->pick.choice->rest == 0 ? kFewestLast
                               : loop == &innermost         ? 2
                                                            : 1;
    best = loop->trail.products == 0 && loop->end - loop->next >= fewest ? loop : best;
  }
  if (best != nullptr) {
    const std::size_t middle = best->next + ((best->end - best->next) / 2);
    crew_->Share(TaskFor(*best, middle));
    best->end = middle;
  }
}

void Matcher::AddRow(Weight weight) {
  undelivered_.push_back(weight);
  for (const plan::Variable* variable : plan_.read_variables()) {
    undelivered_.push_back(NumberOf(variable->node));
  }
  for (const plan::Link* link : plan_.read_links()) {
    undelivered_.push_back(link->triple);
  }
  PassOnRows();
}

void Matcher::PassOnRows() {
  if (crew_ == nullptr) {
    EmitRows(std::exchange(undelivered_, {}));
  } else if (undelivered_.size() >= kWordsPerDelivery) {
    crew_->Deliver(std::exchange(undelivered_, {}));
  }
}

bool Matcher::EmitRows(std::span<const std::int64_t> words) {
  for (auto word = words.begin(); word != words.end() && !stopped_;) {
    CheckCancel();
    const Weight weight = *word++;
    for (const plan::Variable* variable : plan_.read_variables()) {
      (*executor_)[variable->slot] = Value::Node(*word++);
    }
    for (const plan::Link* link : plan_.read_links()) {
      (*executor_)[link->slot] = Value::Link(*word++);
    }
    stopped_ = !(*sink_)(weight);
  }
  return !stopped_;
}

}  // namespace triad
