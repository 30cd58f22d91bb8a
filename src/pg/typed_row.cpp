#include "pg/typed_row.h"

#include <algorithm>
#include <cmath>

#include "graph/calendar.h"
#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/quantity.h"
#include "graph/span.h"
#include "graph/text.h"
#include "pg/datums.h"
#include "pg/guard.h"

extern "C" {
#include <catalog/pg_type.h>
#include <utils/jsonb.h>
#include <utils/lsyscache.h>
}

namespace triad::pg {
namespace {

// The server folds a name that is not quoted.
std::optional<std::size_t> FindColumn(std::string_view name, std::span<const Column> columns) {
  auto found = std::ranges::find(columns, name, &Column::name);
  if (found == columns.end()) {
    found = std::ranges::find_if(columns,
                                 [&](const Column& c) { return ToAsciiLower(c.name) == name; });
  }
  return found == columns.end() ? std::nullopt
                                : std::optional<std::size_t>(found - columns.begin());
}

std::vector<std::size_t> SourcesOf(TupleDesc description, std::span<const Column> columns) {
  std::vector<std::size_t> sources;
  const char* unknown = nullptr;
  bool is_in_order = std::cmp_equal(description->natts, columns.size());
  for (const FormData_pg_attribute& attribute : std::span(description->attrs, description->natts)) {
    const auto source = FindColumn(NameStr(attribute.attname), columns);
    unknown = source || unknown != nullptr ? unknown : NameStr(attribute.attname);
    is_in_order = is_in_order && source.value_or(sources.size()) == sources.size();
    sources.push_back(source.value_or(sources.size()));
  }
  if (unknown != nullptr && !is_in_order) {
    std::string names;
    for (const Column& column : columns) {
      names += fmt::format("{}\"{}\"", names.empty() ? "" : ", ", Abbreviate(column.name));
    }
    throw Error(sqlstate::kUndefinedColumn, "pattern returns no column \"{}\"", unknown)
        .Detail("It returns {}.", names)
        .Hint("List columns by their names, or all of them in their order.");
  }
  return sources;
}

std::string Quoted(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    quoted.append(c == '"' || c == '\\' ? 1 : 0, '\\') += c;
  }
  return quoted + '"';
}

std::string JsonText(const Value& value, Reader& reader) {
  const Datum json = ToJsonb(reader.Render(value));
  return Server([&] { return JsonbToCString(nullptr, &DatumGetJsonbP(json)->root, 0); });
}

// What the input function of the type is to read.
std::string InputFor(const Value& value, Oid type, Reader& reader) {
  CheckCancel();
  if (type == JSONOID || type == JSONBOID) {
    return JsonText(value, reader);
  }
  const Oid subtype =
      value.Is(Kind::kSpan) ? Server([&] { return get_range_subtype(type); }) : InvalidOid;
  if (subtype != InvalidOid) {
    const Span& span = value.span();
    const auto end = [&](const Value& bound) {
      return bound.IsNull() ? "" : Quoted(InputFor(bound, subtype, reader));
    };
    return span.is_empty ? "empty"
                         : fmt::format("{}{},{}{}", BoundsOf(span)[0], end(span.lo), end(span.hi),
                                       BoundsOf(span)[1]);
  }
  if (value.kind() < Kind::kTime) {
    return JsonText(value, reader);
  }
  const bool takes_integer = type == INT2OID || type == INT4OID || type == INT8OID;
  if (takes_integer && value.Is(Kind::kFloat) && value.real() == std::trunc(value.real())) {
    return fmt::format("{:.0f}", value.real());
  }
  if (type == INTERVALOID && value.HasUnit()) {
    return std::string(QuantityAsDuration(value).text());
  }
  // A type without a zone takes what the local clocks show, and a year alone its first day.
  if (value.Is(Kind::kTime) && !value.time().lacks_date &&
      (type == DATEOID || type == TIMESTAMPOID || type == TIMESTAMPTZOID)) {
    return std::string(type == TIMESTAMPTZOID
                           ? MakeInstant(InstantOf(value)).text()
                           : MakeTime(TimeForm::kLocalDateTime, WallClockOf(value)).text());
  }
  return FormatScalar(value);
}

std::string ArrayInputFor(const List& items, Oid element_type, Reader& reader) {
  const bool holds_json = element_type == JSONOID || element_type == JSONBOID;
  std::string text;
  for (const Value& item : items) {
    text += text.empty() ? "" : ",";
    text += item.IsNull()                         ? "NULL"
            : item.Is(Kind::kList) && !holds_json ? ArrayInputFor(item.list(), element_type, reader)
                                                  : Quoted(InputFor(item, element_type, reader));
  }
  return "{" + text + "}";
}

}  // namespace

TypedRow::TypedRow(TupleDesc description, std::span<const Column> columns) {
  for (const std::size_t source : SourcesOf(description, columns)) {
    const FormData_pg_attribute& attribute = description->attrs[targets_.size()];
    targets_.push_back(Server([&] {
      const Oid element = get_base_element_type(attribute.atttypid);
      Target target{source,
                    attribute.atttypid,
                    attribute.atttypmod,
                    getBaseType(element == InvalidOid ? attribute.atttypid : element),
                    element != InvalidOid,
                    static_cast<FmgrInfo*>(palloc(sizeof(FmgrInfo))),
                    InvalidOid};
      Oid function = InvalidOid;
      getTypeInputInfo(target.type, &function, &target.input_parameter);
      fmgr_info(function, target.input);
      return target;
    }));
  }
}

NullableDatum TypedRow::ToDatum(const Value& value, const Target& target, Reader& reader) {
  if (!value.IsNull() && target.type == JSONBOID) {
    return NotNull(ToJsonb(reader.Render(value)));
  }
  if (value.Is(Kind::kInteger) &&
      (target.type == INT8OID ||
       (target.type == INT4OID && std::in_range<std::int32_t>(value.integer())))) {
    return NotNull(Int64GetDatum(value.integer()));
  }
  if (target.type == FLOAT8OID && value.IsNumber()) {
    return NotNull(Float8GetDatum(value.real()));
  }
  if (target.type == TEXTOID && value.Is(Kind::kString)) {
    return NotNull(ToText(value.text()));
  }
  std::string text;
  if (!value.IsNull() && target.is_array) {
    if (!value.Is(Kind::kList)) {
      throw Error(sqlstate::kDatatypeMismatch, "{} is not a list, as its column needs",
                  ShowJson(value));
    }
    text = ArrayInputFor(value.list(), target.base, reader);
  } else if (!value.IsNull()) {
    text = InputFor(value, target.base, reader);
  }
  // A null goes to the function too, since a domain may refuse it.
  char* input = value.IsNull() ? nullptr : text.data();
  return {Server([&] {
            return InputFunctionCall(target.input, input, target.input_parameter, target.modifier);
          }),
          value.IsNull()};
}

std::span<const NullableDatum> TypedRow::Convert(const List& row, Reader& reader) {
  datums_.clear();
  for (const Target& target : targets_) {
    const Value& value = row[target.source];
    datums_.push_back(value.kind() >= Kind::kSpan ? ToDatum(value, target, reader)
                                                  : ToDatum(reader.Render(value), target, reader));
  }
  return datums_;
}

}  // namespace triad::pg
