// Finds where a search that has no anchor should begin. The fewest candidates are a poor guide
// there, since they may be the hubs. So each beginning is followed down some random branches, and
// the work below it is estimated from their widths (Knuth, 1975).

#include <algorithm>
#include <random>

#include "graph/interrupt.h"
#include "search/executor.h"
#include "search/matcher.h"

namespace triad {

struct Matcher::Survey {
  // In steps that read memory in order.
  double work = 0;
  // How often each would be asked about a node.
  std::map<Relation*, double> relations;
  std::map<Instances*, double> types;
  // Seeded alike each time, so that a query on one graph always runs the same way.
  std::minstd_rand dice;
};

namespace {

// Below the first two variables, nodes come in no order.
double CostOfStepAt(std::size_t depth) { return depth == 0 ? 0.5 : depth == 1 ? 1 : 3; }

std::size_t AsCount(double estimate) { return static_cast<std::size_t>(std::min(estimate, 1e15)); }

}  // namespace

Pick Matcher::Reconsider(plan::State& state, const Pick& fewest) {
  constexpr double kWorthScouting = 10'000;
  // Estimates are rough, so another beginning must promise less than this part of the work.
  constexpr double kClearlyLess = 0.7;
  if (state.opening) {
    return *state.opening;
  }
  for (const plan::Arm* arm : fewest.choice->variable->arms) {
    arm->relation->Expect(fewest.size());
  }
  Pick best = fewest;
  Survey survey = Scout(best);
  const bool is_eager = executor_->topology().options().is_eager;
  for (plan::Choice& choice : state.choices) {
    if (&choice == fewest.choice || (survey.work < kWorthScouting && !is_eager)) {
      continue;
    }
    const Pick other = chooser_.Scan(choice, AsCount(survey.work));
    if (other.choice == nullptr) {
      continue;
    }
    if (Survey found = Scout(other); found.work < kClearlyLess * survey.work) {
      best = other;
      survey = std::move(found);
    }
  }
  // All of this work will be done, so what is going to pay for its load need not be probed first.
  for (const auto& [relation, probes] : survey.relations) {
    if (const std::size_t cost = AsCount(probes) * kProbeCost;
        cost >= kLeastSpentBeforeLoad && cost >= relation->PriceOfLoad()) {
      relation->Load();
    }
  }
  for (const auto& [type, probes] : survey.types) {
    if (const std::size_t cost = AsCount(probes) * kProbeCost; cost >= kLeastSpentBeforeLoad) {
      type->Load(std::min(cost, MemoryLimit::Available() / Adjacency::kPeakBytesPerLink));
    }
  }
  return state.opening.emplace(best);
}

Matcher::Survey Matcher::Scout(const Pick& opening) {
  constexpr std::size_t kMostBranches = 48;
  // Scouting is to stay a small part of a small search.
  constexpr std::size_t kCandidatesPerBranch = 4;
  Survey survey;
  const std::size_t size = opening.size();
  const std::size_t branches = std::min((size / kCandidatesPerBranch) + 1, kMostBranches);
  for (std::size_t i = 0; i < branches && size > 0; ++i) {
    ScoutCandidate(opening, ((2 * i) + 1) * size / (2 * branches),
                   static_cast<double>(size) / static_cast<double>(branches), {}, survey);
  }
  return survey;
}

// `rows` is how many partial matches this one stands for. Returns false if it certainly ends here.
bool Matcher::ScoutState(plan::State& state, double rows, Trail trail, Survey& survey) {
  constexpr double kListedPerStep = 16;
  const double cost = CostOfStepAt(trail.depth);
  if (state.boundary != nullptr && trail.depth >= 2) {
    survey.work += rows * cost;
    for (const Instances* type : state.boundary->types) {
      if (type->loaded() != nullptr) {
        rows = std::min(rows, static_cast<double>(type->loaded()->nodes().size()));
      }
    }
  }
  for (plan::State* factor : state.factors) {
    if (!ScoutState(*factor, rows, trail, survey)) {
      return false;
    }
  }
  if (state.choices.empty()) {
    return true;
  }
  for (const plan::Choice& choice : state.choices) {
    for (const plan::Closing& closing : choice.closings) {
      survey.relations[closing.arm->relation] += rows;
    }
  }
  const Pick pick = chooser_.Choose(state, kNoLimit, trail.terms);
  const auto size = static_cast<double>(pick.size());
  survey.work += rows * cost;
  if (pick.size() == 0) {
    return state.is_optional;
  }
  if (pick.choice->countable) {
    survey.work += pick.choice->closings.size() > 1 ? rows * size / kListedPerStep : 0;
    for (Instances* type : pick.choice->variable->types) {
      survey.types[type] += rows * size;
    }
  } else {
    ScoutCandidate(pick, survey.dice() % pick.size(), rows * size, trail, survey);
  }
  return true;
}

void Matcher::ScoutCandidate(const Pick& pick, std::size_t place, double rows, Trail trail,
                             Survey& survey) {
  CheckCancel();
  plan::Choice& choice = *pick.choice;
  plan::Variable& variable = *choice.variable;
  survey.work += rows * CostOfStepAt(trail.depth);
  for (Instances* type : variable.types) {
    survey.types[type] += rows;
  }
  const std::size_t position = pick.is_ranged ? pick.positions[place] : place;
  const NodeIndex node = pick.nodes[position];
  if (!Reaches(choice, node, nullptr, false) || !PassesTests(choice, node) ||
      !Admits(choice, node, trail)) {
    return;
  }
  for (std::uint32_t i = 0; i < choice.closings.size(); ++i) {
    const plan::Closing& closing = choice.closings[i];
    plan::Link& link = *closing.arm->link;
    link.triple = pick.lead == i ? closing.arm->list.link(position) : closing.run.link(0);
    if (link.slot != kNoSlot) {
      (*executor_)[link.slot] = Value::Link(link.triple);
    }
    if (!bounds_.Admits(link.terms, link.triple, trail.terms)) {
      return;
    }
    trail.terms |= link.terms;
  }
  if (AllHold(choice.link_conditions)) {
    ScoutState(plan_.After(choice), rows, trail, survey);
  }
}

}  // namespace triad
