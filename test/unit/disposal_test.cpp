#include "graph/disposal.h"

#include <gtest/gtest.h>

#include <atomic>
#include <stdexcept>
#include <thread>

#include "graph/interrupt.h"
#include "graph/value.h"

namespace triad {
namespace {

constexpr int kItems = 10'000;

// Counts the items that are destroyed in the thread that made them, and in others.
class Freeing : public ::testing::Test {
 protected:
  void Fill(Vector<std::shared_ptr<void>>& items) {
    for (int i = 0; i < kItems; ++i) {
      items.emplace_back(nullptr, [this, maker = std::this_thread::get_id()](void* /*item*/) {
        ++(std::this_thread::get_id() == maker ? here : elsewhere);
      });
    }
  }

  void FillAndFail() {
    Bulky<Vector<std::shared_ptr<void>>> items;
    Fill(items);
    throw std::runtime_error("failed");
  }

  std::atomic<int> here = 0;
  std::atomic<int> elsewhere = 0;
};

TEST_F(Freeing, IsDoneAtOnceInACallThatSucceeds) {
  Disposal call;
  Bulky<Vector<std::shared_ptr<void>>> items;
  Fill(items);
  items.Reset();
  EXPECT_EQ(here, kItems);
  EXPECT_EQ(items.capacity(), 0);
}

TEST_F(Freeing, IsDoneAtOnceOutsideACall) {
  EXPECT_THROW(FillAndFail(), std::runtime_error);
  EXPECT_EQ(here, kItems);
}

TEST_F(Freeing, IsLeftToAThreadByAFailureAndEndsBeforeTheNextCall) {
  const std::size_t used = MemoryLimit::Used();
  const auto call = [&] {
    Disposal disposal;
    FillAndFail();
  };
  EXPECT_THROW(call(), std::runtime_error);
  Disposal next;
  EXPECT_EQ(elsewhere, kItems);
  EXPECT_EQ(MemoryLimit::Used(), used);
}

TEST_F(Freeing, GoesOnUnderAnInterruptThatEndsNothing) {
  static constexpr std::sig_atomic_t kPending = 1;
  Disposal call;
  Bulky<Vector<std::shared_ptr<void>>> items;
  Fill(items);
  interrupt_hooks = {.pending = &kPending, .is_fatal = [] { return false; }};
  items.Reset();
  interrupt_hooks = {};
  EXPECT_EQ(here, kItems);
}

TEST_F(Freeing, YieldsToACancel) {
  static std::sig_atomic_t pending = 0;
  interrupt_hooks = {.pending = &pending};
  {
    Disposal call;
    Bulky<Vector<std::shared_ptr<void>>> items;
    Fill(items);
    items.emplace_back(nullptr, [](void* /*item*/) { pending = 1; });
  }
  interrupt_hooks = {};
  Disposal next;
  EXPECT_GT(elsewhere, kItems / 2);
  EXPECT_EQ(here + elsewhere, kItems);
}

}  // namespace
}  // namespace triad
