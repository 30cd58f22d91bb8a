#include "studio/entity_set.h"

#include <fmt/format.h>

#include <algorithm>

#include "graph/ids.h"
#include "graph/json.h"
#include "graph/text.h"
#include "studio/exchange.h"
#include "studio/problem.h"
#include "studio/url.h"

namespace triad::studio {
namespace {

constexpr int kSampleSize = 20;

bool HoldsAsKey(const Value& document, std::string_view property) {
  const std::string_view id = document.Find("@id")->text();
  const Cell value = TextOfMember(document, property);
  return value && id.ends_with("/" + EscapeKey(*value));
}

Value LinkTo(Database& database, const Value& reference) {
  if (reference.Is(Kind::kList)) {
    List links;
    for (const Value& item : reference.list()) {
      links.push_back(LinkTo(database, item));
    }
    return Value(std::move(links));
  }
  if (reference.IsNull()) {
    return reference;
  }
  constexpr std::string_view kRoot = "/odata/";
  std::string_view url = reference.Is(Kind::kString) ? reference.text() : "";
  if (const std::size_t root = url.substr(0, url.find('(')).find(kRoot); root != url.npos) {
    url.remove_prefix(root + kRoot.size());
  }
  const Value entity =
      url.ends_with(')') ? ParseJson(AskOData(database, std::string(url))) : Value();
  const Value* id = entity.Is(Kind::kMap) ? entity.Find("@id") : nullptr;
  if (id == nullptr) {
    throw Problem(Status::kBadRequest,
                  fmt::format("{} is not the URL of an entity", ShowJson(reference)));
  }
  return Value(Map{{"@id", *id}});
}

Value WithoutAnnotations(Database& database, const Value& value) {
  if (value.Is(Kind::kMap)) {
    return Value(DocumentOf(database, value));
  }
  if (!value.Is(Kind::kList)) {
    return value;
  }
  List items;
  for (const Value& item : value.list()) {
    items.push_back(WithoutAnnotations(database, item));
  }
  return Value(std::move(items));
}

}  // namespace

std::string AskOData(Database& database, const std::string& request) {
  try {
    if (Cell result = database.One("SELECT triad.odata($1)", {Readable(request)})) {
      return std::move(*result);
    }
  } catch (const Problem& problem) {
    if (problem.Is(sqlstate::kUndefinedObject) &&
        std::string_view(problem.what()).starts_with("entity set")) {
      throw Problem(problem).As(Status::kNotFound);
    }
    throw;
  }
  throw Problem(Status::kNotFound, fmt::format("there is no entity {}", Abbreviate(Readable(request))));
}

EntitySet::EntitySet(Database& database, std::string_view name) : name_(PercentDecode(name)) {
  if (name_ == "$all") {
    return;
  }
  type_ = name_;
  try {
    const std::string page = AskOData(database, fmt::format("{}?$top={}", name, kSampleSize));
    sample_ = ParseJson(page).Find("value")->list();
  } catch (const Problem& problem) {
    if (!problem.Is(sqlstate::kUndefinedObject)) {
      throw;
    }
  }
  const Value* types = sample_.empty() ? nullptr : sample_.front().Find("@type");
  for (const Value& type : types != nullptr ? types->list() : List()) {
    if (type.text() == name_) {
      type_ = name_;
      break;
    }
    if (IsId(type.text()) && LocalName(type.text()) == name_) {
      type_ = std::string(type.text());
    }
  }
}

Cell EntitySet::KeyProperty() const {
  std::vector<std::string> candidates;
  for (const auto& member : sample_.empty() ? Map() : sample_.front().map()) {
    const auto is_keyed = [&](const Value& document) {
      const std::string_view id = document.Find("@id")->text();
      return (id.starts_with("/" + name_ + "/") || id.starts_with("/data/")) &&
             HoldsAsKey(document, member.first);
    };
    if (std::ranges::all_of(sample_, is_keyed)) {
      candidates.emplace_back(member.first);
    }
  }
  if (candidates.size() > 1) {
    throw Problem(
        Status::kBadRequest,
        fmt::format("the key of \"{}\" may be any of: {}", name_, fmt::join(candidates, ", ")),
        fmt::format("Name it, as in ?key={}.", PercentEncode(candidates.front())));
  }
  return candidates.empty() ? Cell() : candidates.front();
}

std::string EntitySet::PathOf(std::string_view id) const {
  std::string literal;
  for (const char c : id) {
    literal.append(c == '\'' ? 2 : 1, c);
  }
  return fmt::format("{}('{}')", PercentEncode(name_, "$"), PercentEncode(literal, "'"));
}

Map DocumentOf(Database& database, const Value& entity) {
  constexpr std::string_view kBind = "@odata.bind";
  if (!entity.Is(Kind::kMap)) {
    throw Problem(Status::kBadRequest, "an entity must be a JSON object");
  }
  // What a typed value holds is data, whatever its keys.
  if (entity.Find("@value") != nullptr) {
    return entity.map();
  }
  Map document;
  for (const auto& [key, value] : entity.map()) {
    if (key.ends_with(kBind)) {
      document.emplace_back(key.substr(0, key.size() - kBind.size()), LinkTo(database, value));
    } else if (key.find("@odata.") == Text::npos) {
      document.emplace_back(key, WithoutAnnotations(database, value));
    }
  }
  return document;
}

}  // namespace triad::studio
