#include "cli/import.h"

#include <re2/re2.h>

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "cli/encoding.h"
#include "cli/failure.h"
#include "graph/text.h"

namespace triad::cli {
namespace {

enum class Format : std::uint8_t { kJson, kGraphLines, kTable, kTurtle, kNTriples, kNQuads };

bool StartsWith(std::string_view text, const RE2& form) {
  return form.Match({text.data(), text.size()}, 0, std::min<std::size_t>(text.size(), 65'536),
                    RE2::ANCHOR_START, nullptr, 0);
}

// By the option, the end of the name, or the first words.
Format FormatOf(const ImportOptions& options, std::string_view text) {
  using enum Format;
  static const std::map<std::string, Format> known{
      {"json", kJson},         {"jsonl", kJson},  {"ndjson", kJson},   {"csv", kTable},
      {"tsv", kTable},         {"tab", kTable},   {"turtle", kTurtle}, {"ttl", kTurtle},
      {"ntriples", kNTriples}, {"nt", kNTriples}, {"nquads", kNQuads}, {"nq", kNQuads}};
  static const RE2 graph_lines(R"(\s*\{\s*"@triad"\s*:)");
  static const RE2 json(R"(\s*(\[\s*[\]{]|\{\s*["}]))");
  static const RE2 turtle(R"((\s|#.*)*(?i:@?(prefix\s+\S*:|base)\s*<))");
  static const RE2 statements(R"((\s|#.*)*(<[^>\s]*>|_:\S+)\s*<)");
  std::filesystem::path name = ToAsciiLower(options.path);
  name = name.extension() == ".gz" ? name.stem() : name;
  const std::string word =
      options.format.empty() ? name.extension().string().erase(0, 1) : options.format;
  const Format format = known.contains(word)           ? known.at(word)
                        : StartsWith(text, json)       ? kJson
                        : StartsWith(text, turtle)     ? kTurtle
                        : StartsWith(text, statements) ? kNQuads
                                                       : kTable;
  return format == kJson && StartsWith(text, graph_lines) ? kGraphLines : format;
}

void RefuseOptionsOfOthers(const ImportOptions& options, Format format) {
  const bool is_table = format == Format::kTable;
  const auto require = [](bool is_left_out, bool applies, std::string_view which) {
    if (!is_left_out && !applies) {
      throw Failure(Exit::kUsage, "{}, which this file is not; --format tells what it is", which);
    }
  };
  require(options.type.empty() && options.key.empty(), is_table || format == Format::kJson,
          "--type and --key are for JSON documents or a table");
  require(options.at.empty(), format == Format::kJson, "--at is for JSON documents");
  require(options.base.empty() && options.scope.empty(), format >= Format::kTurtle,
          "--base and --scope are for RDF");
  require((options.link + options.from + options.to + options.separator + options.decimal +
           options.date_order)
                  .empty() &&
              options.columns.empty() && options.nulls.empty() && options.text_columns.empty() &&
              options.skip_lines == 0,
          is_table, "the options for links, columns and values are for a table");
}

struct Outcome {
  std::map<std::string, std::string> types;
  // For each property: its name, the triples gained, its cardinality, and how that is known.
  Connection::Rows schema;
};

Outcome Load(Loader& loader, Format format) {
  Outcome outcome;
  Connection& connection = loader.connection();
  // Until the commit, the server keeps the memory in which each savepoint held its new rows.
  connection.Run("SET LOCAL work_mem = '64kB'");
  connection.Run("SELECT triad.begin_load()");
  switch (format) {
    case Format::kJson: ImportDocuments(loader); break;
    case Format::kGraphLines: ImportGraphLines(loader); break;
    case Format::kTable: outcome.types = ImportTable(loader); break;
    case Format::kTurtle: ImportRdf(loader, RdfSyntax::kTurtle); break;
    case Format::kNTriples: ImportRdf(loader, RdfSyntax::kNTriples); break;
    case Format::kNQuads: ImportRdf(loader, RdfSyntax::kNQuads); break;
  }
  loader.Finish();
  if (loader.stored() == 0 && loader.rejected() > 0) {
    throw Failure(Exit::kBadData, "all {} records are bad", loader.rejected());
  }
  outcome.schema = connection.Run(
      "SELECT property, triples, cardinality, source FROM triad.end_load() JOIN triad.schema USING "
      "(property) "
      "ORDER BY triples DESC, property");
  return outcome;
}

void WriteBadRecords(Loader& loader, std::ofstream& file) {
  if (const auto records = loader.TakeRejected()) {
    file << records->bytes();
  }
  file.close();
  if (file.fail()) {
    throw Failure(Exit::kEnvironment, "cannot write the bad records to {}",
                  loader.options().skip_bad);
  }
}

void PrintSummary(const Loader& loader, const Outcome& outcome) {
  constexpr std::size_t kMostProperties = 50;
  std::int64_t triples = 0;
  std::size_t width = std::string_view("property").size();
  const auto shown =
      std::span(outcome.schema).first(std::min(outcome.schema.size(), kMostProperties));
  for (const auto& row : outcome.schema) {
    triples += std::stoll(row[1]);
  }
  for (const auto& row : shown) {
    width = std::max(width, CountCharacters(row[0]));
  }
  fmt::print("Records loaded: {}\n", loader.stored());
  if (loader.rejected() > 0) {
    fmt::print("Records skipped: {}, in {}\n", loader.rejected(), loader.options().skip_bad);
  }
  fmt::print("Triples gained: {}\n", triples);
  if (!shown.empty()) {
    fmt::print("\n{:<{}}  {:>9}  {:<11}  source\n", "property", width, "triples", "cardinality");
  }
  for (const auto& row : shown) {
    const auto type = outcome.types.find(row[0]);
    fmt::print("{:<{}}  {:>9}  {:<11}  {}{}\n", Printable(row[0]), width, row[1], row[2], row[3],
               type == outcome.types.end() ? "" : ", read as " + type->second);
  }
  if (shown.size() < outcome.schema.size()) {
    fmt::print("and {} more, which the view triad.schema has\n",
               outcome.schema.size() - shown.size());
  }
}

void ImportOnce(Connection& connection, std::string_view text, Format format,
                const ImportOptions& options, Progress& progress) {
  std::ofstream bad_records;
  if (!options.skip_bad.empty()) {
    bad_records.open(options.skip_bad, std::ios::binary);
    if (!bad_records) {
      throw Failure(Exit::kEnvironment, "cannot write the bad records to {}", options.skip_bad);
    }
  }
  connection.Run("BEGIN ISOLATION LEVEL READ COMMITTED");
  Loader loader(connection, text, options, progress);
  const Outcome outcome = Load(loader, format);
  if (bad_records.is_open()) {
    WriteBadRecords(loader, bad_records);
  }
  connection.Commit();
  progress.Erase();
  PrintSummary(loader, outcome);
}

}  // namespace

void Import(const ConnectionOptions& server, const ImportOptions& options) {
  constexpr int kMostTries = 10;
  if (std::error_code ignored;
      std::filesystem::equivalent(options.path, options.skip_bad, ignored)) {
    throw Failure(Exit::kUsage, "--skip-bad names the file that is to be read");
  }
  Progress progress(options.path);
  Connection connection(server);
  connection.OnNotice([&](const std::string& text) { progress.Say(text); });
  std::vector<std::string> notes;
  const Content content = DecodeToUtf8(Content::Read(options.path), options.encoding, notes);
  for (const std::string& note : notes) {
    progress.Say(note);
  }
  const Format format = FormatOf(options, content.bytes());
  RefuseOptionsOfOthers(options, format);
  // Two imports that make the same objects in different orders deadlock, and then one gives way.
  for (int tries = 1;; ++tries) {
    try {
      ImportOnce(connection, content.bytes(), format, options, progress);
      return;
    } catch (const ServerFailure& failure) {
      if (!failure.IsConflict() || tries == kMostTries) {
        throw;
      }
      connection.Run("ROLLBACK");
      progress.Say("another writer was in the way, so the import begins again");
    }
  }
}

}  // namespace triad::cli
