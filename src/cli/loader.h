// Sends the records of a file to the server in batches, and finds those that it refuses. A thread
// sends one batch while the caller reads the next.
#pragma once

#include <functional>
#include <future>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cli/connection.h"
#include "cli/content.h"
#include "cli/options.h"
#include "cli/progress.h"

namespace triad::cli {

struct Record {
  // Where it lies in the file.
  std::size_t begin = 0;
  std::size_t end = 0;
  // What the server is to get for it.
  std::string payload{};
  // Records of one group can go in one call.
  std::string group{};
};

class Loader {
 public:
  // Stores some records, or checks its arguments if there are none.
  using Send = std::function<void(std::span<const Record>)>;
  // A record as the file of bad ones is to have it.
  using Show = std::function<std::string(const Record&)>;

  // The connection must be in a transaction.
  Loader(Connection& connection, std::string_view text, const ImportOptions& options,
         Progress& progress)
      : connection_(&connection),
        text_(text),
        options_(&options),
        progress_(&progress),
        lines_(text) {}

  // Between Begin and Finish it is for `send` alone.
  Connection& connection() const { return *connection_; }
  std::string_view text() const { return text_; }
  const ImportOptions& options() const { return *options_; }
  std::size_t LineOf(std::size_t offset);
  void Say(const std::string& text);

  // `preamble` begins the file of bad records. Without `show`, they are copied as they stand.
  // The two functions may be called for as long as the loader lives.
  void Begin(Send send, std::string_view preamble = "", Show show = nullptr);
  void Add(Record record);
  // Throws, unless bad records are skipped. `fault` is the very byte, where that is known.
  void Reject(const Record& record, std::string_view cause, std::optional<std::size_t> fault = {});
  void Finish();

  std::size_t stored() const { return stored_; }
  std::size_t rejected() const { return rejected_; }
  // The bad records, if there are any.
  std::optional<Content> TakeRejected();

 private:
  void SendBatch();
  // Throws what the thread has thrown.
  void Await();
  void Store(std::span<const Record> records);
  void SetAside(const Record& record, std::string_view cause,
                std::optional<std::size_t> fault = {});

  Connection* connection_;
  std::string_view text_;
  const ImportOptions* options_;
  Progress* progress_;
  LineCounter lines_;
  Send send_;
  Show show_;
  std::string_view preamble_;
  std::vector<Record> batch_;
  std::size_t batch_bytes_ = 0;
  std::size_t stored_ = 0;
  std::size_t rejected_ = 0;
  std::optional<Content::Spool> bad_records_;
  // The first batches are small, so that the server soon has work.
  std::size_t most_bytes_ = std::size_t{128} << 10;
  // Last, so that the thread ends before what it uses.
  std::future<void> sending_;
};

// The payloads, with a separator between them.
std::string Join(std::span<const Record> records, std::string_view separator);

}  // namespace triad::cli
