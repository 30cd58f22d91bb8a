// One call of an SQL function: its arguments, and the rows that it returns.
#pragma once

#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "graph/value.h"
#include "pg/guard.h"

extern "C" {
#include <access/tupdesc.h>
}

// Defines the C function `symbol`. The block that follows is its body, which gets `call`.
#define TRIAD_FUNCTION(symbol)                                                    \
  static Datum BodyOf_##symbol(const Call& call);                                 \
  _Pragma("GCC visibility push(default)") extern "C" {                            \
    PG_FUNCTION_INFO_V1(symbol);                                                  \
    Datum symbol(PG_FUNCTION_ARGS) { return Call::Run(fcinfo, BodyOf_##symbol); } \
  }                                                                               \
  _Pragma("GCC visibility pop") static Datum BodyOf_##symbol([[maybe_unused]] const Call& call)

namespace triad::pg {

class Call {
 public:
  // Runs the body within the guard and the memory limit.
  static Datum Run(FunctionCallInfo info, Datum (*body)(const Call&));

  FunctionCallInfo info() const { return info_; }

  bool IsNull(int position) const { return info_->args[position].isnull; }
  // These throw if the argument is NULL.
  Datum Required(int position) const;
  std::string_view Text(int position) const;
  std::string_view Bytes(int position) const;
  // Of type json, jsonb or text.
  Value Json(int position) const;
  Value JsonQuery(int position) const;

  std::optional<std::string> OptionalText(int position) const;
  std::optional<bool> OptionalBoolean(int position) const;
  std::optional<std::vector<std::string>> OptionalTexts(int position) const;

  Datum ReturnNull() const;
  // Rows go to a tuplestore, which spills to disk beyond work_mem.
  void BeginRows() const;
  // For a function that returns the records which its caller describes.
  TupleDesc BeginRowsOfCaller() const;
  void AddRow(std::span<const NullableDatum> columns) const;
  void AddRow(std::initializer_list<NullableDatum> columns) const { AddRow(std::span(columns)); }

 private:
  explicit Call(FunctionCallInfo info) : info_(info) {}

  Oid TypeOf(int position) const;

  FunctionCallInfo info_;
};

}  // namespace triad::pg
