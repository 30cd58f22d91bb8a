#include "cli/column_type.h"

#include <charconv>

namespace triad::cli {

void ColumnType::Observe(std::string_view text, std::size_t offset) {
  if (stated_ == Kind::kText) {
    return;
  }
  std::string buffer;
  text = Narrowed(text, buffer);
  are_digits_ = are_digits_ && buffer.empty();
  ++values_;
  are_booleans_ = are_booleans_ && ReadBoolean(text);
  ObserveNumber(text, offset);
  ObserveMoment(text, offset);
}

void ColumnType::ObserveNumber(std::string_view text, std::size_t offset) {
  constexpr std::size_t kMostOtherValues = 100;
  if (values_ - numbers_ > kMostOtherValues) {
    return;
  }
  const bool is_plain = text.find_first_of(".,") == std::string_view::npos;
  const auto with_point = ReadNumber(text, kPoints[0]);
  const std::array readings{with_point, is_plain ? with_point : ReadNumber(text, kPoints[1])};
  for (std::size_t i = 0; i < readings.size(); ++i) {
    const auto& reading = readings.at(i);
    are_numbers_.at(i) = are_numbers_.at(i) && reading;
    are_integers_.at(i) =
        are_integers_.at(i) && reading && reading->find_first_of(".e") == std::string::npos;
  }
  are_digits_ = are_digits_ && with_point == text;
  if (readings[0] || readings[1]) {
    ++numbers_;
  } else if (!spoiler_) {
    spoiler_ = {std::string(text), offset};
  }
  if (readings[0] != readings[1] && !number_in_doubt_) {
    number_in_doubt_ = {std::string(text), offset};
  }
}

void ColumnType::ObserveMoment(std::string_view text, std::size_t offset) {
  if (!are_moments_[0] && !are_moments_[1]) {
    return;
  }
  const auto day_first = ReadMoment(text, DateOrder::kDayFirst);
  const bool begins_with_year = day_first && text.starts_with(day_first->spelling.substr(0, 4));
  const auto month_first = begins_with_year ? day_first : ReadMoment(text, DateOrder::kMonthFirst);
  are_moments_ = {are_moments_[0] && day_first, are_moments_[1] && month_first};
  const Moment moment = day_first.value_or(month_first.value_or(Moment()));
  has_time_ = has_time_ || moment.has_time;
  zoned_ += moment.has_zone ? 1 : 0;
  if (day_first && month_first && day_first->spelling != month_first->spelling && !date_in_doubt_) {
    date_in_doubt_ = {std::string(text), offset};
  }
}

Conventions ColumnType::Evidence() const {
  Conventions evidence;
  if (are_numbers_[0] != are_numbers_[1]) {
    evidence.point = kPoints.at(are_numbers_[0] ? 0 : 1);
  }
  if (are_moments_[0] != are_moments_[1]) {
    evidence.order = are_moments_[0] ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
  }
  return evidence;
}

std::optional<ColumnType::Doubt> ColumnType::NumberInDoubt() const {
  return are_numbers_[0] && are_numbers_[1] ? number_in_doubt_ : std::nullopt;
}

std::optional<ColumnType::Doubt> ColumnType::DateInDoubt() const {
  return are_moments_[0] && are_moments_[1] ? date_in_doubt_ : std::nullopt;
}

std::optional<ColumnType::Doubt> ColumnType::Spoiler() const {
  return kind_ == Kind::kText && numbers_ * 2 > values_
             ? spoiler_.value_or(number_in_doubt_.value_or(Doubt()))
             : std::optional<Doubt>();
}

void ColumnType::Settle(const Conventions& forced, const Conventions& usual) {
  const Conventions own = Evidence();
  point_ = forced.point.value_or(own.point.value_or(usual.point.value_or('.')));
  order_ = forced.order.value_or(own.order.value_or(usual.order.value_or(DateOrder::kDayFirst)));
  const std::size_t point = point_ == kPoints[0] ? 0 : 1;
  // Where an option contradicts some values, those are bad records, and the column does not become
  // text.
  if ((are_moments_[0] || are_moments_[1]) && (zoned_ == 0 || zoned_ == values_)) {
    kind_ = zoned_ > 0 ? Kind::kInstant : has_time_ ? Kind::kTimestamp : Kind::kDate;
  } else if (are_numbers_[0] || are_numbers_[1]) {
    kind_ = are_integers_.at(point) ? Kind::kInteger : Kind::kNumber;
  } else {
    kind_ = are_booleans_ ? Kind::kBoolean : Kind::kText;
  }
  if (stated_ ? *stated_ < Kind::kDate || kind_ < Kind::kDate : values_ == 0) {
    kind_ = stated_.value_or(Kind::kText);
  }
}

std::string_view ColumnType::SqlType() const {
  constexpr std::array kTypes{"text", "bool",      "int8",       "numeric",
                              "date", "timestamp", "timestamptz"};
  return kTypes.at(static_cast<std::size_t>(kind_));
}

std::string_view ColumnType::Name() const {
  constexpr std::array kNames{"text", "boolean",       "integer", "number",
                              "date", "date and time", "instant"};
  return kNames.at(static_cast<std::size_t>(kind_));
}

std::optional<std::string> ColumnType::Spell(std::string_view text) const {
  if (kind_ == Kind::kText) {
    return std::string(text);
  }
  std::string buffer;
  text = Narrowed(text, buffer);
  if (kind_ == Kind::kBoolean) {
    return ReadBoolean(text);
  }
  if (kind_ >= Kind::kDate) {
    const auto moment = ReadMoment(text, order_);
    return moment && moment->has_zone == (kind_ == Kind::kInstant) ? std::optional(moment->spelling)
                                                                   : std::nullopt;
  }
  // A header that says "long" settles what the digits alone would not.
  std::int64_t whole = 0;
  if (const auto [end, error] = std::from_chars(text.begin(), text.end(), whole);
      end == text.end() && error == std::errc()) {
    return std::to_string(whole);
  }
  auto number = ReadNumber(text, point_);
  return number && (kind_ == Kind::kNumber || number->find_first_of(".e") == std::string::npos)
             ? number
             : std::nullopt;
}

}  // namespace triad::cli
