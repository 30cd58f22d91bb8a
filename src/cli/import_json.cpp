// Documents, and the lines of an export.

#include <algorithm>
#include <set>

#include "cli/failure.h"
#include "cli/import.h"
#include "cli/json_records.h"
#include "graph/error.h"
#include "graph/json.h"
#include "graph/text.h"

namespace triad::cli {
namespace {

// Texts in several languages are still one value.
bool IsTranslation(const Value& item) {
  return item.Is(Kind::kMap) && item.Find("@language") != nullptr;
}

// Gathers the keys that hold an array, at any depth.
void NoteArrays(const Value& document, std::set<std::string, std::less<>>& keys) {
  if (!document.Is(Kind::kMap) || document.Find("@value") != nullptr) {
    return;
  }
  for (const auto& [key, value] : document.map()) {
    if (!value.Is(Kind::kList)) {
      NoteArrays(value, keys);
      continue;
    }
    if (!key.starts_with('@') && std::ranges::none_of(value.list(), IsTranslation) &&
        !keys.contains(std::string_view(key))) {
      keys.emplace(key);
    }
    for (const Value& item : value.list()) {
      NoteArrays(item, keys);
    }
  }
}

// The server would take a property for a scalar if the first batch had it bare. A document with an
// empty array tells it otherwise, and one that the same write deletes leaves no trace.
void TeachCollections(Loader& loader, const std::set<std::string, std::less<>>& keys) {
  List names;
  std::ranges::transform(keys, std::back_inserter(names),
                         [](const std::string& key) { return Value::String(key); });
  Connection& connection = loader.connection();
  connection.Run("SAVEPOINT teaching");
  try {
    connection.Run(
        "SELECT triad.delete(id) FROM triad.add(("
        "  SELECT coalesce(pg_catalog.jsonb_object_agg(name, '[]'::jsonb), '{}')"
        "  FROM pg_catalog.jsonb_array_elements_text($1) AS name"
        "  WHERE NOT EXISTS (SELECT FROM triad.schema WHERE property = name AND cardinality IS NOT "
        "NULL)), $2) AS id",
        {FormatJson(Value(std::move(names))), NullIfEmpty(loader.options().type)});
  } catch (const ServerFailure& failure) {
    if (!failure.IsAboutData()) {
      throw;
    }
    // The record that has such a key is refused later, with its line.
    connection.Run("ROLLBACK TO teaching");
  }
  connection.Run("RELEASE teaching");
}

}  // namespace

void ImportDocuments(Loader& loader) {
  const ImportOptions& options = loader.options();
  if (!options.key.empty() && options.type.empty()) {
    throw Failure(Exit::kUsage, "--key needs --type");
  }
  loader.Begin([&](std::span<const Record> records) {
    loader.connection().Run(
        "SELECT pg_catalog.count(*) FROM triad.add($1::text, $2, $3)",
        {"[" + Join(records, ",") + "]", NullIfEmpty(options.type), NullIfEmpty(options.key)});
  });
  std::set<std::string, std::less<>> arrays;
  std::set<std::size_t> invalid;
  ForEachDocument(loader.text(), options.at, [&](std::size_t begin, std::size_t end) {
    try {
      const Value document = ParseJson(loader.text().substr(begin, end - begin));
      if (!document.Is(Kind::kMap)) {
        throw Error(sqlstate::kDatatypeMismatch, "a document must be an object, and not {}",
                    document.KindName());
      }
      NoteArrays(document, arrays);
    } catch (const Error& error) {
      invalid.insert(begin);
      const std::string& detail = error.report().detail;
      loader.Reject(
          {begin, end},
          fmt::format("{}{}{}", error.MessageWithoutPlace(), detail.empty() ? "" : ": ", detail),
          begin + error.offset());
    }
  });
  if (!arrays.empty()) {
    TeachCollections(loader, arrays);
  }
  ForEachDocument(loader.text(), options.at, [&](std::size_t begin, std::size_t end) {
    if (!invalid.contains(begin)) {
      loader.Add({begin, end, std::string(loader.text().substr(begin, end - begin))});
    }
  });
}

void ImportGraphLines(Loader& loader) {
  if (!loader.connection().Run("SELECT FROM triad.triple LIMIT 1").empty()) {
    loader.Say("the graph is not empty, and a triple that it has already is added once more");
  }
  loader.Begin([&](std::span<const Record> records) {
    loader.connection().Run("SELECT triad.load_graph($1)", {Join(records, "\n")});
  });
  const std::string_view text = loader.text();
  for (std::size_t begin = 0; begin < text.size(); begin = NextLine(text, begin)) {
    const std::size_t end = NextLine(text, begin);
    if (const std::string_view line = text.substr(begin, end - begin);
        !std::ranges::all_of(line, IsSpace)) {
      loader.Add({begin, end, std::string(line)});
    }
  }
}

}  // namespace triad::cli
