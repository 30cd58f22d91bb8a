#include "cli/content.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <vector>

#include "cli/failure.h"
#include "graph/text.h"

namespace triad::cli {
namespace {

Failure SystemFailure(std::string_view what) {
  return {Exit::kEnvironment, "cannot {}: {}", what, std::strerror(errno)};
}

std::FILE* OpenTemporary() {
  std::error_code error;
  const std::filesystem::path folder = std::filesystem::temp_directory_path(error);
  std::string path = ((error ? "/tmp" : folder) / "triad-XXXXXX").string();
  const int descriptor = mkstemp(path.data());
  if (descriptor < 0) {
    throw SystemFailure("make a temporary file; TMPDIR says where");
  }
  unlink(path.c_str());
  return fdopen(descriptor, "w+b");
}

// zlib passes on as it is what is not compressed.
Content Unpack(int descriptor) {
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> stream(gzdopen(dup(descriptor), "rb"), gzclose);
  Content::Spool spool;
  std::vector<char> buffer(std::size_t{1} << 20);
  for (int size = 0;
       (size = gzread(stream.get(), buffer.data(), static_cast<unsigned>(buffer.size()))) > 0;) {
    spool.Append({buffer.data(), static_cast<std::size_t>(size)});
  }
  int status = Z_OK;
  gzerror(stream.get(), &status);
  if (status == Z_ERRNO) {
    throw SystemFailure("read it");
  }
  if (status != Z_OK) {
    throw Failure(Exit::kBadData, "the gzip data is {}",
                  status == Z_BUF_ERROR ? "cut short" : "damaged");
  }
  return spool.Finish();
}

}  // namespace

Content::Spool::Spool() : file_(OpenTemporary(), std::fclose) {}

void Content::Spool::Append(std::string_view bytes) {
  if (std::fwrite(bytes.data(), 1, bytes.size(), file_.get()) != bytes.size()) {
    throw SystemFailure("write a temporary file; TMPDIR says where");
  }
}

Content Content::Spool::Finish() {
  if (std::fflush(file_.get()) != 0) {
    throw SystemFailure("write a temporary file; TMPDIR says where");
  }
  return Content(fileno(file_.get()));
}

Content::Content(int descriptor) {
  struct stat status{};
  if (fstat(descriptor, &status) != 0 || status.st_size == 0) {
    return;
  }
  const auto size = static_cast<std::size_t>(status.st_size);
  void* start = mmap(nullptr, size, PROT_READ, MAP_SHARED, descriptor, 0);
  if (start == MAP_FAILED) {
    throw SystemFailure("read it");
  }
  mapping_ = std::shared_ptr<void>(start, [size](void* mapped) { munmap(mapped, size); });
  bytes_ = {static_cast<const char*>(start), size};
}

Content Content::Read(const std::string& path) {
  if (path == "-") {
    return Unpack(STDIN_FILENO);
  }
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             std::fclose);
  if (!file) {
    throw SystemFailure("open it");
  }
  std::error_code ignored;
  if (std::filesystem::is_regular_file(path, ignored)) {
    if (Content whole(fileno(file.get())); !whole.bytes().starts_with("\x1F\x8B")) {
      return whole;
    }
  }
  return Unpack(fileno(file.get()));
}

std::size_t LineCounter::LineOf(std::size_t offset) {
  if (offset < offset_) {
    *this = LineCounter(text_);
  }
  for (; offset_ < std::min(offset, text_.size()); ++offset_) {
    const bool ends_line = text_[offset_] == '\n' ||
                           (text_[offset_] == '\r' && !text_.substr(offset_).starts_with("\r\n"));
    line_ += ends_line ? 1 : 0;
  }
  return line_;
}

std::size_t LineCounter::ColumnOf(std::size_t offset) const {
  const std::size_t start = StartOfLine(text_, offset);
  return CountCharacters(text_.substr(start, offset - start)) + 1;
}

std::size_t NextLine(std::string_view text, std::size_t offset) {
  const std::size_t end = text.find_first_of("\r\n", offset);
  return end == std::string_view::npos ? text.size()
                                       : end + (text.substr(end).starts_with("\r\n") ? 2 : 1);
}

std::size_t StartOfLine(std::string_view text, std::size_t offset) {
  return text.substr(0, offset).find_last_of("\r\n") + 1;
}

}  // namespace triad::cli
