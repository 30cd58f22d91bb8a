#include "search/shared_cache.h"

#include <gmock/gmock.h>
#include <unistd.h>

#include "unit/test_graph.h"

namespace triad {
namespace {

namespace fs = std::filesystem;
using ::testing::ElementsAre;

// A ring of nodes, each with links to the next three. A link's time is its length.
class Sharing : public ::testing::Test {
 protected:
  static constexpr int kNodes = 1500;

  Sharing() {
    graph.Define({.property = "to", .cardinality = "collection"});
    for (int i = 0; i < kNodes; ++i) {
      for (int step = 1; step <= 3; ++step) {
        Link(i, (i + step) % kNodes, step);
      }
    }
    shared.SetCapacity(1 << 24);
    graph.cache().set_shared(&shared);
    graph.options().is_eager = true;
  }
  ~Sharing() override { fs::remove_all(folder); }

  void Link(int from, int to, int time) {
    graph.Set(graph.Link(fmt::format("/n/{}", from), "to", fmt::format("/n/{}", to)), "time",
              std::to_string(time));
  }

  // How much a new connection loads by itself to count the pairs of a link and a longer one after
  // it.
  std::size_t LoadsFor(int pairs) {
    graph.cache().SetCapacity(0);
    graph.cache().SetCapacity(1 << 24);
    EXPECT_THAT(graph.Match("MATCH ()-[p:to]->()-[q:to]->() WHERE p.time < q.time RETURN count(*)"),
                ElementsAre(std::to_string(pairs)));
    return graph.counters().loads;
  }

  std::vector<fs::path> Files() const { return {fs::directory_iterator(folder), {}}; }

  fs::path folder = fs::path(::testing::TempDir()) / fmt::format("triad_cache_{}", getpid());
  SharedCache shared{folder, 1};
  TestGraph graph;
};

TEST_F(Sharing, SparesTheLoadsUntilAWrite) {
  EXPECT_GE(LoadsFor(3 * kNodes), 3);
  EXPECT_EQ(LoadsFor(3 * kNodes), 0);
  const std::size_t files = Files().size();
  Link(0, 100, 9);
  EXPECT_GE(LoadsFor((3 * kNodes) + 3), 3);
  EXPECT_EQ(LoadsFor((3 * kNodes) + 3), 0);
  EXPECT_EQ(Files().size(), files);
}

TEST_F(Sharing, KeepsGraphsApart) {
  const std::size_t loads = LoadsFor(3 * kNodes);
  SharedCache other(folder, 2);
  other.SetCapacity(1 << 24);
  graph.cache().set_shared(&other);
  EXPECT_EQ(LoadsFor(3 * kNodes), loads);
}

TEST_F(Sharing, DoesWithoutFilesThatAreCutShortOrGone) {
  const std::size_t loads = LoadsFor(3 * kNodes);
  for (const std::uintmax_t size : {0, 9, 10'000}) {
    for (const fs::path& file : Files()) {
      fs::resize_file(file, size);
    }
    EXPECT_EQ(LoadsFor(3 * kNodes), loads);
  }
  fs::remove_all(folder);
  EXPECT_EQ(LoadsFor(3 * kNodes), loads);
  EXPECT_EQ(LoadsFor(3 * kNodes), 0);
}

TEST_F(Sharing, DoesWithoutAFolder) {
  SharedCache nowhere("/dev/null/folder", 1);
  nowhere.SetCapacity(1 << 24);
  graph.cache().set_shared(&nowhere);
  EXPECT_EQ(LoadsFor(3 * kNodes), LoadsFor(3 * kNodes));
}

TEST_F(Sharing, StaysWithinItsCapacity) {
  constexpr std::size_t kCapacity = 100'000;
  shared.SetCapacity(kCapacity);
  LoadsFor(3 * kNodes);
  EXPECT_GT(LoadsFor(3 * kNodes), 0);
  std::uintmax_t bytes = 0;
  for (const fs::path& file : Files()) {
    bytes += fs::file_size(file);
  }
  EXPECT_GT(bytes, 0);
  EXPECT_LE(bytes, kCapacity);
}

}  // namespace
}  // namespace triad
