// What happens when a backend loads the library.
#include <array>

#include "graph/interrupt.h"
#include "graph/literal.h"
#include "graph/zone.h"
#include "pg/announcements.h"
#include "pg/change_log.h"
#include "pg/commit_work.h"
#include "pg/datums.h"
#include "pg/guard.h"
#include "pg/saved_set.h"
#include "pg/settings.h"
#include "pg/write_scope.h"

extern "C" {
#include <access/xact.h>
#include <miscadmin.h>
#include <pgtime.h>
#include <utils/guc.h>
#include <utils/inval.h>
}

namespace triad::pg {
namespace {

constexpr std::size_t kKilobyte = 1024;

int inference = 0;
char* language = nullptr;
int memory_limit_kb = 0;
int cache_size_kb = 0;
int shared_cache_size_kb = 0;
int threads = 0;
int queue_delay_ms = 0;
SearchOptions search;

bool CheckLanguage(char** value, void** /*extra*/, GucSource /*source*/) {
  GUC_check_errhint("Use a BCP 47 tag such as \"en\" or \"pt-BR\".");
  return IsLanguageTag(*value);
}

void DefineSettings() {
  static constexpr std::array<config_enum_entry, 4> kInferences{{
      {"widen", static_cast<int>(Inference::kWiden), false},
      {"strict", static_cast<int>(Inference::kStrict), false},
      {"off", static_cast<int>(Inference::kOff), false},
      {nullptr, 0, false},
  }};
  DefineCustomEnumVariable("triad.infer", "How the cardinality of a property is learned.", nullptr,
                           &inference, static_cast<int>(Inference::kWiden), kInferences.data(),
                           PGC_USERSET, 0, nullptr, nullptr, nullptr);
  DefineCustomStringVariable("triad.lang", "The language in which text is read.", nullptr,
                             &language, "en", PGC_USERSET, 0, CheckLanguage, nullptr, nullptr);
  DefineCustomIntVariable("triad.memory_limit", "The most memory that one call may use.", nullptr,
                          &memory_limit_kb, 1024 * 1024, 64, MAX_KILOBYTES, PGC_USERSET,
                          GUC_UNIT_KB, nullptr, nullptr, nullptr);
  DefineCustomIntVariable("triad.cache_size",
                          "The most memory in which a connection keeps links between queries.",
                          nullptr, &cache_size_kb, 256 * 1024, 0, MAX_KILOBYTES, PGC_USERSET,
                          GUC_UNIT_KB, nullptr, nullptr, nullptr);
  DefineCustomIntVariable("triad.shared_cache_size",
                          "The most room in temporary files through which connections share links.",
                          nullptr, &shared_cache_size_kb, 256 * 1024, 0, MAX_KILOBYTES, PGC_SUSET,
                          GUC_UNIT_KB, nullptr, nullptr, nullptr);
  DefineCustomIntVariable("triad.threads", "The most threads that one search may use.", nullptr,
                          &threads, 2, 1, 64, PGC_USERSET, 0, nullptr, nullptr, nullptr);
  DefineCustomIntVariable(
      "triad.queue_delay", "The time within which queued saved queries follow a write.", nullptr,
      &queue_delay_ms, 1000, 10, INT_MAX, PGC_SUSET, GUC_UNIT_MS, nullptr, nullptr, nullptr);
  const auto define_technique = [](const char* name, const char* description, bool& is_on) {
    DefineCustomBoolVariable(name, description, nullptr, &is_on, true, PGC_USERSET, 0, nullptr,
                             nullptr, nullptr);
  };
  define_technique("triad.enable_derived_constraints",
                   "Enables the search's use of what comparisons imply.",
                   search.derives_constraints);
  define_technique("triad.enable_edge_counts",
                   "Enables the search's choice of the node with the fewest candidates.",
                   search.counts_edges);
  define_technique("triad.enable_sorted_properties",
                   "Enables the search's use of links in the order of a property.",
                   search.sorts_properties);
  MarkGUCPrefixReserved("triad");
}

void OnTransactionEvent(XactEvent event, void* /*unused*/) {
  switch (event) {
    case XACT_EVENT_PRE_COMMIT:
    case XACT_EVENT_PRE_PREPARE:
      Enter([] {
        WriteScope::Get().CheckClosed();
        CommitWork::Get().Run();
        ChangeLog::Get().Flush();
      });
      break;
    case XACT_EVENT_COMMIT:
    case XACT_EVENT_ABORT:
    case XACT_EVENT_PREPARE:
      WriteScope::Get().Reset();
      ChangeLog::Get().Reset();
      CommitWork::Get().Reset();
      Announcements::Get().Reset();
      SavedSet::AtTransactionEnd(event == XACT_EVENT_COMMIT);
      break;
    default: break;
  }
}

void OnSubtransactionEvent(SubXactEvent event, SubTransactionId own, SubTransactionId /*parent*/,
                           void* /*unused*/) {
  if (event == SUBXACT_EVENT_ABORT_SUB) {
    WriteScope::Get().RollBack(own);
    ChangeLog::Get().RollBack(own);
    CommitWork::Get().RollBack();
    Announcements::Get().RollBack(own);
    SavedSet::AtRollBack();
  }
}

std::optional<int> OffsetAt(const std::string& zone, std::int64_t instant) {
  return Server([&] {
    const pg_tz* rules = pg_tzset(zone.c_str());
    const pg_time_t moment = instant;
    const pg_tm* local = rules == nullptr ? nullptr : pg_localtime(&moment, rules);
    return local == nullptr ? std::nullopt : std::optional(static_cast<int>(local->tm_gmtoff));
  });
}

void Initialize() {
  DefineSettings();
  RegisterXactCallback(OnTransactionEvent, nullptr);
  RegisterSubXactCallback(OnSubtransactionEvent, nullptr);
  CacheRegisterRelcacheCallback([](Datum, Oid relation) { SavedSet::Invalidate(relation); }, 0);
  clock_hooks = {.now = [] { return GetCurrentStatementStartTimestamp() + kServerEpoch; },
                 .offset_at = OffsetAt};
  interrupt_hooks = {
      .pending = &InterruptPending,
      .service = [] { Server([] { CHECK_FOR_INTERRUPTS(); }); },
      .is_fatal = [] { return QueryCancelPending || ProcDiePending; },
      .check_stack =
          [] {
            if (stack_is_too_deep()) {
              Server([] { check_stack_depth(); });
            }
          },
  };
}

}  // namespace

Inference InferenceSetting() { return static_cast<Inference>(inference); }
std::string_view LanguageSetting() { return language; }

SearchOptions SearchSettings() {
  SearchOptions options = search;
  options.threads = static_cast<std::size_t>(threads);
  return options;
}

int QueueDelaySetting() { return queue_delay_ms; }
std::string_view TimeZoneSetting() { return pg_get_timezone_name(session_timezone); }
std::size_t MemoryLimitSetting() { return static_cast<std::size_t>(memory_limit_kb) * kKilobyte; }
std::size_t CacheSizeSetting() { return static_cast<std::size_t>(cache_size_kb) * kKilobyte; }

std::size_t SharedCacheSizeSetting() {
  return static_cast<std::size_t>(shared_cache_size_kb) * kKilobyte;
}

}  // namespace triad::pg

#pragma GCC visibility push(default)
extern "C" {
PG_MODULE_MAGIC;

void _PG_init() { triad::pg::Initialize(); }
}
#pragma GCC visibility pop
