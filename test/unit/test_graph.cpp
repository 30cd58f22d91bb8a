#include "unit/test_graph.h"

#include <cstdlib>
#include <map>

#include "graph/json.h"
#include "lang/odata/odata.h"
#include "lang/pattern/pattern.h"
#include "lang/tree/tree.h"
#include "search/executor.h"
#include "search/tree_graph.h"
#include "write/rules.h"
#include "write/tree_write.h"

namespace triad {

std::string Print(const Value& value) {
  std::string text;
  if (value.Is(Kind::kList)) {
    for (const Value& item : value.list()) {
      text += (text.empty() ? "" : ",") + Print(item);
    }
    return "[" + text + "]";
  }
  if (value.Is(Kind::kMap)) {
    const std::map<std::string_view, Value> sorted(value.map().begin(), value.map().end());
    for (const auto& [key, member] : sorted) {
      text += fmt::format("{}\"{}\":{}", text.empty() ? "" : ",", key, Print(member));
    }
    return "{" + text + "}";
  }
  if (value.IsNull()) {
    return "null";
  }
  const bool is_bare = value.IsNumber() || value.Is(Kind::kBoolean);
  return is_bare ? FormatScalar(value) : fmt::format("\"{}\"", value.text());
}

std::string Canonical(std::string_view json) { return Print(ParseJson(json)); }

std::string FailureOf(const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    return fmt::format("{} {}", error.state().code, error.what());
  }
  return "no error";
}

SearchOptions RandomOptions(Dice& dice) {
  return {.derives_constraints = !dice.OneIn(4),
          .counts_edges = !dice.OneIn(4),
          .sorts_properties = !dice.OneIn(4),
          .threads = 1 + dice.Below(3),
          .is_eager = !dice.OneIn(4)};
}

int SeedCount(int usual) {
  const char* text = std::getenv("TRIAD_SEEDS");
  return text == nullptr ? usual : std::stoi(text);
}

void TestGraph::EndWrite() {
  CheckDeferred(memory_);
  memory_.memory() = {};
}

Number TestGraph::Node(std::string_view id) { return Objects(memory_).Ensure(id); }

Number TestGraph::Predicate(std::string_view name) { return Objects(memory_).EnsureProperty(name); }

Number TestGraph::Link(Number subject, std::string_view property, Number object) {
  Fact fact{.subject = subject, .predicate = Predicate(property), .object = object};
  memory_.InsertTriples({&fact, 1});
  EndWrite();
  return fact.id;
}

Number TestGraph::Link(std::string_view subject, std::string_view property,
                       std::string_view object) {
  const Number from = Node(subject);
  return Link(from, property, Node(object));
}

Number TestGraph::Set(Number subject, std::string_view property, std::string_view json,
                      std::string lang, std::string datatype) {
  Fact fact{.subject = subject,
            .predicate = Predicate(property),
            .literal = {ParseJson(json), std::move(datatype), std::move(lang)}};
  memory_.InsertTriples({&fact, 1});
  EndWrite();
  return fact.id;
}

void TestGraph::Unlink(const std::vector<Number>& triples) {
  memory_.DeleteTriples(triples);
  EndWrite();
}

std::vector<std::string> TestGraph::Edit(triad::Edit edit, std::string_view documents,
                                         const DocumentOptions& options) {
  std::vector<std::string> ids;
  for (const Number object : EditDocuments(memory_, edit, ParseJson(documents), options)) {
    ids.push_back(memory_.catalog().IdOf(object));
  }
  EndWrite();
  return ids;
}

void TestGraph::Define(const Declaration& declaration) {
  triad::Define(memory_, declaration);
  EndWrite();
}

std::int64_t TestGraph::Load(std::string_view rdf, const RdfOptions& options) {
  const std::int64_t count = LoadRdf(memory_, rdf, options);
  EndWrite();
  return count;
}

std::string TestGraph::Get(std::string_view id, int depth, std::string_view language) {
  Catalog catalog(memory_);
  const Number object = catalog.Find(id);
  return object == kNoNumber
             ? "null"
             : Print(Reader(catalog, language).Document(Value::Element(object), depth));
}

std::string TestGraph::Read(std::string_view query) {
  TreeGraph graph(memory_, std::nullopt, "en", &cache_, options_);
  const Value result = OnlyResult(CompileTree(ParseJson(query), {}, graph.names()), graph.reader(),
                                  graph.topology());
  counters_ = graph.topology().counters();
  return Print(result);
}

std::string TestGraph::Write(std::string_view query) {
  const Value result = WriteTree(memory_, ParseJson(query), "en");
  EndWrite();
  return Print(result);
}

std::string TestGraph::OData(std::string_view request) {
  Catalog catalog(memory_);
  Names names(catalog);
  Reader reader(catalog, "en");
  Topology topology(memory_, &cache_, options_);
  return Print(OnlyResult(CompileOData(request, true, names, memory_), reader, topology));
}

std::vector<std::string> TestGraph::Match(std::string_view pattern, std::string_view parameters) {
  Catalog catalog(memory_);
  Names names(catalog);
  Reader reader(catalog, "en");
  Topology topology(memory_, &cache_, options_);
  std::vector<std::string> rows;
  Execute(CompilePattern(pattern, ParseJson(parameters), names, memory_), reader, topology,
          [&](const List& row, Weight copies) {
            const std::string text = Print(reader.Render(Value(row)));
            rows.insert(rows.end(), static_cast<std::size_t>(copies),
                        text.substr(1, text.size() - 2));
          });
  counters_ = topology.counters();
  return rows;
}

}  // namespace triad
