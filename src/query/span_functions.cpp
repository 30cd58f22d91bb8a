// Functions on spans.

#include <array>

#include "graph/calendar.h"
#include "graph/compare.h"
#include "graph/span.h"
#include "query/functions.h"

namespace triad {
namespace {

Value SpanOf(const Arguments& args) {
  if (args.size() == 3 && args[2].IsNull()) {
    return {};
  }
  return MakeSpan(args[0], args[1], args.size() == 3 ? args.String(2) : "[)");
}

Value OverlapOf(const Arguments& args) {
  Value common = args.Expect(0, Kind::kSpan);
  for (std::size_t i = 1; i < args.size(); ++i) {
    const Span& next = args.Expect(i, Kind::kSpan).span();
    common = common.IsNull() ? common : Overlap(common.span(), next);
  }
  return common;
}

// The days that the span touches. A date that it leaves out is left out with all of its day.
bool EachDay(const Arguments& args, ItemSink sink) {
  const Span& span = args.Expect(0, Kind::kSpan).span();
  if (span.is_empty) {
    return true;
  }
  if (span.lo.IsNull() || span.hi.IsNull()) {
    throw Error(sqlstate::kInvalidParameterValue, "cannot list the days of an open span");
  }
  if (!span.lo.Is(Kind::kTime) || span.lo.time().lacks_date || span.hi.time().lacks_date) {
    throw Error(sqlstate::kDatatypeMismatch, "days() takes a span of dates or datetimes");
  }
  WallClock day = WallClockOf(MakeTime(TimeForm::kDate, WallClockOf(span.lo)));
  day.seconds += !span.includes_lo && FormOf(span.lo) == TimeForm::kDate ? kSecondsPerDay : 0;
  for (const WallClock end = WallClockOf(span.hi); span.includes_hi ? day <= end : day < end;
       day.seconds += kSecondsPerDay) {
    if (!sink(MakeTime(TimeForm::kDate, day))) {
      return false;
    }
  }
  return true;
}

constexpr auto kSpanFunctions = std::to_array<Function>({
    {"span", 2, 3, SpanOf, Kind::kSpan, true},
    {"overlap", 2, Function::kAnyNumber, OverlapOf, Kind::kSpan},
    {"days", 1, 1, Gather<EachDay>, Kind::kList, false, Reads::kNothing, EachDay},
});

}  // namespace

std::span<const Function> SpanFunctions() { return kSpanFunctions; }

}  // namespace triad
