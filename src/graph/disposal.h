// Freeing millions of small blocks takes tenths of a second, and a destructor cannot be cancelled.
// So a call that fails, or is about to, leaves its largest containers to another thread.
#pragma once

#include <memory>
#include <new>
#include <vector>

namespace triad {

// One for each call. Without one, all is freed at once.
class Disposal {
 public:
  // Waits until what earlier calls have left is freed, so that it cannot pile up.
  Disposal();
  ~Disposal();
  Disposal(const Disposal&) = delete;
  Disposal& operator=(const Disposal&) = delete;

  // Whether an error is on its way out of a call, or a cancel is waiting.
  static bool IsUrgent() noexcept;
  static void Take(std::shared_ptr<void> garbage);

 private:
  Disposal* outer_;
  std::vector<std::shared_ptr<void>> garbage_;
};

// A container that may grow with the data. To destroy its items must do nothing but free memory.
template <typename Container>
class Bulky : public Container {
 public:
  Bulky() = default;
  explicit Bulky(Container items) : Container(std::move(items)) {}
  ~Bulky() { Shrink(); }
  Bulky(const Bulky&) = default;
  Bulky(Bulky&&) = default;  // NOLINT(*-noexcept-move-*): it is as that of the container.
  Bulky& operator=(const Bulky&) = default;
  Bulky& operator=(Bulky&&) noexcept = default;

  // Gives back its capacity too.
  void Reset() {
    Shrink();
    Container().swap(*this);
  }

 private:
  static constexpr std::size_t kFreedAtOnce = 1024;

  void Shrink() noexcept {
    while (this->size() > kFreedAtOnce && !(Disposal::IsUrgent() && HandOver())) {
      for (std::size_t i = 0; i < kFreedAtOnce; ++i) {
        if constexpr (requires { this->pop_back(); }) {
          this->pop_back();
        } else {
          this->erase(this->begin());
        }
      }
    }
  }

  bool HandOver() noexcept {
    try {
      const auto garbage = std::make_shared<Container>();
      Disposal::Take(garbage);
      garbage->swap(*this);
      return true;
    } catch (...) {
      return false;
    }
  }
};

}  // namespace triad
