#include "lang/tree/clause.h"

#include <algorithm>
#include <array>
#include <unordered_map>

#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/text.h"
#include "graph/word_pattern.h"

namespace triad::tree {
namespace {

using Request = Member::Request;

constexpr auto kOperators = std::to_array<std::pair<std::string_view, Comparison>>({
    {"<=", Comparison::kLessOrEqual},
    {">=", Comparison::kGreaterOrEqual},
    {"!=", Comparison::kNotEqual},
    {"|=", Comparison::kEqual},
    {"<", Comparison::kLess},
    {">", Comparison::kGreater},
});

std::size_t PrefixLength(std::string_view key) {
  const std::size_t colon = key.find(':');
  const auto is_word = [](char c) { return IsAsciiLetter(c) || IsDigit(c) || c == '_'; };
  const bool has_prefix = colon != std::string_view::npos && colon > 0 &&
                          std::ranges::all_of(key.substr(0, colon), is_word) &&
                          !key.substr(colon).starts_with("://");
  return has_prefix ? colon + 1 : 0;
}

bool IsWord(const Value& value, std::string_view word) {
  return value.Is(Kind::kString) && value.text() == word;
}

bool IsOperand(const Value& value) { return value.IsNumber() || value.Is(Kind::kString); }

TreeClause::Presence ParsePresence(const Value& value, const std::string& path) {
  if (value.IsTrue() || IsWord(value, "optional")) {
    return TreeClause::Presence::kOptional;
  }
  if (IsWord(value, "forbidden")) {
    return TreeClause::Presence::kForbidden;
  }
  if (!value.Is(Kind::kBoolean) && !IsWord(value, "required")) {
    throw Invalid(path, R"(optional must be true, false, "optional", "required" or "forbidden")");
  }
  return TreeClause::Presence::kRequired;
}

std::vector<std::string> ParseSortKeys(const Value& value, const std::string& path) {
  std::vector<std::string> keys;
  for (const Value& key : value.Is(Kind::kList) ? value.list() : List{value}) {
    if (!key.Is(Kind::kString)) {
      throw Invalid(path, "sort must be a key or an array of keys");
    }
    keys.emplace_back(key.text());
  }
  return keys;
}

// Returns false if the key is no directive.
bool ParseDirective(std::string_view key, const Value& value, const std::string& path,
                    TreeClause& clause) {
  if (key == "limit") {
    if (!value.Is(Kind::kInteger) || value.integer() < 0) {
      throw Invalid(path, "limit must be an integer that is not negative");
    }
    clause.limit = value.integer();
  } else if (key == "sort") {
    clause.sort = ParseSortKeys(value, path);
  } else if (key == "optional") {
    clause.presence = ParsePresence(value, path);
  } else if (key == "return") {
    if (!IsWord(value, "count") && !IsWord(value, "estimate-count")) {
      throw Invalid(path, R"(return must be "count" or "estimate-count")");
    }
    clause.returned_count = value.text();
  } else if (key == "count" || key == "estimate-count") {
    if (!value.IsNull()) {
      throw Invalid(path, "{} must be null", key)
          .Hint("A property of that name is reached by its id, \"/property/{}\".", key);
    }
    clause.asked_counts.emplace_back(key);
  } else if (key == "create" || key == "connect") {
    throw Invalid(path, "a read cannot have the directive \"{}\"", key);
  } else if (key == "index") {
    if (!value.IsNull()) {
      throw Invalid(path, "index must be null in a read");
    }
    clause.asks_index = true;
  } else if (key == "link") {
    ParseRequest(value, clause.link.emplace(Member{std::string(key), path}));
    if (clause.link->array) {
      throw Invalid(path, "link cannot be an array").Hint("Each match has one link.");
    }
  } else if (key == "*") {
    ParseRequest(value, clause.wildcard.emplace(Member{std::string(key), path}));
    if (clause.wildcard->request != Request::kPlain &&
        clause.wildcard->request != Request::kExpanded) {
      throw Invalid(path, "* takes null, [], {{}} or [{{}}]");
    }
  } else {
    return false;
  }
  return true;
}

// Takes an operator off the end of the key.
std::optional<Constraint> ParseConstraint(std::string_view& key, const Value& operand,
                                          const std::string& path) {
  if (key.ends_with("~=")) {
    if (!operand.Is(Kind::kString)) {
      throw Invalid(path, "operator ~= takes a string");
    }
    AtPath(path, [&] { CheckWordPattern(operand.text()); });
    key.remove_suffix(2);
    return Constraint{Comparison::kEqual, operand, true};
  }
  for (const auto& [symbol, comparison] : kOperators) {
    if (!key.ends_with(symbol)) {
      continue;
    }
    if (symbol == "|=") {
      if (!operand.Is(Kind::kList) || operand.list().empty() ||
          !std::ranges::all_of(operand.list(), IsOperand)) {
        throw Invalid(path, "operator |= takes an array of one or more strings or numbers");
      }
    } else if (!IsOperand(operand)) {
      throw Invalid(path, "operator {} takes a string or a number", symbol);
    }
    key.remove_suffix(symbol.size());
    return Constraint{comparison, operand};
  }
  return std::nullopt;
}

}  // namespace

void ParseRequest(const Value& value, Member& member) {
  member.array = value.Is(Kind::kList);
  if (value.IsNull() || (member.array && value.list().empty())) {
    member.request = Request::kPlain;
    return;
  }
  member.value = member.array ? value.list().front() : value;
  if (member.array && (value.list().size() > 1 || !member.value.Is(Kind::kMap))) {
    throw Invalid(member.path, "an array in a read holds one clause or nothing")
        .Hint("Use the operator |= to accept any of several values, or prefixes to demand each.");
  }
  if (!member.value.Is(Kind::kMap)) {
    member.request = Request::kLiteral;
  } else {
    member.request = member.value.map().empty() ? Request::kExpanded : Request::kClause;
  }
}

TreeClause TreeClause::Parse(const Value& object, std::string path) {
  TreeClause clause{std::move(path)};
  std::unordered_map<std::string_view, std::size_t> positions;
  for (const auto& [whole_key, value] : object.map()) {
    CheckCancel();
    std::string_view key = whole_key;
    const std::string member_path = JsonPath(clause.path, key);
    if (ParseDirective(key, value, member_path, clause)) {
      continue;
    }
    auto constraint = ParseConstraint(key, value, member_path);
    const auto [position, is_new] = positions.try_emplace(key, clause.members.size());
    if (is_new) {
      clause.members.push_back({std::string(key), member_path});
    }
    Member& member = clause.members[position->second];
    if (constraint) {
      member.constraints.push_back(std::move(*constraint));
    } else {
      member.path = member_path;
      ParseRequest(value, member);
    }
  }
  return clause;
}

TreeClause TreeClause::Of(const Member& member) {
  return Parse(member.value, member.path + (member.array ? "[0]" : ""));
}

const Member* TreeClause::Find(std::string_view key) const {
  const auto member = std::ranges::find(members, key, &Member::key);
  return member == members.end() ? nullptr : &*member;
}

const Value* TreeClause::FindString(std::string_view key) const {
  const Member* member = Find(key);
  return member != nullptr && member->value.Is(Kind::kString) ? &member->value : nullptr;
}

MemberName MemberName::Of(std::string_view key, Catalog& catalog) {
  const bool inverse = Consume(key, "!");
  // An IRI such as urn:x:title looks like a prefix and a name.
  if (const std::size_t length = PrefixLength(key);
      length > 0 && (!IsAbsoluteIri(key) || catalog.Find(key) == kNoNumber)) {
    key.remove_prefix(length);
  }
  return {key, inverse};
}

Number MemberName::Universal() const {
  std::string_view local = name;
  Consume(local, "/type/object/");
  const auto* found = std::ranges::find(kUniversal, local, &UniversalProperty::name);
  return found == kUniversal.end() ? kNoNumber : found->property;
}

bool IsOnlyForReads(std::string_view key) {
  constexpr auto kDirectives = std::to_array<std::string_view>(
      {"limit", "sort", "optional", "return", "count", "estimate-count", "link", "*"});
  return std::ranges::find(kDirectives, key) != kDirectives.end() || key.ends_with("~=") ||
         std::ranges::any_of(kOperators, [&](const auto& op) { return key.ends_with(op.first); });
}

bool IsReserved(std::string_view name) {
  return IsOnlyForReads(name) || name == "index" || name == "create" || name == "connect" ||
         name == "value" || MemberName{name}.Universal() != kNoNumber || name.starts_with('!') ||
         PrefixLength(name) > 0 || IsId(name);
}

bool HasBlank(const Value& clause) {
  if (clause.Is(Kind::kList)) {
    return clause.list().empty() || HasBlank(clause.list().front());
  }
  if (clause.Is(Kind::kMap)) {
    return clause.map().empty() || std::ranges::any_of(clause.map(), [](const auto& member) {
             return member.first == "return" || HasBlank(member.second);
           });
  }
  return clause.IsNull();
}

}  // namespace triad::tree
