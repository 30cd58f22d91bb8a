// The syntax of ids: paths such as /film/actor, guids and absolute IRIs.
#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "graph/numbers.h"

namespace triad {

struct Guid {
  std::array<std::uint8_t, 16> bytes{};

  static Guid FromHalves(std::uint64_t high, std::uint64_t low);
  static std::optional<Guid> Parse(std::string_view hex_digits);

  // A guid that triad makes ends in its object's number, so that it needs no index.
  Number NumberHint() const;
  std::string Hex() const;

  std::strong_ordering operator<=>(const Guid&) const = default;
};

// What is shown of an object that has no name.
inline constexpr std::string_view kRdfsLabel = "http://www.w3.org/2000/01/rdf-schema#label";

// A triple's id is this and its number.
inline constexpr std::string_view kTriplePrefix = "/type/link/";

bool IsAbsoluteIri(std::string_view name);

// Whether a name is meant as an id, valid or not. Anything else is a bare name.
inline bool IsId(std::string_view name) { return name.starts_with('/') || IsAbsoluteIri(name); }

// An id taken apart: the keys to follow, starting from the object with a guid or from a built-in.
struct IdPath {
  std::optional<Guid> guid{};
  Number start = builtin::kRoot;
  std::vector<std::string> keys{};

  // Also takes "#" and a guid.
  static std::optional<IdPath> Parse(std::string_view id);
  // Throws where Parse gives nothing.
  static IdPath Require(std::string_view id);
};

// A key as it is written in a path.
std::string EscapeKey(std::string_view key);

// What an id ends in: the last key of a path, or the part of an IRI after its last separator.
std::string LocalName(std::string_view id);

}  // namespace triad
