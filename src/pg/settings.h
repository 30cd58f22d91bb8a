// The settings triad.*, which module.cpp defines.
#pragma once

#include <cstddef>
#include <string_view>

#include "search/topology.h"
#include "write/writer.h"

namespace triad::pg {

Inference InferenceSetting();
std::string_view LanguageSetting();
SearchOptions SearchSettings();
// In milliseconds.
int QueueDelaySetting();
// The server's own.
std::string_view TimeZoneSetting();
// All in bytes.
std::size_t MemoryLimitSetting();
std::size_t CacheSizeSetting();
std::size_t SharedCacheSizeSetting();

}  // namespace triad::pg
