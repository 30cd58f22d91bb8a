#include "query/subgraph.h"

#include <algorithm>

#include "graph/error.h"
#include "graph/interrupt.h"
#include "graph/json.h"

namespace triad {
namespace {

// Graphviz gives a backslash a meaning, and so does an ampersand in a label.
std::string QuoteDot(std::string_view text, bool is_label) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') {
      quoted += {'\\', c};
    } else if (c == '\n') {
      quoted += "\\n";
    } else if (c == '&' && is_label) {
      quoted += "&amp;";
    } else {
      quoted += c == '\r' ? ' ' : c;
    }
  }
  return quoted + '"';
}

}  // namespace

bool Subgraph::AddElements(const Value& value, std::uint32_t column) {
  CheckCancel();
  if (value.IsElement()) {
    // A part reads as a map.
    if (reader_->IsShownAsPart(value)) {
      return false;
    }
    Tags& tags = elements_[value.element()];
    if (std::ranges::find(tags, column) == tags.end()) {
      tags.push_back(column);
    }
    holds_elements_[column] = true;
    return true;
  }
  bool has_only_elements = value.IsNull() || value.Is(Kind::kList) || value.Is(Kind::kPath);
  if (value.Is(Kind::kMap)) {
    for (const auto& member : value.map()) {
      AddElements(member.second, column);
    }
  } else if (value.Is(Kind::kList) || value.Is(Kind::kPath)) {
    for (const Value& item : value.list()) {
      has_only_elements &= AddElements(item, column);
    }
  }
  return has_only_elements;
}

void Subgraph::AddRow(const List& row, Weight copies) {
  List values;
  for (std::uint32_t column = 0; column < row.size(); ++column) {
    const bool is_value = !AddElements(row[column], column);
    holds_values_[column] = holds_values_[column] || is_value;
    if (is_value || (row[column].Is(Kind::kList) && !holds_elements_[column])) {
      values.resize(row.size());
      values[column] = row[column];
    }
  }
  if (values.empty() && !rows_.empty() && rows_.back().first.empty()) {
    rows_.back().second = CheckedAdd(rows_.back().second, copies);
  } else {
    rows_.emplace_back(std::move(values), copies);
  }
}

Vector<Number> Subgraph::Sorted(bool links) const {
  Vector<Number> numbers;
  for (const auto& [number, tags] : elements_) {
    if (IsTriple(number) == links) {
      numbers.push_back(number);
    }
  }
  Sort(numbers);
  return numbers;
}

List Subgraph::NamesOf(const Tags& tags) const {
  List names;
  for (const std::uint32_t column : tags) {
    if (!columns_[column].name.empty()) {
      names.push_back(Value::String(columns_[column].name));
    }
  }
  Sort(names, [](const Value& a, const Value& b) { return a.text() < b.text(); });
  return names;
}

Value Subgraph::ToJson() const {
  Map json;
  for (const bool links : {false, true}) {
    List shown;
    for (const Number element : Sorted(links)) {
      Map members = reader_->Render(Value::Element(element)).map();
      members.emplace_back("@tags", Value(NamesOf(elements_.at(element))));
      shown.emplace_back(std::move(members));
    }
    json.emplace_back(links ? "links" : "nodes", Value(std::move(shown)));
  }
  if (std::ranges::find(holds_values_, true) == holds_values_.end()) {
    return Value(std::move(json));
  }
  List rows;
  for (const auto& [values, copies] : rows_) {
    Map members;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      if (holds_values_[i]) {
        members.emplace_back(columns_[i].name,
                             values.empty() ? Value() : reader_->Render(values[i]));
      }
    }
    const Value row(std::move(members));
    for (Weight left = copies; left > 0; --left) {
      CheckCancel();
      rows.push_back(row);
    }
  }
  json.emplace_back("values", Value(std::move(rows)));
  return Value(std::move(json));
}

// The title, with the tags below it.
std::string Subgraph::Caption(Number element, std::string_view title) const {
  std::string caption(title);
  const char* separator = "\n";
  for (const Value& name : NamesOf(elements_.at(element))) {
    caption.append(std::exchange(separator, ", ")).append(name.text());
  }
  return QuoteDot(caption, true);
}

Text Subgraph::ToDot() const {
  Catalog& catalog = reader_->catalog();
  const auto name_of = [&](Number node) { return QuoteDot(catalog.IdOf(node), false); };
  const Number label = catalog.PropertyToWrite(kRdfsLabel);
  Text dot = "digraph {\n";
  for (const Number node : Sorted(false)) {
    CheckCancel();
    List names = reader_->Values(node, {{builtin::kName}});
    if (names.empty() && label != kNoNumber) {
      names = reader_->Values(node, {{label}});
    }
    const bool is_named = !names.empty() && names[0].Is(Kind::kString);
    dot += fmt::format("  {} [label={}];\n", name_of(node),
                       Caption(node, is_named ? std::string(names[0].text()) : catalog.IdOf(node)));
  }
  HashSet<Number> bare_ends;
  for (const Number link : Sorted(true)) {
    CheckCancel();
    const Fact fact = reader_->store().FindFact(link).value_or(Fact());
    if (!fact.IsLink()) {
      continue;
    }
    for (const Number end : {fact.subject, fact.object}) {
      if ((IsTriple(end) || !elements_.contains(end)) && bare_ends.insert(end).second) {
        dot += fmt::format("  {} [shape=point];\n", name_of(end));
      }
    }
    dot += fmt::format("  {} -> {} [label={}{}];\n", name_of(fact.subject), name_of(fact.object),
                       Caption(link, catalog.PropertyName(fact.predicate)),
                       catalog.Definition(fact.predicate).undirected ? ", dir=none" : "");
  }
  return dot + "}";
}

}  // namespace triad
