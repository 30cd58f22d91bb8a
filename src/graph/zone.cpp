#include "graph/zone.h"

#include <cstdlib>
#include <utility>

#include "graph/error.h"
#include "graph/temporal.h"
#include "graph/text.h"

namespace triad {
namespace {

Zone local_zone;

bool NamesUtc(std::string_view name) { return name == "UTC" || name == "Etc/UTC"; }

}  // namespace

const Zone& Zone::Local() { return local_zone; }

Zone Zone::Parse(std::string_view text) {
  Zone zone;
  const bool is_offset = text == "Z" || text.starts_with('+') || text.starts_with('-');
  if (const auto midnight = is_offset ? Time::Parse(fmt::format("00{}", text)) : std::nullopt) {
    zone.offset_ = static_cast<int>(-midnight->seconds);
  } else if (!NamesUtc(text)) {
    zone.name_ = text;
    if (is_offset || !clock_hooks.offset_at(zone.name_, 0)) {
      throw Error(sqlstate::kInvalidParameterValue, "time zone \"{}\" is not known",
                  Abbreviate(text));
    }
  }
  return zone;
}

std::string Zone::Name() const { return name_.empty() ? FormatOffset(offset_) : name_; }

int Zone::OffsetAt(std::int64_t instant) const {
  return name_.empty() ? offset_ : clock_hooks.offset_at(name_, instant).value_or(0);
}

std::int64_t Zone::InstantOf(std::int64_t wall_clock) const {
  // No zone changes its offset twice within two days.
  const int before = OffsetAt(wall_clock - kSecondsPerDay);
  const int after = OffsetAt(wall_clock + kSecondsPerDay);
  const bool has_changed = before != after && OffsetAt(wall_clock - before) != before &&
                           OffsetAt(wall_clock - after) == after;
  return wall_clock - (has_changed ? after : before);
}

LocalZone::LocalZone(std::string_view name) {
  Zone zone;
  zone.name_ = NamesUtc(name) ? "" : name;
  outer_ = std::exchange(local_zone, std::move(zone));
}

LocalZone::~LocalZone() { local_zone = std::move(outer_); }

std::string FormatOffset(int seconds) {
  const int minutes = std::abs(seconds) / 60;
  return minutes == 0
             ? "Z"
             : fmt::format("{}{:02}:{:02}", seconds < 0 ? '-' : '+', minutes / 60, minutes % 60);
}

}  // namespace triad
