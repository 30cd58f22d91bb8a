// What the completers of the three languages share. An unfinished query does not parse, so each
// follows its tokens just closely enough to know what kind of thing comes next, and about which
// objects. This then finds the names and values that fit.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "lang/complete/complete.h"
#include "lang/vocabulary.h"

namespace triad::complete {

struct Token {
  enum class Type : std::uint8_t { kWord, kQuoted, kSymbol };

  Type type = Type::kSymbol;
  // Without its quotes. Escapes are left as they are.
  std::string_view text{};
  std::size_t begin = 0;
  char quote = '\0';

  bool Is(std::string_view spelling) const;
  bool IsAmong(std::initializer_list<std::string_view> spellings) const;
  bool IsName() const { return type == Type::kWord || quote == '`'; }
};

struct Lexicon {
  std::string_view quotes;
  // Otherwise a quote in a string is doubled.
  bool escapes_with_backslash;
};

// The objects that a place in a query is about.
struct Place {
  Number type = kNoNumber;
  Sample sample{};
};

struct PropertyOffer {
  // Bare where that is enough.
  std::string name;
  bool is_collection;
  Usage usage;
};

class Offers {
 public:
  Offers(Catalog& catalog, std::string_view partial, const Lexicon& lexicon);

  std::string_view partial() const { return partial_; }
  // The finished tokens, and the word or the open string that is being typed, which may be empty.
  const std::vector<Token>& tokens() const { return tokens_; }
  const Token& typed() const { return typed_; }
  // A finished token, counted back from the last, which is 1. An empty one if there are fewer.
  const Token& Back(std::size_t distance) const;

  // For names that are unknown or ambiguous these give nothing.
  Place PlaceOfType(std::string_view name);
  Number PropertyNamed(std::string_view name, const Place& owner);
  Place Follow(const Place& owner, std::string_view name, bool inverse = false);
  bool IsCollection(Number property) {
    return vocabulary_.catalog().Definition(property).IsCollection();
  }

  // Each offers what begins like the typed token, as `spell` writes it in that token's place. An
  // empty spelling is no offer. Properties that the place's objects have come first.
  void AddTypes(FunctionRef<std::string(const std::string&)> spell);
  void AddProperties(const Place& place, FunctionRef<std::string(const PropertyOffer&)> spell,
                     bool inverse = false);
  void AddValues(Number property, FunctionRef<std::string(const Value&)> spell);
  void AddWords(std::initializer_list<std::string_view> words, std::string_view detail);
  void Add(std::string_view spelling, std::string detail);

  std::vector<Completion> Take() { return std::move(completions_); }

 private:
  bool Fits(std::string_view name) const;
  bool IsFull() const;

  Vocabulary vocabulary_;
  std::string_view partial_;
  std::vector<Token> tokens_;
  Token typed_;
  std::vector<Completion> completions_;
};

// Text in quotes, with those inside it doubled.
std::string Enclose(std::string_view text, char quote);

// The completers.
void CompleteOData(Offers& offers);
void CompleteTree(Offers& offers);
void CompletePattern(Offers& offers);

}  // namespace triad::complete
