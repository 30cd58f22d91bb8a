#include "cli/export.h"

#include <unistd.h>
#include <zlib.h>

#include <cerrno>
#include <cstring>
#include <filesystem>

#include "cli/failure.h"
#include "cli/progress.h"

namespace triad::cli {
namespace {

void WriteLines(Connection& connection, const ExportOptions& options, bool is_rdf, gzFile opened) {
  std::unique_ptr<gzFile_s, int (*)(gzFile)> file(opened, gzclose);
  const auto require = [](bool has_succeeded) {
    if (!has_succeeded) {
      throw Failure(Exit::kEnvironment, "cannot write the export: {}", std::strerror(errno));
    }
  };
  require(file != nullptr);
  const auto write = [&](std::string_view line) {
    require(gzfwrite(line.data(), 1, line.size(), file.get()) == line.size() &&
            gzputc(file.get(), '\n') >= 0);
  };
  is_rdf ? connection.Stream("SELECT triad.export_rdf($1)", {NullIfEmpty(options.base)}, write)
         : connection.Stream("SELECT triad.export_graph()", {}, write);
  require(gzclose(file.release()) == Z_OK);
}

}  // namespace

void Export(const ConnectionOptions& server, const ExportOptions& options) {
  const std::string& output = options.output;
  const bool is_rdf = options.format.empty() ? output.ends_with(".nt") || output.ends_with(".nt.gz")
                                             : options.format == "ntriples";
  if (!is_rdf && !options.base.empty()) {
    throw Failure(Exit::kUsage, "--base is for --format ntriples");
  }
  Progress progress("warning");
  Connection connection(server);
  connection.OnNotice([&](const std::string& text) { progress.Say(text); });
  // With T, zlib does not compress.
  const char* mode = output.ends_with(".gz") ? "wb" : "wbT";
  std::error_code error;
  if (output.empty() || output == "-" ||
      (std::filesystem::exists(output, error) &&
       !std::filesystem::is_regular_file(output, error))) {
    WriteLines(connection, options, is_rdf,
               output.empty() || output == "-" ? gzdopen(dup(STDOUT_FILENO), mode)
                                               : gzopen(output.c_str(), mode));
    return;
  }
  // An export that fails must not take the place of an earlier one.
  const std::string partial = output + ".partial";
  try {
    WriteLines(connection, options, is_rdf, gzopen(partial.c_str(), mode));
    std::filesystem::rename(partial, output);
  } catch (...) {
    std::filesystem::remove(partial, error);
    throw;
  }
}

}  // namespace triad::cli
