#include <algorithm>
#include <array>
#include <map>

#include "graph/calendar.h"
#include "graph/json.h"
#include "graph/text.h"
#include "lang/complete/offers.h"
#include "lang/pattern/format.h"
#include "query/aggregate.h"
#include "query/functions.h"

namespace triad::complete {
namespace {

std::string SpellName(const std::string& name) {
  const auto is_plain = [](char c) {
    return IsAsciiLetter(c) || IsDigit(c) || c == '_' || !IsAscii(c);
  };
  return std::ranges::all_of(name, is_plain) && !IsDigit(name.front()) ? name : Enclose(name, '`');
}

std::string PatternLiteral(const Value& value) {
  // By TimeForm.
  constexpr std::array kConstructors{"date", "localdatetime", "datetime", "localtime", "time"};
  if (value.IsNumber() || value.Is(Kind::kBoolean)) {
    return FormatScalar(value);
  }
  const std::string quoted = pattern::FormatString(value.text());
  return value.Is(Kind::kString)
             ? quoted
             : fmt::format("{}({})",
                           value.Is(Kind::kTime)
                               ? kConstructors.at(static_cast<std::size_t>(FormOf(value)))
                               : "duration",
                           quoted);
}

class PatternCompleter {
 public:
  explicit PatternCompleter(Offers& offers) : offers_(&offers), tokens_(offers.tokens()) {}

  void Run() {
    for (std::size_t i = 0; i < tokens_.size(); ++i) {
      Step(i);
    }
    const Token& last = offers_->Back(1);
    const Frame& frame = frames_.back();
    const bool is_in_string = offers_->typed().quote != '\0' && offers_->typed().quote != '`';
    if (frame.kind == Frame::kMap && last.Is(":")) {
      offers_->AddValues(offers_->PropertyNamed(offers_->Back(2).text, frame.place),
                         &PatternLiteral);
    } else if (IsOperator(last)) {
      OfferValues();
    } else if (is_in_string) {
      return;
    } else if (last.Is(".")) {
      offers_->AddProperties(PlaceOf(tokens_.size() - 1),
                             [](const PropertyOffer& offer) { return SpellName(offer.name); });
    } else if (frame.kind == Frame::kMap) {
      offers_->AddProperties(frame.place, [](const PropertyOffer& offer) {
        return offer.is_collection || offer.usage.HoldsOnlyObjects() ? ""
                                                                     : SpellName(offer.name) + ": ";
      });
    } else if (frame.kind == Frame::kRelationship && (last.Is(":") || last.Is("|"))) {
      offers_->AddProperties(
          frame.place,
          [](const PropertyOffer& offer) {
            return offer.usage.has_links || offer.usage.has_parts ? SpellName(offer.name) : "";
          },
          frame.points_left);
    } else if (last.Is(":") || last.Is("|") || last.Is("&") || last.Is("!")) {
      offers_->AddTypes(&SpellName);
    } else {
      OfferWords();
    }
  }

 private:
  // A bracket that is still open.
  struct Frame {
    enum Kind : std::uint8_t { kOther, kNode, kRelationship, kMap };

    Kind kind = kOther;
    // For a relationship, that of the node before it.
    Place place{};
    std::string_view variable{};
    std::string_view label{};
    bool points_left = false;
  };

  static bool IsOperator(const Token& token) {
    return token.Is("=") || token.Is("<") || token.Is(">");
  }

  bool Precedes(std::string_view symbol, std::size_t i, std::size_t distance) const {
    return i >= distance && tokens_[i - distance].Is(symbol);
  }

  void Step(std::size_t i) {
    const Token& token = tokens_[i];
    Frame& frame = frames_.back();
    if (token.Is("(")) {
      frames_.push_back(
          {Frame::kNode, Precedes("-", i, 1) || Precedes(">", i, 1) ? ahead_ : Place()});
    } else if (token.Is("[")) {
      frames_.push_back({Precedes("-", i, 1) ? Frame::kRelationship : Frame::kOther, ahead_, "", "",
                         Precedes("<", i, 2)});
    } else if (token.Is("{")) {
      frames_.push_back({frame.kind == Frame::kNode || frame.kind == Frame::kRelationship
                             ? Frame::kMap
                             : Frame::kOther,
                         frame.kind == Frame::kNode ? frame.place : Place()});
    } else if ((token.Is(")") || token.Is("]") || token.Is("}")) && frames_.size() > 1) {
      if (frame.kind == Frame::kNode || frame.kind == Frame::kRelationship) {
        ahead_ = frame.kind == Frame::kNode
                     ? frame.place
                     : offers_->Follow(frame.place, frame.label, frame.points_left);
      }
      frames_.pop_back();
    } else if (token.IsName() && frame.kind == Frame::kRelationship && Precedes(":", i, 1)) {
      frame.label = token.text;
    } else if (token.IsName() && frame.kind == Frame::kNode && Precedes(":", i, 1)) {
      variables_[frame.variable] = frame.place = offers_->PlaceOfType(token.text);
    } else if (token.IsName() && frame.kind == Frame::kNode && Precedes("(", i, 1)) {
      frame.variable = token.text;
      frame.place = variables_.try_emplace(token.text, frame.place).first->second;
    }
  }

  // Of the chain such as a.b.c whose last name is the token before `end`.
  Place PlaceOf(std::size_t end) {
    if (end == 0) {
      return {};
    }
    std::size_t first = end - 1;
    while (first >= 2 && tokens_[first - 1].Is(".")) {
      first -= 2;
    }
    Place place = variables_[tokens_[first].text];
    for (first += 2; first < end; first += 2) {
      place = offers_->Follow(place, tokens_[first].text);
    }
    return place;
  }

  void OfferValues() {
    const std::size_t name = IsOperator(offers_->Back(2)) ? 3 : 2;
    if (offers_->Back(name + 1).Is(".")) {
      const Place owner = PlaceOf(tokens_.size() - name - 1);
      const Number property = offers_->PropertyNamed(offers_->Back(name).text, owner);
      offers_->AddValues(offers_->IsCollection(property) ? kNoNumber : property, &PatternLiteral);
    }
  }

  void OfferWords() {
    if (tokens_.empty()) {
      offers_->AddWords({"MATCH (", "UNWIND ", "RETURN "}, "clause");
      return;
    }
    const Token& last = offers_->Back(1);
    const bool wants_operand = last.IsAmong(
        {"WHERE", "RETURN", "WITH",     "UNWIND",   "FILTER", "EACH", "BY", "AND", "OR", "XOR",
         "NOT",   "IN",     "DISTINCT", "CONTAINS", ",",      "(",    "[",  "+",   "*",  "/"});
    if (wants_operand) {
      OfferOperands();
      return;
    }
    const auto clause = std::find_if(tokens_.rbegin(), tokens_.rend(), [](const Token& token) {
      return token.IsAmong({"MATCH", "WHERE", "WITH", "RETURN"});
    });
    if (clause != tokens_.rend() && clause->Is("RETURN")) {
      offers_->AddWords({"AS ", "ORDER BY ", "SKIP ", "LIMIT "}, "clause");
    } else if (clause != tokens_.rend() && clause->Is("WHERE")) {
      offers_->AddWords({"RETURN ", "AND ", "OR ", "IN ", "WITH ", "MATCH ("}, "keyword");
    } else if (frames_.size() == 1 && !last.Is("MATCH")) {
      offers_->AddWords({"WHERE ", "RETURN ", "MATCH (", "OPTIONAL MATCH (", "WITH ", "UNWIND ",
                         "LET ", "FILTER ", "KEEP TOP ", "CALL { "},
                        "clause");
    }
  }

  void OfferOperands() {
    for (const auto& [variable, place] : variables_) {
      if (!variable.empty()) {
        offers_->AddWords({SpellName(std::string(variable))}, "variable");
      }
    }
    if (offers_->typed().text.empty()) {
      return;
    }
    offers_->AddWords({"NOT ", "EXISTS { ", "DISTINCT "}, "keyword");
    for (const std::string_view aggregate : AggregateNames()) {
      offers_->AddWords({fmt::format("{}(", aggregate)}, "aggregate");
    }
    for (const std::string& function : FunctionNames()) {
      offers_->AddWords({function + "("}, "function");
    }
  }

  Offers* offers_;
  std::span<const Token> tokens_;
  std::vector<Frame> frames_{1};
  std::map<std::string_view, Place> variables_;
  // Where the path stands after its last node or relationship.
  Place ahead_;
};

}  // namespace

void CompletePattern(Offers& offers) { PatternCompleter(offers).Run(); }

}  // namespace triad::complete
