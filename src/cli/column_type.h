// The type of a column, from all of its values.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "cli/spellings.h"

namespace triad::cli {

// What a file leaves to the country in which it was saved.
struct Conventions {
  std::optional<char> point;
  std::optional<DateOrder> order;
};

class ColumnType {
 public:
  enum class Kind : std::uint8_t {
    kText,
    kBoolean,
    kInteger,
    kNumber,
    kDate,
    kTimestamp,
    kInstant
  };

  // A value that two conventions read in different ways, and where it is.
  struct Doubt {
    std::string text;
    std::size_t offset;
  };

  // With a kind, its values do not change that.
  explicit ColumnType(std::optional<Kind> stated = {}) : stated_(stated) {}

  void Observe(std::string_view text, std::size_t offset);

  bool IsStated() const { return stated_.has_value(); }
  // Whether all are integers, and are written as such are anywhere.
  bool AreDigits() const { return are_digits_ && are_integers_[0]; }
  // The conventions that its values allow no doubt about.
  Conventions Evidence() const;
  // These tell what it cannot settle without the file's conventions.
  std::optional<Doubt> NumberInDoubt() const;
  std::optional<Doubt> DateInDoubt() const;
  // The one value that keeps many numbers from being such.
  std::optional<Doubt> Spoiler() const;

  // After all values. `forced` overrules its own evidence, and `usual` does not.
  void Settle(const Conventions& forced, const Conventions& usual);
  Kind kind() const { return kind_; }
  std::string_view SqlType() const;
  std::string_view Name() const;
  // As the server reads it. Nothing for a value that is not of the kind.
  std::optional<std::string> Spell(std::string_view text) const;

 private:
  static constexpr std::array<char, 2> kPoints{'.', ','};

  void ObserveNumber(std::string_view text, std::size_t offset);
  void ObserveMoment(std::string_view text, std::size_t offset);

  std::optional<Kind> stated_;
  std::size_t values_ = 0;
  bool are_booleans_ = true;
  bool are_digits_ = true;
  // By decimal sign.
  std::array<bool, 2> are_numbers_{true, true};
  std::array<bool, 2> are_integers_{true, true};
  std::optional<Doubt> number_in_doubt_;
  std::size_t numbers_ = 0;
  std::optional<Doubt> spoiler_;
  // By order.
  std::array<bool, 2> are_moments_{true, true};
  std::optional<Doubt> date_in_doubt_;
  bool has_time_ = false;
  std::size_t zoned_ = 0;

  Kind kind_ = Kind::kText;
  char point_ = '.';
  DateOrder order_ = DateOrder::kDayFirst;
};

}  // namespace triad::cli
