// A file has the version, and then the fields of its content as they lie in memory. It gets its
// name only once it is whole, so a reader needs no lock.
#include "search/shared_cache.h"

#include <fmt/core.h>
#include <unistd.h>
#include <xxhash.h>

#include <fstream>

#include "graph/interrupt.h"

namespace triad {
namespace {

namespace fs = std::filesystem;

// To be raised with any change of the fields, since a running server may come to have two
// libraries.
constexpr int kLayout = 1;
// Less is loaded about as quickly.
constexpr std::size_t kFewestBytes = std::size_t{16} << 10;

// In parts, between which it can be cancelled.
template <typename Byte, typename Transfer>
void InParts(Byte* bytes, std::size_t size, const Transfer& transfer) {
  constexpr std::size_t kPart = std::size_t{4} << 20;
  for (std::size_t done = 0; done < size; done += kPart) {
    CheckCancel();
    transfer(bytes + done, static_cast<std::streamsize>(std::min(kPart, size - done)));
  }
}

class FieldWriter {
 public:
  explicit FieldWriter(const fs::path& path) : file_(path, std::ios::binary) {}

  template <typename T>
  void operator()(const T& field) {
    Write(&field, 1);
  }
  template <typename T>
  void operator()(const Vector<T>& field) {
    (*this)(field.size());
    Write(field.data(), field.size());
  }
  bool Close() {
    file_.close();
    return file_.good();
  }

 private:
  template <typename T>
  void Write(const T* items, std::size_t count) {
    static_assert(std::is_trivially_copyable_v<T>);
    InParts(reinterpret_cast<const char*>(items), count * sizeof(T),
            [&](const char* bytes, std::streamsize size) { file_.write(bytes, size); });
  }

  std::ofstream file_;
};

class FieldReader {
 public:
  FieldReader(const fs::path& path, std::uint64_t version)
      : file_(path, std::ios::binary | std::ios::ate), size_(file_.tellg()) {
    std::uint64_t own = 0;
    file_.seekg(0);
    (*this)(own);
    // As a load does, it leaves half of the memory to the query.
    Require(own == version && std::cmp_less_equal(size_, MemoryLimit::Available() / 2));
  }

  template <typename T>
  void operator()(T& field) {
    Read(&field, 1);
  }
  template <typename T>
  void operator()(Vector<T>& field) {
    std::size_t count = 0;
    (*this)(count);
    if (Require(std::cmp_less_equal(count, size_ / sizeof(T)))) {
      ReserveToFill(field, count);
      field.resize(count);
      Read(field.data(), count);
    }
  }
  bool is_good() const { return file_.good(); }

 private:
  bool Require(bool condition) {
    file_.setstate(condition ? std::ios::goodbit : std::ios::failbit);
    return is_good();
  }
  template <typename T>
  void Read(T* items, std::size_t count) {
    InParts(reinterpret_cast<char*>(items), count * sizeof(T),
            [&](char* bytes, std::streamsize size) { file_.read(bytes, size); });
  }

  std::ifstream file_;
  std::streamoff size_;
};

template <typename T>
std::optional<Cache::Content> ReadAs(FieldReader& reader) {
  auto content = MakeCounted<T>();
  T::ForEachField(*content, reader);
  return reader.is_good() ? std::optional<Cache::Content>(std::move(content)) : std::nullopt;
}

// A file that is being written. It is gone afterwards, unless it has been renamed.
struct Draft {
  explicit Draft(fs::path own) : path(std::move(own)) {}
  ~Draft() { unlink(path.c_str()); }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;

  fs::path path;
};

}  // namespace

fs::path SharedCache::PathOf(const Cache::Name& name) const {
  std::string text = fmt::format("{} {}", kLayout, static_cast<int>(name.of));
  for (const Step step : name.steps) {
    text += fmt::format(" {}{}", step.backward ? '<' : '>', step.predicate);
  }
  for (const Number object : name.objects) {
    text += fmt::format(" {}", object);
  }
  const XXH128_hash_t hash = XXH3_128bits(text.data(), text.size());
  return folder_ / fmt::format("{}.{:016x}{:016x}", graph_, hash.high64, hash.low64);
}

bool SharedCache::Has(const Cache::Name& name, std::uint64_t version) const {
  return capacity_ > 0 && FieldReader(PathOf(name), version).is_good();
}

std::optional<Cache::Content> SharedCache::Find(const Cache::Name& name,
                                                std::uint64_t version) const {
  if (capacity_ == 0) {
    return std::nullopt;
  }
  const fs::path path = PathOf(name);
  FieldReader reader(path, version);
  if (!reader.is_good()) {
    return std::nullopt;
  }
  std::error_code ignored;
  fs::last_write_time(path, fs::file_time_type::clock::now(), ignored);
  switch (name.of) {
    case Cache::Name::kLinks: return ReadAs<Adjacency>(reader);
    case Cache::Name::kInstances: return ReadAs<NodeSet>(reader);
    case Cache::Name::kValues: return ReadAs<ValueColumn>(reader);
    default: return ReadAs<LinkOrder>(reader);
  }
}

void SharedCache::MakeRoom(std::size_t bytes) const {
  std::vector<std::tuple<fs::file_time_type, std::uintmax_t, fs::path>> files;
  std::error_code error;
  for (fs::directory_iterator file(folder_, error), end; !error && file != end;
       file.increment(error)) {
    CheckCancel();
    std::error_code is_gone;
    if (const std::uintmax_t size = file->file_size(is_gone); !is_gone) {
      files.emplace_back(file->last_write_time(is_gone), size, file->path());
      bytes += size;
    }
  }
  Sort(files);
  for (auto file = files.begin(); file != files.end() && bytes > capacity_; ++file) {
    fs::remove(std::get<fs::path>(*file), error);
    bytes -= std::get<std::uintmax_t>(*file);
  }
}

void SharedCache::Put(const Cache::Name& name, std::uint64_t version,
                      const Cache::Content& content) const {
  const std::size_t bytes = BytesOf(content);
  if (bytes < kFewestBytes || bytes > capacity_) {
    return;
  }
  const fs::path path = PathOf(name);
  std::error_code ignored;
  fs::create_directories(folder_, ignored);
  // Some file systems would write the new file to disk at once if it replaced the old one.
  fs::remove(path, ignored);
  MakeRoom(bytes);
  const Draft draft(folder_ / fmt::format("draft.{}", getpid()));
  FieldWriter writer(draft.path);
  writer(version);
  std::visit(
      [&]<typename T>(const std::shared_ptr<const T>& own) { T::ForEachField(*own, writer); },
      content);
  if (writer.Close()) {
    fs::rename(draft.path, path, ignored);
  }
}

}  // namespace triad
