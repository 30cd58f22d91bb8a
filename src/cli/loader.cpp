#include "cli/loader.h"

#include <re2/re2.h>

#include "cli/failure.h"

namespace triad::cli {
namespace {

// The server's own places are those in a batch.
std::string WithoutPlace(std::string message) {
  static const RE2 line(R"(^([^\n]*?) at line \d+(, column \d+)?)");
  static const RE2 first_item(R"(^([^\n]*? at \$)\[0\])");
  RE2::Replace(&message, line, "\\1");
  RE2::Replace(&message, first_item, "\\1");
  return message;
}

}  // namespace

std::string Join(std::span<const Record> records, std::string_view separator) {
  std::string joined;
  for (const Record& record : records) {
    joined.append(&record == records.data() ? "" : separator).append(record.payload);
  }
  return joined;
}

void Loader::Begin(Send send, std::string_view preamble, Show show) {
  send_ = std::move(send);
  show_ = std::move(show);
  preamble_ = preamble;
  progress_->Show(0, text_.size(), 0);
  try {
    send_({});
  } catch (const ServerFailure& failure) {
    if (failure.IsAboutData()) {
      throw Failure(Exit::kUsage, "{}", failure.what());
    }
    throw;
  }
}

std::size_t Loader::LineOf(std::size_t offset) {
  Await();
  return lines_.LineOf(offset);
}

void Loader::Say(const std::string& text) {
  Await();
  progress_->Say(text);
}

void Loader::Add(Record record) {
  constexpr std::size_t kMostRecords = 50'000;
  batch_bytes_ += record.payload.size();
  batch_.push_back(std::move(record));
  if (batch_bytes_ >= most_bytes_ || batch_.size() >= kMostRecords) {
    SendBatch();
  }
}

void Loader::SendBatch() {
  // The server needs some tens of times the bytes of a batch.
  constexpr std::size_t kMostBytes = std::size_t{2} << 20;
  Await();
  sending_ = std::async(std::launch::async, [this, batch = std::exchange(batch_, {})] {
    Store(batch);
    progress_->Show(batch.back().end, text_.size(), stored_);
  });
  batch_bytes_ = 0;
  most_bytes_ = std::min(4 * most_bytes_, kMostBytes);
}

void Loader::Await() {
  if (sending_.valid()) {
    sending_.get();
  }
}

void Loader::Finish() {
  if (!batch_.empty()) {
    SendBatch();
  }
  Await();
}

// A batch that is refused is tried in halves, down to the record at fault.
void Loader::Store(std::span<const Record> records) {
  constexpr std::string_view kOutOfMemory = "53200";
  std::string cause;
  connection_->Run("SAVEPOINT batch");
  try {
    send_(records);
  } catch (const ServerFailure& failure) {
    if (!failure.IsAboutData() && failure.state() != kOutOfMemory) {
      throw;
    }
    cause = WithoutPlace(failure.what());
    connection_->Run("ROLLBACK TO batch");
  }
  connection_->Run("RELEASE batch");
  if (cause.empty()) {
    stored_ += records.size();
  } else if (records.size() == 1) {
    SetAside(records.front(), cause);
  } else {
    Store(records.first(records.size() / 2));
    Store(records.subspan(records.size() / 2));
  }
}

void Loader::Reject(const Record& record, std::string_view cause,
                    std::optional<std::size_t> fault) {
  Await();
  SetAside(record, cause, fault);
}

void Loader::SetAside(const Record& record, std::string_view cause,
                      std::optional<std::size_t> fault) {
  constexpr std::size_t kMostTold = 20;
  const auto message = [&] {
    return fmt::format("line {}{}: {}", lines_.LineOf(fault.value_or(record.begin)),
                       fault ? fmt::format(", column {}", lines_.ColumnOf(*fault)) : "", cause);
  };
  if (options_->skip_bad.empty()) {
    throw Failure(
        Exit::kBadData,
        "{}\n  --skip-bad FILE loads the other records, and writes the bad ones to that file.",
        message());
  }
  if (++rejected_ <= kMostTold) {
    progress_->Say(message());
  }
  if (!bad_records_) {
    bad_records_.emplace().Append(preamble_);
  }
  const std::string shown =
      show_ ? show_(record) : std::string(text_.substr(record.begin, record.end - record.begin));
  bad_records_->Append(shown);
  bad_records_->Append(shown.ends_with('\n') || shown.ends_with('\r') ? "" : "\n");
}

std::optional<Content> Loader::TakeRejected() {
  return bad_records_ ? std::optional(bad_records_->Finish()) : std::nullopt;
}

}  // namespace triad::cli
