#include "lang/odata/methods.h"

#include <algorithm>

#include "graph/text.h"

namespace triad::odata {
namespace {

const std::vector<Method>& Methods() {
  using enum Kind;
  static const std::vector<Method> methods{
      {"contains", "@contains", {kString, kString}},
      {"startswith", "@startsWith", {kString, kString}},
      {"endswith", "@endsWith", {kString, kString}},
      {"matchesPattern", "@findsPattern", {kString, kString}},
      {"concat", "+", {kString, kString}},
      {"indexof", "@indexOf", {kString, kString}},
      {"length", "size", {kString}},
      {"substring", "substring", {kString, kInteger, kInteger}, 2},
      {"tolower", "toLower", {kString}},
      {"toupper", "toUpper", {kString}},
      {"trim", "trim", {kString}},
      {"year", "@year", {kTime}},
      {"month", "@month", {kTime}},
      {"day", "@day", {kTime}},
      {"hour", "@hour", {kTime}},
      {"minute", "@minute", {kTime}},
      {"second", "@second", {kTime}},
      {"fractionalseconds", "@fractionOfSecond", {kTime}},
      {"totaloffsetminutes", "@offsetMinutes", {kTime}},
      {"date", "@date", {kTime}},
      {"time", "@timeOfDay", {kTime}},
      {"totalseconds", "@totalSeconds", {kDuration}},
      {"now", "datetime", {}},
      {"mindatetime", "", {}},
      {"maxdatetime", "", {}},
      {"ceiling", "ceil", {kFloat}},
      {"floor", "floor", {kFloat}},
      {"round", "@roundAwayFromZero", {kFloat}},
  };
  return methods;
}

}  // namespace

const Method* FindMethod(std::string_view name) {
  const auto found = std::ranges::find_if(
      Methods(), [&](const Method& method) { return EqualsIgnoringAsciiCase(method.name, name); });
  return found == Methods().end() ? nullptr : &*found;
}

std::vector<std::string> MethodNames() {
  std::vector<std::string> names;
  for (const Method& method : Methods()) {
    names.emplace_back(method.name);
  }
  return names;
}

Value ConstantOf(const Method& method) {
  const char* text =
      method.name == "mindatetime" ? "-9999-01-01T00:00:00Z" : "9999-12-31T23:59:59.999999999Z";
  return Value::ParseTime(text).value_or(Value());
}

}  // namespace triad::odata
