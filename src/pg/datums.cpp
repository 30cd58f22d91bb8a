#include "pg/datums.h"

#include <cmath>

#include "graph/disposal.h"
#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/limits.h"
#include "graph/text.h"
#include "pg/guard.h"

extern "C" {
#include <catalog/pg_type.h>
#include <mb/pg_wchar.h>
#include <utils/array.h>
#include <utils/builtins.h>
#include <utils/jsonb.h>
#include <utils/lsyscache.h>
#include <utils/numeric.h>
}

namespace triad::pg {
namespace {

JsonbValue StringValue(std::string_view text) {
  JsonbValue json{};
  json.type = jbvString;
  json.val.string = {static_cast<int>(text.size()), const_cast<char*>(text.data())};
  return json;
}

JsonbValue ScalarValue(const Value& value) {
  JsonbValue json{};
  if (value.IsNull()) {
    json.type = jbvNull;
  } else if (value.Is(Kind::kBoolean)) {
    json.type = jbvBool;
    json.val.boolean = value.boolean();
  } else if (value.Is(Kind::kFloat) && !std::isfinite(value.real())) {
    // JSON has no such number. This is what to_jsonb makes of it.
    json = StringValue(Unpacked::Keep(ToText(FormatScalar(value))));
  } else if (value.IsNumber()) {
    json.type = jbvNumeric;
    json.val.numeric = reinterpret_cast<Numeric>(DatumGetPointer(ToNumeric(value)));
  } else if (value.kind() < Kind::kTime) {
    throw Error(sqlstate::kInternalError, "{} has no JSON form", value.KindName());
  } else {
    json = StringValue(value.text());
  }
  return json;
}

class JsonbBuilder {
 public:
  // `place` is the token under which a scalar goes.
  JsonbValue* Add(const Value& value, JsonbIteratorToken place) {
    CheckCancel();
    if (value.Is(Kind::kList)) {
      Push(WJB_BEGIN_ARRAY);
      for (const Value& item : value.list()) {
        Add(item, WJB_ELEM);
      }
      return Push(WJB_END_ARRAY);
    }
    if (value.Is(Kind::kMap)) {
      Push(WJB_BEGIN_OBJECT);
      for (const auto& [key, member] : value.map()) {
        JsonbValue name = StringValue(key);
        Push(WJB_KEY, &name);
        Add(member, WJB_VALUE);
      }
      return Push(WJB_END_OBJECT);
    }
    JsonbValue scalar = ScalarValue(value);
    return Push(place, &scalar);
  }

 private:
  JsonbValue* Push(JsonbIteratorToken token, JsonbValue* scalar = nullptr) {
    return Server([&] { return pushJsonbValue(&state_, token, scalar); });
  }

  JsonbParseState* state_ = nullptr;
};

std::string_view TextOf(const JsonbValue& json) {
  return AsUtf8({json.val.string.val, static_cast<std::size_t>(json.val.string.len)});
}

Value FromContainer(JsonbContainer* container, int levels_left);

Value FromValue(const JsonbValue& json, int levels_left) {
  switch (json.type) {
    case jbvString: return Value::String(TextOf(json));
    case jbvBool: return Value::Boolean(json.val.boolean);
    case jbvBinary: return FromContainer(json.val.binary.data, levels_left - 1);
    case jbvNumeric: {
      char* digits = Server([&] {
        return DatumGetCString(DirectFunctionCall1(numeric_out, NumericGetDatum(json.val.numeric)));
      });
      Value number = Value::ParseNumber(digits).value_or(Value());
      pfree(digits);
      return number;
    }
    default: return {};
  }
}

Value FromContainer(JsonbContainer* container, int levels_left) {
  if (levels_left == 0) {
    throw TooDeep("JSON");
  }
  Bulky<List> items;
  Map members;
  JsonbIterator* iterator = Server([&] { return JsonbIteratorInit(container); });
  JsonbValue json{};
  const auto next = [&] { return JsonbIteratorNext(&iterator, &json, true); };
  for (JsonbIteratorToken token{}; (token = Server(next)) != WJB_DONE;) {
    CheckCancel();
    if (token == WJB_ELEM) {
      items.push_back(FromValue(json, levels_left));
    } else if (token == WJB_KEY) {
      members.emplace_back(TextOf(json), Value());
    } else if (token == WJB_VALUE) {
      members.back().second = FromValue(json, levels_left);
    }
  }
  if (JsonContainerIsScalar(container)) {
    return items.front();
  }
  return JsonContainerIsObject(container) ? Value(std::move(members)) : Value(std::move(items));
}

}  // namespace

std::string_view AsUtf8(std::string_view text) {
  if (GetDatabaseEncoding() != PG_UTF8 && !IsValidUtf8(text)) {
    throw Error(sqlstate::kCharacterNotInRepertoire, "text is not valid UTF-8")
        .Hint("In a database of encoding SQL_ASCII, triad takes all text as UTF-8.");
  }
  return text;
}

Datum ToText(std::string_view text) {
  return Server([&] {
    return PointerGetDatum(cstring_to_text_with_len(text.data(), static_cast<int>(text.size())));
  });
}

std::string_view Unpacked::Keep(Datum datum) {
  auto* packed = reinterpret_cast<varlena*>(DatumGetPointer(datum));
  if (VARATT_IS_COMPRESSED(packed) || VARATT_IS_EXTERNAL(packed)) {
    packed = Server([&] { return pg_detoast_datum(packed); });
  }
  return {VARDATA_ANY(packed), VARSIZE_ANY_EXHDR(packed)};
}

Unpacked::~Unpacked() {
  const char* packed = DatumGetPointer(datum_);
  if (VARATT_IS_COMPRESSED(packed) || VARATT_IS_EXTERNAL(packed)) {
    Release([&] { pfree(const_cast<char*>(bytes_.data()) - VARHDRSZ); });
  }
}

Datum ToNumeric(const Value& number) {
  if (number.Is(Kind::kInteger)) {
    return Server([&] { return NumericGetDatum(int64_to_numeric(number.integer())); });
  }
  const std::string digits = FormatScalar(number);
  return Server([&] {
    return DirectFunctionCall3(numeric_in, CStringGetDatum(digits.c_str()),
                               ObjectIdGetDatum(InvalidOid), Int32GetDatum(-1));
  });
}

Datum ToJsonb(const Value& value) {
  const bool is_container = value.Is(Kind::kList) || value.Is(Kind::kMap);
  JsonbValue json = is_container ? *JsonbBuilder().Add(value, WJB_DONE) : ScalarValue(value);
  return Server([&] { return JsonbPGetDatum(JsonbValueToJsonb(&json)); });
}

Value FromJsonb(Datum jsonb, int most_levels) {
  Jsonb* aligned = Server([&] { return DatumGetJsonbP(jsonb); });
  Value value = FromContainer(&aligned->root, most_levels);
  if (PointerGetDatum(aligned) != jsonb) {
    pfree(aligned);
  }
  return value;
}

Datum ToArray(Oid element_type, std::span<const NullableDatum> elements) {
  return Server([&] {
    auto* values = static_cast<Datum*>(palloc(elements.size() * sizeof(Datum)));
    auto* nulls = static_cast<bool*>(palloc(elements.size()));
    for (std::size_t i = 0; i < elements.size(); ++i) {
      values[i] = elements[i].value;
      nulls[i] = elements[i].isnull;
    }
    int16 length = 0;
    bool by_value = false;
    char alignment = 0;
    get_typlenbyvalalign(element_type, &length, &by_value, &alignment);
    int size = static_cast<int>(elements.size());
    int lower_bound = 1;
    return PointerGetDatum(construct_md_array(values, nulls, 1, &size, &lower_bound, element_type,
                                              length, by_value, alignment));
  });
}

Datum ToArray(std::span<const std::int64_t> numbers) {
  Vector<NullableDatum> elements;
  elements.reserve(numbers.size());
  for (const std::int64_t number : numbers) {
    elements.push_back(NotNull(Int64GetDatum(number)));
  }
  return ToArray(INT8OID, elements);
}

Vector<NullableDatum> ElementsOf(Datum array) {
  ArrayIterator iterator =
      Server([&] { return array_create_iterator(DatumGetArrayTypeP(array), 0, nullptr); });
  Vector<NullableDatum> elements;
  for (NullableDatum element{}; array_iterate(iterator, &element.value, &element.isnull);) {
    elements.push_back(element);
  }
  array_free_iterator(iterator);
  return elements;
}

}  // namespace triad::pg
