// The triad command: its arguments, and how it ends.

#include <CLI/CLI.hpp>

#include "cli/export.h"
#include "cli/failure.h"
#include "cli/import.h"
#include "studio/serve.h"

namespace triad::cli {
namespace {

constexpr const char* kImportExamples = R"(
Examples:
  triad import books.json --type Book --key isbn
  triad import nobel.json --at laureates --type Laureate --key id
  triad import people.csv --type Person --key id
  triad import knows.csv --link knows --from Person --to Person
  triad import edges.txt --link sent --from User --to User --columns from,to,time
  triad import films.nt.gz)";

constexpr const char* kExportExamples = R"(
Examples:
  triad export -o graph.jsonl.gz
  triad export --format ntriples --base https://example.org > graph.nt)";

constexpr const char* kExitCodes = R"(

Exit codes: 0 done; 1 bad data; 2 an option is wrong or needed; 3 the server, the connection or a file
has failed; 130 interrupted. An import that does not end with 0 has stored nothing.)";

void AddServerOptions(CLI::App& command, ConnectionOptions& server) {
  const auto add = [&](const char* names, std::string& value, const char* help) {
    command.add_option(names, value, help)
        ->group("Connection, as in psql, whose PG* variables work too");
  };
  add("-d,--dbname", server.database, "the database, a connection string or a URI");
  add("-h,--host", server.host, "the host, or the directory of its socket");
  add("-p,--port", server.port, "the port");
  add("-U,--username", server.user, "the role");
}

void AddImportOptions(CLI::App& command, ImportOptions& options) {
  const char* group = "Options";
  const auto add = [&](const char* name, auto& value, const char* help) {
    return command.add_option(name, value, help)->group(group);
  };
  const auto add_list = [&](const char* name, std::vector<std::string>& values, const char* help) {
    return add(name, values, help)->delimiter(',')->allow_extra_args(false);
  };
  command.add_option("file", options.path, "perhaps compressed with gzip; - is standard input")
      ->required();
  add("--format", options.format, "where the name and the content do not tell")
      ->check(CLI::IsMember({"json", "jsonl", "csv", "tsv", "turtle", "ntriples", "nquads"}));
  add("--encoding", options.encoding, "such as windows-1250 or cp932");
  add("--skip-bad", options.skip_bad,
      "load the other records, and write the bad ones to this file");
  group = "Documents and rows as objects";
  add("--type", options.type, "the type of each");
  add("--key", options.key, "the property whose value names it: /<type>/<value>");
  add("--at", options.at, "the keys that lead to an inner array of JSON, with dots between them");
  group = "Rows as links";
  add("--link", options.link,
      "the property; the ends are the columns from and to, or the first two");
  add("--from", options.from, "the type of the first end");
  add("--to", options.to, "the type of the second");
  group = "Tables";
  add_list("--columns", options.columns, "their names, where there is no header; - leaves one out");
  add("--separator", options.separator, "a character, tab or space");
  add("--skip", options.skip_lines, "pass over so many lines at the start");
  add("--decimal", options.decimal, "the decimal sign")
      ->check(CLI::IsMember({"point", "comma", ".", ","}));
  add("--date-order", options.date_order, "what 01/02/2024 means")
      ->check(CLI::IsMember({"dmy", "mdy"}));
  add_list("--null", options.nulls, "words for no value, beside the empty cell");
  add_list("--text", options.text_columns, "columns that stay text");
  command.add_flag("--keep-case", options.keeps_case, "keep the capitals of the header")
      ->group(group);
  group = "RDF";
  add("--base", options.base, "what relative IRIs are resolved against");
  add("--scope", options.scope, "imports with one scope share their blank nodes");
}

void AddServeOptions(CLI::App& command, studio::ServeOptions& options) {
  command.add_option("--http-port", options.port, "the port to serve on; 0 is any that is free")
      ->capture_default_str();
  command.add_option("--listen", options.listen,
                     "an address to serve others on, who sign in as their own roles");
  command.add_option("--origin", options.origins, "a URL at which a proxy shows this server");
  command.add_option("--max-body", options.most_body_bytes, "the largest request, 64MB by default")
      ->transform(CLI::AsSizeValue(false))
      ->check(CLI::Range(1, 1 << 29));
  command.add_option("--connections", options.connections, "the most to open to the database")
      ->check(CLI::Range(2, 1000))
      ->capture_default_str();
}

Exit Report(std::string_view prefix, const std::exception& error, Exit exit) {
  fmt::print(stderr, "triad: {}\n", Printable(fmt::format("{}{}", prefix, error.what())));
  return exit;
}

Exit Run(int count, char** arguments) {
  ConnectionOptions server;
  ImportOptions in;
  ExportOptions out;
  studio::ServeOptions site;
  CLI::App app("Imports, exports and serves a triad graph in PostgreSQL.", "triad");
  app.set_help_flag("-?,--help", "show this help");
  app.set_version_flag("-V,--version", "triad " TRIAD_VERSION, "show the version");
  app.require_subcommand(1)->fallthrough();
  AddServerOptions(app, server);
  CLI::App& import = *app.add_subcommand(
      "import", "load JSON, JSON Lines, CSV, TSV, Turtle, N-Triples or N-Quads");
  AddImportOptions(import, in);
  CLI::App& dump = *app.add_subcommand("export", "write the graph as JSON Lines or N-Triples");
  dump.add_option("--format", out.format, "jsonl, the default, keeps everything")
      ->check(CLI::IsMember({"jsonl", "ntriples"}));
  dump.add_option("--base", out.base, "an IRI that makes the paths in N-Triples absolute");
  dump.add_option("-o,--output", out.output,
                  "a file in place of standard output; .gz compresses it");
  for (CLI::App* command : {&import, &dump}) {
    AddServerOptions(*command, server);
    command->footer(std::string(command == &import ? kImportExamples : kExportExamples) +
                    kExitCodes);
  }
  CLI::App& serve =
      *app.add_subcommand("serve", "serve Studio and the HTTP API, and print the URL");
  AddServeOptions(serve, site);
  AddServerOptions(serve, server);
  app.footer(std::string(kImportExamples) + "\n  triad export -o graph.jsonl.gz" + kExitCodes);
  try {
    app.parse(count, arguments);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? Exit::kSuccess : Exit::kUsage;
  }

  const std::string prefix = import.parsed() ? in.path + ": " : "";
  ExitOnInterrupt(import.parsed() ? "\ntriad: interrupted; nothing is stored\n"
                                  : "\ntriad: interrupted\n");
  try {
    if (serve.parsed()) {
      studio::Serve(server, site);
      return Exit::kSuccess;
    }
    import.parsed() ? Import(server, in) : Export(server, out);
    return Exit::kSuccess;
  } catch (const Failure& failure) {
    return Report(prefix, failure, failure.exit());
  } catch (const ServerFailure& failure) {
    const Exit refusal = import.parsed() ? Exit::kBadData : Exit::kUsage;
    return Report(prefix, failure, failure.IsAboutData() ? refusal : Exit::kEnvironment);
  }
}

}  // namespace
}  // namespace triad::cli

int main(int count, char** arguments) {
  try {
    return static_cast<int>(triad::cli::Run(count, arguments));
  } catch (const std::exception& error) {
    std::fprintf(stderr, "triad: %s\n", error.what());
    return static_cast<int>(triad::cli::Exit::kEnvironment);
  }
}
