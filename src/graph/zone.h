// Time zones and the present moment, both of which the program that hosts the engine supplies.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace triad {

struct ClockHooks {
  // Microseconds since 1970. It does not change within a statement.
  std::int64_t (*now)() = [] { return std::int64_t{0}; };
  // The seconds by which a zone is ahead of UTC at an instant, unless there is no such zone.
  std::optional<int> (*offset_at)(const std::string& zone, std::int64_t instant) =
      [](const std::string&, std::int64_t) { return std::optional<int>(); };
};

inline ClockHooks clock_hooks;

class Zone {
 public:
  // UTC, unless a LocalZone says otherwise.
  static const Zone& Local();
  // Takes "Z", an offset such as "+01:00", or a name such as "Europe/Oslo". Throws on anything
  // else.
  static Zone Parse(std::string_view text);

  bool IsUtc() const { return name_.empty() && offset_ == 0; }
  std::string Name() const;

  int OffsetAt(std::int64_t instant) const;
  // The instant at which its clocks show this. Of two it is the first, and a time that the clocks
  // skip is read as on those that were not yet put forward.
  std::int64_t InstantOf(std::int64_t wall_clock) const;

 private:
  friend class LocalZone;

  // Without a name, the offset is fixed.
  std::string name_;
  int offset_ = 0;
};

// While it lives, times that name no zone are in this one, and so are the fields of all times.
class LocalZone {
 public:
  // The name is one that the host knows.
  explicit LocalZone(std::string_view name);
  ~LocalZone();
  LocalZone(const LocalZone&) = delete;
  LocalZone& operator=(const LocalZone&) = delete;

 private:
  Zone outer_;
};

// "Z", or such as "+01:00". Seconds are dropped.
std::string FormatOffset(int seconds);

}  // namespace triad
