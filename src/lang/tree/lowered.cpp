#include "lang/tree/lowered.h"

#include "graph/json.h"
#include "graph/text.h"

namespace triad::tree {
namespace {

// The output that a sort key starts with, which is taken off the key.
const Output* TakeOutput(const Lowered& lowered, std::string_view& key) {
  const Output* longest = nullptr;
  for (const Output& output : lowered.outputs) {
    std::string_view rest = key;
    const bool starts =
        Consume(rest, output.key) && (rest.empty() || (output.inner && rest.starts_with('.')));
    if (starts && (longest == nullptr || output.key.size() > longest->key.size())) {
      longest = &output;
    }
  }
  key.remove_prefix(longest == nullptr ? 0 : longest->key.size());
  return longest;
}

SortKey SortKeyFor(const Lowered& lowered, std::string_view whole_key) {
  std::string_view key = whole_key;
  const bool descending = Consume(key, "-");
  const Lowered* level = &lowered;
  ExprPtr value;
  while (const Output* output = TakeOutput(*level, key)) {
    value = value ? MakeExpr(op::Read{output->key}, {value}) : output->value;
    value = output->array ? MakeCall("head", {value}) : value;
    if (output->is_sortable) {
      return {value, descending};
    }
    if (!Consume(key, ".")) {
      break;
    }
    level = output->inner.get();
  }
  std::vector<std::string> sortable;
  for (const Output& output : level->outputs) {
    if (output.is_sortable) {
      sortable.push_back(output.key);
    }
  }
  const std::string nearest = key.empty() ? "" : SuggestNearest(key, sortable);
  throw Invalid(JsonPath(lowered.clause.path, "sort"), "cannot sort by \"{}\"",
                Abbreviate(whole_key))
      .Hint("{}", !nearest.empty() ? nearest
                                   : "A sort key must be asked for with null, in this clause or, "
                                     "after a dot, in a sub-clause.");
}

}  // namespace

ExprPtr Subquery(op::Subquery::Result result, Query query) {
  return MakeExpr(op::Subquery{result, std::make_shared<const Query>(std::move(query))});
}

ExprPtr Lowered::Document() const {
  const auto map_of = [&](bool is_left_out_if_empty) {
    op::MakeMap keys;
    Exprs values;
    for (const Output& output : outputs) {
      if (output.is_left_out_if_empty == is_left_out_if_empty) {
        keys.keys.push_back(output.key);
        values.push_back(output.value);
      }
    }
    return MakeExpr(std::move(keys), std::move(values));
  };
  return clause.wildcard
             ? MakeCall("@merge", {map_of(false), MakeCall("@withoutEmpty", {map_of(true)})})
             : map_of(false);
}

std::vector<SortKey> Lowered::SortKeys() const {
  std::vector<SortKey> keys;
  keys.reserve(clause.sort.size());
  for (const std::string& key : clause.sort) {
    keys.push_back(SortKeyFor(*this, key));
  }
  return keys;
}

Number Lowered::FirstSortProperty() const {
  if (clause.sort.empty()) {
    return kNoNumber;
  }
  std::string_view key = clause.sort.front();
  Consume(key, "-");
  const Output* output = TakeOutput(*this, key);
  return output == nullptr ? kNoNumber : output->property;
}

// An explicit limit caps a count, but not an estimate.
ExprPtr Lowered::Count(std::string_view word, Query matches) const {
  if (clause.limit && word == "count") {
    matches.clauses.emplace_back(
        clause::Slice{nullptr, MakeConstant(Value::Integer(*clause.limit))});
  }
  return Subquery(op::Subquery::Result::kCount, std::move(matches));
}

std::vector<Binding> Lowered::Counts(const Query& matches) const {
  std::vector<Binding> counts;
  counts.reserve(count_slots.size());
  for (std::size_t i = 0; i < count_slots.size(); ++i) {
    counts.push_back({count_slots[i], Count(clause.asked_counts[i], matches)});
  }
  return counts;
}

}  // namespace triad::tree
