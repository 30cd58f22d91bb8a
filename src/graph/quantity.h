// Numbers that have a unit.
#pragma once

#include <compare>
#include <utility>

#include "graph/value.h"

namespace triad {

// A number that has a unit of the same dimensions, in `unit`. An integer stays one if it can.
Value ConvertQuantity(const Value& quantity, Unit unit);

// Two numbers in one unit: that of the first which lends its unit, or else that of the first.
// Throws if their dimensions differ, or if one is bare, not zero, and is lent no unit.
std::pair<Value, Value> InOneUnit(const Value& a, const Value& b);

// A duration as a quantity. Any other value stays as it is.
Value DurationAsQuantity(const Value& value);
// A quantity as a duration, unless it is no time. Any other value stays as it is.
Value QuantityAsDuration(const Value& value);

// The product of `a` and `b`, or their quotient for a power of -1. Both have a unit, or just `b`.
Value MultiplyQuantities(const Value& a, const Value& b, int power);

// Converting is not exact, so quantities count to 15 digits.
double RoundToQuantityDigits(long double amount);
// In metres, kilograms and seconds, to those digits.
double StandardAmount(const Value& quantity);

}  // namespace triad
