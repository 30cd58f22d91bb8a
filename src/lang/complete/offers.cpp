#include "lang/complete/offers.h"

#include <algorithm>
#include <tuple>

#include "graph/case_folding.h"
#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/limits.h"
#include "graph/text.h"

namespace triad {
namespace complete {
namespace {

bool IsInWord(char c) {
  return IsAsciiLetter(c) || IsDigit(c) || c == '_' || c == '$' || c == '@' || !IsAscii(c);
}

// Where the string that begins at `begin` has its closing quote, or the end of the text.
std::size_t FindClosingQuote(std::string_view text, std::size_t begin, const Lexicon& lexicon) {
  for (std::size_t i = begin + 1; i < text.size(); ++i) {
    const bool is_doubled =
        i + 1 < text.size() && text[i] == text[begin] && text[i + 1] == text[begin];
    if (lexicon.escapes_with_backslash && text[begin] != '`' ? text[i] == '\\' : is_doubled) {
      ++i;
    } else if (text[i] == text[begin]) {
      return i;
    }
  }
  return text.size();
}

// A name that is ambiguous in the middle of typing is no error.
Number UnlessAmbiguous(FunctionRef<Number()> find) {
  try {
    return find();
  } catch (const Error& error) {
    if (error.state() != sqlstate::kAmbiguousColumn) {
      throw;
    }
    return kNoNumber;
  }
}

std::string Describe(const Property& property, const Usage& usage) {
  std::string content = usage.has_parts ? "part" : "link";
  if (!usage.HoldsOnlyObjects()) {
    const bool is_uniform = usage.value_types.size() == 1 && !usage.has_links && !usage.has_parts;
    content = is_uniform ? LocalName(IdOf(*usage.value_types.begin())) : "any";
  }
  return fmt::format("{}: {}", property.IsCollection() ? "collection" : "scalar", content);
}

}  // namespace

bool Token::Is(std::string_view spelling) const {
  return type != Type::kQuoted && EqualsIgnoringAsciiCase(text, spelling);
}

bool Token::IsAmong(std::initializer_list<std::string_view> spellings) const {
  return std::ranges::any_of(spellings, [&](std::string_view spelling) { return Is(spelling); });
}

std::string Enclose(std::string_view text, char quote) {
  std::string quoted(1, quote);
  for (const char c : text) {
    quoted.append(c == quote ? 2 : 1, c);
  }
  return quoted + quote;
}

Offers::Offers(Catalog& catalog, std::string_view partial, const Lexicon& lexicon)
    : vocabulary_(catalog), partial_(partial), typed_{Token::Type::kWord, "", partial.size()} {
  for (std::size_t begin = 0, end = 0; begin < partial.size(); begin = end) {
    CheckCancel();
    const char first = partial[begin];
    end = begin + 1;
    Token token{Token::Type::kSymbol, partial.substr(begin, 1), begin};
    bool is_open = false;
    if (lexicon.quotes.find(first) != std::string_view::npos) {
      end = FindClosingQuote(partial, begin, lexicon) + 1;
      token = {Token::Type::kQuoted, partial.substr(begin + 1, end - begin - 2), begin, first};
      is_open = end > partial.size();
    } else if (IsInWord(first)) {
      end = static_cast<std::size_t>(
          std::find_if_not(partial.begin() + begin, partial.end(), IsInWord) - partial.begin());
      token = {Token::Type::kWord, partial.substr(begin, end - begin), begin};
      is_open = end == partial.size();
    }
    if (is_open) {
      typed_ = token;
    } else if (!IsSpace(first)) {
      tokens_.push_back(token);
    }
  }
}

const Token& Offers::Back(std::size_t distance) const {
  static constexpr Token kNone;
  return distance > tokens_.size() ? kNone : tokens_[tokens_.size() - distance];
}

Place Offers::PlaceOfType(std::string_view name) {
  const Number type = UnlessAmbiguous([&] { return vocabulary_.catalog().TypeToRead(name); });
  return {type, vocabulary_.InstancesOf(type)};
}

Number Offers::PropertyNamed(std::string_view name, const Place& owner) {
  return UnlessAmbiguous(
      [&] { return vocabulary_.catalog().PropertyToRead(name, {&owner.type, 1}); });
}

Place Offers::Follow(const Place& owner, std::string_view name, bool inverse) {
  const Number property = PropertyNamed(name, owner);
  const Number type = inverse ? kNoNumber : vocabulary_.catalog().Definition(property).value_type;
  return {type, vocabulary_.Follow(owner.sample, property, inverse)};
}

bool Offers::Fits(std::string_view name) const {
  return FoldCase(name).starts_with(FoldCase(typed_.text));
}

bool Offers::IsFull() const {
  constexpr std::size_t kMostCompletions = 50;
  return completions_.size() >= kMostCompletions;
}

void Offers::Add(std::string_view spelling, std::string detail) {
  if (!spelling.empty() && !IsFull()) {
    completions_.push_back(
        {fmt::format("{}{}", partial_.substr(0, typed_.begin), spelling), std::move(detail)});
  }
}

void Offers::AddWords(std::initializer_list<std::string_view> words, std::string_view detail) {
  for (const std::string_view word : words) {
    const std::string_view name = word.substr(
        word.front() == '"' || (word.front() == '$' && !typed_.text.starts_with('$')) ? 1 : 0);
    if (Fits(name) && (typed_.quote == '\0' || typed_.quote == word.front())) {
      const bool touches = typed_.begin > 0 && IsAsciiLetter(word.front()) &&
                           (Back(1).Is(")") || Back(1).type == Token::Type::kQuoted) &&
                           !IsSpace(partial_[typed_.begin - 1]);
      Add(fmt::format("{}{}", touches ? " " : "", word), std::string(detail));
    }
  }
}

void Offers::AddTypes(FunctionRef<std::string(const std::string&)> spell) {
  std::vector<std::pair<std::ptrdiff_t, std::string>> types;
  for (const Number type : vocabulary_.catalog().store().AllTypes()) {
    CheckCancel();
    std::string name = typed_.text.starts_with('/') ? vocabulary_.catalog().IdOf(type)
                                                    : vocabulary_.ShortTypeName(type);
    if (Fits(name) || Fits(LocalName(name))) {
      types.emplace_back(-std::ssize(vocabulary_.InstancesOf(type)), std::move(name));
    }
  }
  Sort(types);
  for (const auto& [rank, name] : types) {
    Add(spell(name), "type");
  }
}

void Offers::AddProperties(const Place& place, FunctionRef<std::string(const PropertyOffer&)> spell,
                           bool inverse) {
  Catalog& catalog = vocabulary_.catalog();
  const std::map<Number, Usage> usages =
      inverse ? std::map<Number, Usage>() : vocabulary_.UsageIn(place.sample);
  const auto owners = [&](const Property& property) {
    if (inverse) {
      const Step step = property.StepsFrom(true).front();
      return std::ranges::count_if(
          place.sample, [&](Number n) { return catalog.store().Has(Probe::Links(n, step)); });
    }
    return usages.contains(property.number)
               ? static_cast<std::ptrdiff_t>(usages.at(property.number).owners)
               : 0;
  };
  std::vector<std::tuple<std::ptrdiff_t, std::ptrdiff_t, std::string, Number>> ranked;
  for (const Property& property : catalog.store().AllProperties()) {
    CheckCancel();
    std::string name = typed_.text.starts_with('/')
                           ? catalog.IdOf(property.number)
                           : vocabulary_.ShortPropertyName(property.number, place.type);
    if (property.number != builtin::kType && (Fits(name) || Fits(LocalName(name)))) {
      const auto triples =
          static_cast<std::ptrdiff_t>(catalog.store().StateOf(property.StoredAs()).triples);
      ranked.emplace_back(-owners(property), -triples, std::move(name), property.number);
    }
  }
  Sort(ranked);
  bool has_fitting = false;
  for (const auto& [minus_owners, minus_triples, name, number] : ranked) {
    // Those that no object of the place was seen to have are only a last resort.
    if (IsFull() || (has_fitting && minus_owners == 0)) {
      break;
    }
    const Property& property = catalog.Definition(number);
    const PropertyOffer offer{
        name, property.IsCollection(),
        usages.contains(number) ? usages.at(number) : vocabulary_.UsageOf(number)};
    const std::string spelling = spell(offer);
    has_fitting = has_fitting || (minus_owners != 0 && !spelling.empty());
    Add(spelling, Describe(property, offer.usage));
  }
}

void Offers::AddValues(Number property, FunctionRef<std::string(const Value&)> spell) {
  const auto is_wanted = [&](const Value& value) {
    const bool is_quoted = typed_.type == Token::Type::kQuoted;
    const bool is_bare = value.IsNumber() || value.Is(Kind::kBoolean);
    return !(is_quoted && is_bare) && Fits(FormatScalar(value));
  };
  if (property == kNoNumber) {
    return;
  }
  for (const auto& [value, count] : vocabulary_.ValuesOf(property, is_wanted)) {
    if (!IsFull()) {
      Add(spell(value),
          fmt::format("value, stored {}", count == 1 ? "once" : fmt::format("{} times", count)));
    }
  }
}

}  // namespace complete

std::vector<Completion> Complete(Catalog& catalog, std::string_view partial,
                                 std::string_view language) {
  using namespace complete;
  CheckQuerySize(partial);
  const auto run = [&](const Lexicon& lexicon, void (*completer)(Offers&)) {
    Offers offers(catalog, partial, lexicon);
    completer(offers);
    return offers.Take();
  };
  if (language == "odata") {
    return run({"'", false}, CompleteOData);
  }
  if (language == "tree") {
    return run({"\"", true}, CompleteTree);
  }
  if (language == "pattern") {
    return run({"'\"`", true}, CompletePattern);
  }
  throw Error(sqlstate::kInvalidParameterValue, "language \"{}\" is not known",
              Abbreviate(language))
      .Hint("Use 'odata', 'tree' or 'pattern'.");
}

}  // namespace triad
