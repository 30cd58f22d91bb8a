// OData's standard functions, each as a function of the library.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "graph/value.h"

namespace triad::odata {

struct Method {
  std::string_view name;
  // Empty where the result is a constant.
  std::string_view function;
  // kFloat stands for any number.
  std::vector<Kind> parameters;
  std::size_t fewest = parameters.size();
};

// The name is in lower case.
const Method* FindMethod(std::string_view name);
std::vector<std::string> MethodNames();

// The value of a method without parameters.
Value ConstantOf(const Method& method);

}  // namespace triad::odata
