#include "pg/call.h"

#include <boost/container/small_vector.hpp>

#include "graph/disposal.h"
#include "graph/json.h"
#include "graph/limits.h"
#include "pg/datums.h"
#include "pg/settings.h"

extern "C" {
#include <catalog/pg_type.h>
#include <funcapi.h>
#include <utils/lsyscache.h>
#include <utils/syscache.h>
#include <utils/tuplestore.h>
}

namespace triad::pg {

Datum Call::Run(FunctionCallInfo info, Datum (*body)(const Call&)) {
  Datum result = 0;
  Enter([&] {
    Disposal disposal;
    const MemoryLimit limit(MemoryLimitSetting());
    result = body(Call(info));
  });
  return result;
}

Datum Call::Required(int position) const {
  if (!IsNull(position)) {
    return info_->args[position].value;
  }
  const char* name = Server([&] {
    HeapTuple function = SearchSysCache1(PROCOID, ObjectIdGetDatum(info_->flinfo->fn_oid));
    Oid* types = nullptr;
    char** names = nullptr;
    char* modes = nullptr;
    get_func_arg_info(function, &types, &names, &modes);
    ReleaseSysCache(function);
    return names[position];
  });
  throw Error(sqlstate::kNullValueNotAllowed, "argument \"{}\" must not be null", name);
}

std::string_view Call::Text(int position) const { return AsUtf8(Bytes(position)); }

std::string_view Call::Bytes(int position) const { return Unpacked::Keep(Required(position)); }

Oid Call::TypeOf(int position) const {
  return Server([&] {
    Oid* types = nullptr;
    int count = 0;
    get_func_signature(info_->flinfo->fn_oid, &types, &count);
    return types[position];
  });
}

Value Call::Json(int position) const {
  return TypeOf(position) == JSONBOID ? FromJsonb(Required(position)) : ParseJson(Text(position));
}

Value Call::JsonQuery(int position) const {
  CheckQuerySize(Bytes(position));
  return Json(position);
}

std::optional<std::string> Call::OptionalText(int position) const {
  return IsNull(position) ? std::nullopt : std::optional(std::string(Text(position)));
}

std::optional<bool> Call::OptionalBoolean(int position) const {
  return IsNull(position) ? std::nullopt : std::optional(DatumGetBool(Required(position)));
}

std::optional<std::vector<std::string>> Call::OptionalTexts(int position) const {
  if (IsNull(position)) {
    return std::nullopt;
  }
  std::vector<std::string> texts;
  for (const NullableDatum element : ElementsOf(Required(position))) {
    if (element.isnull) {
      throw Error(sqlstate::kNullValueNotAllowed, "array of names must not hold a null");
    }
    texts.emplace_back(AsUtf8(Unpacked(element.value).bytes()));
  }
  return texts;
}

Datum Call::ReturnNull() const {
  info_->isnull = true;
  return 0;
}

void Call::BeginRows() const {
  Server([&] { InitMaterializedSRF(info_, MAT_SRF_USE_EXPECTED_DESC); });
}

TupleDesc Call::BeginRowsOfCaller() const {
  const auto* result = reinterpret_cast<ReturnSetInfo*>(info_->resultinfo);
  if (result == nullptr || result->expectedDesc == nullptr) {
    throw Error(sqlstate::kSyntaxError, "function needs a column definition list")
        .Hint("Call it in FROM, followed by AS t(name type, ...).");
  }
  BeginRows();
  return result->setDesc;
}

void Call::AddRow(std::span<const NullableDatum> columns) const {
  constexpr std::size_t kUsualColumns = 8;
  boost::container::small_vector<Datum, kUsualColumns> values;
  boost::container::small_vector<bool, kUsualColumns> nulls;
  for (const NullableDatum column : columns) {
    values.push_back(column.value);
    nulls.push_back(column.isnull);
  }
  const auto* result = reinterpret_cast<ReturnSetInfo*>(info_->resultinfo);
  Server([&] {
    tuplestore_putvalues(result->setResult, result->setDesc, values.data(), nulls.data());
  });
}

}  // namespace triad::pg
