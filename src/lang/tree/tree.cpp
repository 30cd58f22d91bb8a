#include "lang/tree/tree.h"

#include "graph/json.h"
#include "graph/text.h"
#include "lang/tree/lowering.h"
#include "lang/unsavable.h"

namespace triad {
namespace {

using tree::Lowered;
using tree::Lowering;
using tree::Member;

std::optional<std::int64_t> ParseMoment(std::string_view text) {
  // Beyond any record of a write, and within the range of microseconds.
  constexpr std::int64_t kFarthestSecond = std::int64_t{1} << 42;
  const auto time = Time::Parse(text);
  if (!time || time->lacks_date) {
    return std::nullopt;
  }
  return (std::clamp(time->seconds, -kFarthestSecond, kFarthestSecond) * 1'000'000) +
         (time->nanoseconds / 1000);
}

}  // namespace

TreeOptions TreeOptions::Parse(const Value& options) {
  if (!options.Is(Kind::kMap)) {
    throw Error(sqlstate::kInvalidParameterValue, "options must be a JSON object");
  }
  TreeOptions parsed;
  for (const auto& [key, value] : options.map()) {
    std::string_view word = value.Is(Kind::kString) ? value.text() : "";
    bool valid = false;
    if (key == "lang") {
      Consume(word, "/lang/");
      parsed.language = word;
      valid = IsLanguageTag(word);
    } else if (key == "uniqueness_failure") {
      parsed.soft_uniqueness = word == "soft";
      valid = word == "soft" || word == "hard";
    } else if (key == "as_of_time") {
      parsed.as_of_time = ParseMoment(word);
      valid = parsed.as_of_time.has_value();
    }
    if (!valid) {
      throw Error(sqlstate::kInvalidParameterValue, "invalid option \"{}\": {}", Abbreviate(key),
                  ShowJson(value))
          .Hint(R"("lang" takes an id such as "/lang/fr", "as_of_time" a date with or without a )"
                R"(time, and "uniqueness_failure" takes "hard" or "soft".)");
    }
  }
  return parsed;
}

Statement CompileTree(const Value& query, const TreeOptions& options, Names& names) {
  tree::Context context{&names, options.soft_uniqueness};
  Lowering lowering(context);
  Member root{"", "$"};
  const Lowered lowered = lowering.LowerRoot(query, root);
  ExprPtr result = lowering.Fill(lowered, root, lowering.MatchesOfRoot(lowered));
  const Slot slot = context.NewSlot();
  return {{{clause::Let{{{slot, std::move(result)}}}}, {{"result", slot}}}, context.slot_count};
}

PagedQuery CompileTreePages(const Value& query, const TreeOptions& options, Names& names) {
  tree::Context context{&names, options.soft_uniqueness};
  Lowering lowering(context);
  Member root{"", "$"};
  const Lowered lowered = lowering.LowerRoot(query, root);
  if (!root.array || !lowered.clause.returned_count.empty()) {
    throw tree::Invalid(root.path, "only an array of matches can be read in pages");
  }
  PagedQuery paged{.matches = lowering.MatchesOfRoot(lowered),
                   .slot = lowered.slot,
                   .order = lowered.SortKeys(),
                   .document = lowered.Document(),
                   .size = lowered.clause.limit.value_or(tree::kDefaultLimit),
                   .slot_count = context.slot_count};
  paged.matches.columns = {{"", lowered.slot}};
  paged.constants = lowered.Counts(paged.matches);
  // The indexes have only the present.
  if (!options.as_of_time && paged.matches.LeadingMatch() != nullptr) {
    paged.type =
        lowered.types.empty() || IsSchemaType(lowered.types[0]) ? kNoNumber : lowered.types[0];
    paged.first_key = lowered.FirstSortProperty();
  }
  return paged;
}

Statement CompileTreeRows(const Value& query, Names& names) {
  tree::Context context{.names = &names, .is_saved = true};
  Lowering lowering(context);
  Member root{"", "$"};
  const Lowered lowered = lowering.LowerRoot(query, root);
  if (lowered.clause.limit) {
    throw SpansMembers("a limit at its root", kViewWithLimit);
  }
  if (!lowered.clause.returned_count.empty() || !lowered.clause.asked_counts.empty()) {
    throw SpansMembers("a count at its root", kViewWithCount);
  }
  Query rows = lowering.MatchesOfRoot(lowered);
  const Slot slot = context.NewSlot();
  rows.clauses.emplace_back(clause::Let{{{slot, lowered.Document()}}});
  rows.columns = {{"", lowered.slot}, {"result", slot}};
  return {std::move(rows), context.slot_count};
}

Statement CompileTreeSearch(const Value& clause, Names& names, Number from, const Steps& steps) {
  tree::Context context{&names};
  Lowering lowering(context);
  Member root{"", "$"};
  const Lowered lowered = lowering.LowerRoot(clause, root);
  Query query = lowering.MatchesOfRoot(lowered);
  if (from != kNoNumber) {
    const Slot start = context.NewSlot();
    const LinkPattern link{start, lowered.slot, {steps.begin(), steps.end()}};
    query.clauses = {clause::Let{{{start, MakeConstant(Value::Node(from))}}},
                     clause::Match{{lowered.slot}, {link}, lowered.conditions},
                     clause::Distinct{{lowered.slot}}};
  }
  query.clauses.emplace_back(clause::Slice{nullptr, MakeConstant(Value::Integer(2))});
  query.columns = {{"", lowered.slot}};
  return {std::move(query), context.slot_count};
}

}  // namespace triad
