#include "write/write_query.h"

#include <utility>

#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/text.h"
#include "lang/tree/clause.h"

namespace triad {
namespace {

using tree::Invalid;

// The words are those of the enumerators after kNone.
template <typename Enum>
Enum ParseWord(std::string_view directive, const Value& value, const std::string& path,
               const std::vector<std::string>& words) {
  const std::string_view word = value.Is(Kind::kString) ? value.text() : "";
  const auto found = std::ranges::find(words, word);
  if (found != words.end()) {
    return static_cast<Enum>(1 + (found - words.begin()));
  }
  std::string hint = SuggestNearest(word, words);
  if (hint.empty()) {
    for (const std::string& known : words) {
      hint += fmt::format("{}\"{}\"",
                          hint.empty()            ? "Use "
                          : known == words.back() ? " or "
                                                  : ", ",
                          known);
    }
    hint += ".";
  }
  throw Invalid(path, "invalid {}: {}", directive, ShowJson(value)).Hint("{}", hint);
}

void CheckIndexes(const WriteMember& member) {
  Vector<std::int64_t> indexes;
  for (const WriteItem& item : member.items) {
    if (item.index && (!member.array || member.key.empty())) {
      throw Invalid(JsonPath(item.path, "index"), "index is only for a sub-clause in an array");
    }
    if (item.index) {
      indexes.push_back(*item.index);
    }
  }
  Sort(indexes);
  for (std::size_t i = 0; i < indexes.size(); ++i) {
    if (std::cmp_not_equal(indexes[i], i)) {
      throw Invalid(member.path, "indexes must run from 0, with no gap and no repeat");
    }
  }
}

Error Blank(std::string_view path) {
  return Invalid(path, "a write cannot ask for anything but id and guid");
}

WriteMember ParseMember(std::string_view key, const Value& value, std::string path) {
  WriteMember member{std::string(key), std::move(path), value.Is(Kind::kList), value.IsNull()};
  if (member.array) {
    for (const Value& item : value.list()) {
      member.items.push_back(
          WriteItem::Parse(item, fmt::format("{}[{}]", member.path, member.items.size())));
    }
  } else if (!member.is_blank) {
    member.items.push_back(WriteItem::Parse(value, member.path));
  }
  if (member.array && member.items.empty() && !key.empty()) {
    throw Blank(member.path);
  }
  CheckIndexes(member);
  return member;
}

void CheckDirectives(const WriteItem& item) {
  if (item.index && item.connect == Connect::kDelete) {
    throw Invalid(JsonPath(item.path, "index"), "a link that is deleted has no index");
  }
  if (item.create == Create::kNone) {
    return;
  }
  const auto fixes = [&](std::string_view key) {
    const Value* id = item.json.Find(key);
    return id != nullptr && !id->IsNull();
  };
  const std::string path = JsonPath(item.path, "create");
  if (item.IsValueClause()) {
    throw Invalid(path, "a value cannot be created").Hint(R"(Use "connect": "insert".)");
  }
  if (fixes("id") || fixes("guid")) {
    throw Invalid(path, "an object cannot be created with a fixed id or guid")
        .Hint(R"(Give it a "key".)");
  }
  if (item.connect == Connect::kDelete) {
    throw Invalid(path, "create cannot stand beside delete");
  }
}

}  // namespace

WriteItem WriteItem::Parse(const Value& json, std::string path) {
  CheckStack();
  CheckCancel();
  WriteItem item{.path = std::move(path), .json = json, .members = {}};
  if (json.IsNull() || (item.IsClause() && json.map().empty())) {
    throw Blank(item.path);
  }
  if (json.Is(Kind::kList)) {
    throw Invalid(item.path, "an array cannot hold an array");
  }
  if (!item.IsClause()) {
    return item;
  }
  const bool is_value = item.IsValueClause();
  for (const auto& [key, value] : json.map()) {
    std::string member_path = JsonPath(item.path, key);
    if (key == "create") {
      item.create = ParseWord<Create>(key, value, member_path,
                                      {"unless_exists", "unless_connected", "unconditional"});
    } else if (key == "connect") {
      item.connect =
          ParseWord<Connect>(key, value, member_path, {"insert", "update", "replace", "delete"});
    } else if (key == "index") {
      item.index = value.Is(Kind::kInteger)
                       ? value.integer()
                       : throw Invalid(member_path, "index must be an integer in a write");
    } else if (tree::IsOnlyForReads(key) || key.empty()) {
      throw Invalid(member_path, "a write cannot have \"{}\"", Abbreviate(key));
    } else if (!is_value) {
      item.members.push_back(ParseMember(key, value, std::move(member_path)));
    } else if (value.IsNull()) {
      throw Blank(member_path);
    } else if (const std::vector<std::string> fields{"value", "type", "lang", "namespace"};
               std::ranges::find(fields, std::string_view(key)) == fields.end()) {
      throw Error(sqlstate::kUndefinedColumn, "a value has no field \"{}\"", Abbreviate(key))
          .At(member_path)
          .Hint("{}", SuggestNearest(key, fields));
    }
  }
  CheckDirectives(item);
  return item;
}

WriteMember ParseWrite(const Value& query) {
  WriteMember root = ParseMember("", query, "$");
  if (root.is_blank) {
    throw Blank(root.path);
  }
  for (const WriteItem& item : root.items) {
    if (!item.IsClause() || item.IsValueClause()) {
      throw Invalid(item.path, "a write is a clause about an object, or an array of them");
    }
    if (item.connect != Connect::kNone) {
      throw Invalid(JsonPath(item.path, "connect"), "the root has nothing to connect to");
    }
    if (item.create == Create::kUnlessConnected) {
      throw Invalid(JsonPath(item.path, "create"), "the root is connected to nothing")
          .Hint(R"(Use "unless_exists".)");
    }
  }
  return root;
}

}  // namespace triad
