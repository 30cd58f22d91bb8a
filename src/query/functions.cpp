#include "query/functions.h"

#include <algorithm>
#include <unordered_map>

#include "graph/interrupt.h"
#include "graph/text.h"

namespace triad {
namespace {

const std::unordered_map<std::string, const Function*>& Library() {
  static const auto library = [] {
    std::unordered_map<std::string, const Function*> functions;
    for (const auto subject :
         {OperatorFunctions(), NumberFunctions(), ConversionFunctions(), StringFunctions(),
          TimeFunctions(), ListFunctions(), SetFunctions(), SpanFunctions(), PlaceFunctions(),
          GraphFunctions(), LinkFunctions()}) {
      for (const Function& function : subject) {
        functions.emplace(ToAsciiLower(function.name), &function);
      }
    }
    return functions;
  }();
  return library;
}

}  // namespace

const Value& Arguments::Expect(std::size_t i, Kind kind) const {
  if (!values_[i].Is(kind)) {
    throw Mismatch();
  }
  return values_[i];
}

std::size_t Arguments::Count(std::size_t i) const {
  if (Integer(i) < 0) {
    throw Error(sqlstate::kInvalidParameterValue, "position or length {} is negative", Integer(i));
  }
  return static_cast<std::size_t>(Integer(i));
}

double Arguments::Real(std::size_t i) const {
  if (!values_[i].IsNumber()) {
    throw Mismatch();
  }
  return values_[i].real();
}

Number Arguments::Element(std::size_t i) const {
  if (!values_[i].IsElement()) {
    throw Mismatch();
  }
  return values_[i].element();
}

Error Arguments::Mismatch() const {
  std::string kinds;
  for (const Value& value : values_) {
    kinds += kinds.empty() ? "" : &value == &values_.back() ? " and " : ", ";
    kinds += value.KindName();
  }
  return {sqlstate::kDatatypeMismatch, "cannot apply \"{}\" to {}", function_, kinds};
}

List GatherItems(Generator generate, const Arguments& args) {
  List items;
  generate(args, [&](const Value& item) {
    CheckCancel();
    items.push_back(item);
    return true;
  });
  return items;
}

bool Function::Skips(std::span<const Value> values) const {
  return !takes_null && std::ranges::any_of(values, &Value::IsNull);
}

const Function* FindFunction(std::string_view name) {
  const auto found = Library().find(ToAsciiLower(name));
  return found == Library().end() ? nullptr : found->second;
}

std::vector<std::string> FunctionNames() {
  std::vector<std::string> names;
  for (const auto& [key, function] : Library()) {
    if (IsAsciiLetter(key.front()) && !key.ends_with(']')) {
      names.emplace_back(function->name);
    }
  }
  std::ranges::sort(names);
  return names;
}

}  // namespace triad
