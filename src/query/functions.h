// The one function library. Operators are functions named by their symbols, and a name that starts
// with "@" is for front ends only.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "graph/error.h"
#include "graph/reader.h"

namespace triad {

// The evaluated arguments of one call. The typed accessors throw on a value of another kind.
class Arguments {
 public:
  Arguments(std::string_view function, std::span<const Value> values, Reader& reader)
      : function_(function), values_(values), reader_(&reader) {}

  std::size_t size() const { return values_.size(); }
  const Value& operator[](std::size_t i) const { return values_[i]; }
  Reader& reader() const { return *reader_; }

  std::string_view String(std::size_t i) const { return Expect(i, Kind::kString).text(); }
  std::int64_t Integer(std::size_t i) const { return Expect(i, Kind::kInteger).integer(); }
  bool Boolean(std::size_t i) const { return Expect(i, Kind::kBoolean).boolean(); }
  const List& Items(std::size_t i) const { return Expect(i, Kind::kList).list(); }
  // An integer that is not negative.
  std::size_t Count(std::size_t i) const;
  double Real(std::size_t i) const;
  Number Element(std::size_t i) const;
  const Value& Expect(std::size_t i, Kind kind) const;

  // The error for arguments of these kinds.
  Error Mismatch() const;

 private:
  std::string_view function_;
  std::span<const Value> values_;
  Reader* reader_;
};

// What a function's result depends on, beside its arguments.
enum class Reads : std::uint8_t {
  kNothing,
  // The documents of the elements among them.
  kDocuments,
  // Triples that the query does not name, or the schema.
  kGraph,
  // The present moment, unless the argument gives another.
  kClock,
  kChance,
};

// Takes an item, and returns whether it wants more.
using ItemSink = FunctionRef<bool(const Value&)>;
// Makes the items of a list one by one. Returns false if the sink stopped it.
using Generator = bool (*)(const Arguments&, ItemSink);

List GatherItems(Generator generate, const Arguments& args);

template <Generator kGenerate>
Value Gather(const Arguments& args) {
  return Value(GatherItems(kGenerate, args));
}

struct Function {
  static constexpr std::size_t kAnyNumber = 1'000'000;

  std::string_view name;
  std::size_t fewest_arguments;
  std::size_t most_arguments;
  Value (*call)(const Arguments&);
  // The kind of every result but null, where there is one.
  std::optional<Kind> result{};
  // Otherwise a null argument makes the result null, without a call.
  bool takes_null = false;
  Reads reads = Reads::kNothing;
  // Set if the result is a list that need not be made whole.
  Generator generate = nullptr;

  bool Skips(std::span<const Value> values) const;
  Value Apply(std::span<const Value> values, Reader& reader) const {
    return Skips(values) ? Value() : call({name, values, reader});
  }
};

// Ignores case.
const Function* FindFunction(std::string_view name);
std::vector<std::string> FunctionNames();

// The library by subject.
std::span<const Function> OperatorFunctions();
std::span<const Function> NumberFunctions();
std::span<const Function> ConversionFunctions();
std::span<const Function> StringFunctions();
std::span<const Function> TimeFunctions();
std::span<const Function> ListFunctions();
std::span<const Function> SetFunctions();
std::span<const Function> SpanFunctions();
std::span<const Function> PlaceFunctions();
std::span<const Function> GraphFunctions();
std::span<const Function> LinkFunctions();

}  // namespace triad
