// The numbers that name objects and triples. All of this is part of the stored format.
#pragma once

#include <cstdint>

namespace triad {

// Objects have even numbers and triples odd ones, so a number alone says which table holds it.
using Number = std::int64_t;

inline constexpr Number kNoNumber = 0;

constexpr bool IsTriple(Number number) { return (number & 1) != 0; }
constexpr bool IsBuiltIn(Number number) { return number < 65536; }

// The built-in objects that the code refers to. control/builtins.sql creates them.
namespace builtin {
inline constexpr Number kRoot = 2;
// Has no id. Its keys are the absolute IRIs.
inline constexpr Number kIris = 4;
inline constexpr Number kGlobalProperties = 6;  // /property
inline constexpr Number kGlobalTypes = 8;       // /class
inline constexpr Number kName = 202;            // /type/object/name
inline constexpr Number kType = 204;            // /type/object/type
// The value types follow, in the order of ValueType.
inline constexpr Number kFirstValueType = 100;
}  // namespace builtin

// An object's number in the compact form that adjacency holds. The sequence of object numbers ends
// where this type does.
using NodeIndex = std::uint32_t;

constexpr NodeIndex IndexOf(Number object) { return static_cast<NodeIndex>(object >> 1); }
constexpr Number NumberOf(NodeIndex index) { return Number{index} << 1; }

}  // namespace triad
