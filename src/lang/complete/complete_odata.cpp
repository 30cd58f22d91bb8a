#include <algorithm>
#include <map>
#include <set>

#include "graph/json.h"
#include "graph/text.h"
#include "lang/complete/offers.h"
#include "lang/odata/corrections.h"
#include "lang/odata/methods.h"
#include "lang/odata/scanner.h"

namespace triad::complete {
namespace {

bool IsComparison(const Token& token) {
  return token.IsAmong({"eq", "ne", "gt", "ge", "lt", "le"});
}

std::string ODataLiteral(const Value& value) {
  if (value.Is(Kind::kString)) {
    std::string text;
    for (const char c : value.text()) {
      text += c == '%' ? "%25" : std::string(1, c);
    }
    return Enclose(text, '\'');
  }
  if (value.Is(Kind::kDuration)) {
    return "duration" + Enclose(value.text(), '\'');
  }
  const bool is_partial = value.Is(Kind::kTime) && value.time().precision < 3;
  return is_partial ? Enclose(value.text(), '\'') : FormatScalar(value);
}

class ODataCompleter {
 public:
  explicit ODataCompleter(Offers& offers) : offers_(&offers), tokens_(offers.tokens()) {}

  void Run() {
    const auto question = std::ranges::find_if(tokens_, [](const Token& t) { return t.Is("?"); });
    if (question == tokens_.end() || question == tokens_.begin()) {
      OfferResource();
      return;
    }
    root_.place = offers_->PlaceOfType(tokens_[tokens_[0].Is("/") ? 1 : 0].text);
    frames_.push_back({root_, "", true});
    frames_.back().is_one_object = (question - 1)->Is(")");
    frames_.back().is_count = (question - 1)->Is("$count");
    for (auto i = static_cast<std::size_t>(question - tokens_.begin()) + 1; i < tokens_.size();
         ++i) {
      Step(i);
    }
    const std::string& option = frames_.back().option;
    if (option.empty()) {
      OfferOptions();
    } else if (option == "filter") {
      OfferInFilter();
    } else if (option == "select" || option == "expand" || option == "orderby") {
      OfferInList(option);
    }
  }

 private:
  // What a path leads to, and the property that it ends in.
  struct Reached {
    Place place{};
    Number property = kNoNumber;
    bool is_collection = false;
  };

  // One level of parentheses.
  struct Frame {
    Reached current;
    // Empty where the name of one comes next.
    std::string option;
    bool holds_options;
    bool holds_arguments = false;
    // For the list after "in".
    Number listed_property = kNoNumber;
    // These three say which options can still come.
    bool is_one_object = false;
    bool is_count = false;
    std::set<std::string> given{};
  };

  void OfferResource() {
    if (!tokens_.empty() && offers_->Back(1).Is("/") && tokens_.size() > 1) {
      offers_->AddWords({"$count"}, "the number of entities");
    } else if (tokens_.size() <= 1 && (tokens_.empty() || tokens_[0].Is("/"))) {
      const std::string_view typed = offers_->typed().text;
      offers_->AddTypes([&](const std::string& name) {
        return odata::IsIdentifier(name) ? name + (name == typed ? "?$filter=" : "") : "";
      });
      offers_->AddWords({"$all", "$metadata"}, "resource");
    }
  }

  // Follows the path whose last name is the token before `end`.
  Reached Resolve(std::size_t end) {
    std::size_t first = end - 1;
    while (first >= 2 && tokens_[first - 1].Is("/")) {
      first -= 2;
    }
    Reached reached = tokens_[first].Is("$it") ? root_ : frames_.back().current;
    if (const auto variable = variables_.find(tokens_[first].text); variable != variables_.end()) {
      reached = variable->second;
      first += 2;
    } else if (tokens_[first].IsAmong({"$it", "$this"})) {
      first += 2;
    }
    for (; first < end; first += 2) {
      const Number property = offers_->PropertyNamed(tokens_[first].text, reached.place);
      reached = {offers_->Follow(reached.place, tokens_[first].text), property,
                 offers_->IsCollection(property)};
    }
    return reached;
  }

  Reached ItemOf(std::size_t end) {
    Reached item = Resolve(end);
    item.is_collection = false;
    return item;
  }

  void Step(std::size_t i) {
    const Token& token = tokens_[i];
    Frame& frame = frames_.back();
    if (token.Is("=") && frame.option.empty()) {
      std::string_view name = tokens_[i - 1].text;
      Consume(name, "$");
      frame.option = ToAsciiLower(name);
      frame.given.insert(frame.option);
    } else if (token.Is("&")) {
      frames_.resize(1);
      frames_.back().option.clear();
    } else if (token.Is(";") && frame.holds_options) {
      frame.option.clear();
    } else if (token.Is(")") && frames_.size() > 1) {
      frames_.pop_back();
    } else if (token.Is(":") && i >= 6 && tokens_[i - 3].IsAmong({"any", "all"})) {
      variables_[tokens_[i - 1].text] = ItemOf(i - 4);
    } else if (token.Is("(")) {
      frames_.push_back(FrameAt(i));
    }
  }

  Frame FrameAt(std::size_t i) {
    const Frame& outer = frames_.back();
    const Token& before = tokens_[i - 1];
    if (outer.option == "select" || outer.option == "expand" || before.Is("$count")) {
      const std::size_t end = before.text.starts_with('$') && i > 2 ? i - 2 : i;
      return {.current = ItemOf(end),
              .option = "",
              .holds_options = true,
              .is_one_object = !Resolve(end).is_collection,
              .is_count = before.Is("$count")};
    }
    return {outer.current, outer.option, false, odata::FindMethod(before.text) != nullptr,
            before.Is("in") && i > 1 ? Resolve(i - 1).property : kNoNumber};
  }

  Reached Owner() {
    return offers_->Back(1).Is("/") ? Resolve(tokens_.size() - 1) : frames_.back().current;
  }

  void OfferOptions() {
    const Frame& frame = frames_.back();
    for (const std::string name :
         {"filter", "select", "expand", "orderby", "top", "skip", "count", "search"}) {
      const bool shapes = name == "select" || name == "expand";
      const bool fits =
          frame.is_count ? name == "filter" || name == "search" : shapes || !frame.is_one_object;
      if (fits && !frame.given.contains(name)) {
        offers_->AddWords({fmt::format("${}={}", name, name == "count" ? "true" : "")}, "option");
      }
    }
  }

  void OfferInList(const std::string& option) {
    if (!offers_->Back(1).IsAmong({"=", ",", "/"})) {
      if (option == "orderby") {
        offers_->AddWords({"asc", "desc"}, "direction");
      }
      return;
    }
    offers_->AddProperties(Owner().place, [&](const PropertyOffer& offer) -> std::string {
      const bool holds_objects = offer.usage.HoldsOnlyObjects();
      if (!odata::IsIdentifier(offer.name) || (option == "expand" && !holds_objects)) {
        return "";
      }
      if (option != "orderby") {
        return offer.name;
      }
      return offer.is_collection ? offer.name + "/$count" : offer.name + (holds_objects ? "/" : "");
    });
  }

  void OfferInFilter() {
    const Token& last = offers_->Back(1);
    if (frames_.back().listed_property != kNoNumber) {
      offers_->AddValues(frames_.back().listed_property, &ODataLiteral);
    } else if (IsComparison(last) && offers_->Back(2).IsName()) {
      if (const Reached left = Resolve(tokens_.size() - 1); !left.is_collection) {
        offers_->AddValues(left.property, &ODataLiteral);
        offers_->AddWords({"null"}, "no value");
      }
    } else if (offers_->typed().type == Token::Type::kQuoted || IsComparison(last)) {
      return;
    } else if (last.IsAmong({"=", "(", ",", ":", "/", "and", "or", "not", "add", "sub", "mul",
                             "div", "divby", "mod"})) {
      OfferOperands();
    } else if (last.IsName() && !IsDigit(last.text.front()) && !IsComparison(offers_->Back(2))) {
      if (!Resolve(tokens_.size()).is_collection) {
        offers_->AddWords({"eq ", "ne ", "gt ", "ge ", "lt ", "le ", "in ("}, "operator");
      }
    } else {
      if (frames_.size() > 1) {
        offers_->AddWords({")"}, "closing");
      }
      offers_->AddWords({"and ", "or "}, "operator");
    }
  }

  void OfferOperands() {
    const Reached owner = Owner();
    const std::string_view before = offers_->partial().substr(0, offers_->typed().begin);
    if (owner.is_collection) {
      const std::string variable = odata::FreshVariable(before, offers_->Back(2).text);
      offers_->AddWords(
          {"any(" + variable + ": " + variable, "all(" + variable + ": " + variable, "$count "},
          "of a collection");
      return;
    }
    if (offers_->Back(1).Is("/") && owner.place.sample.empty() && owner.property != kNoNumber) {
      return;
    }
    const bool is_argument = frames_.back().holds_arguments;
    // Otherwise "not" would apply to the property alone.
    const std::string open = offers_->Back(1).Is("not") ? "(" : "";
    offers_->AddProperties(owner.place, [&](const PropertyOffer& offer) -> std::string {
      if (!odata::IsIdentifier(offer.name) || (is_argument && offer.is_collection)) {
        return "";
      }
      const std::string_view after_value = is_argument ? "" : " eq ";
      const std::string_view next = offer.usage.HoldsOnlyObjects() ? "/" : after_value;
      return offer.is_collection ? fmt::format("{0}/any({1}: {1}{2}", offer.name,
                                               odata::FreshVariable(before, offer.name), next)
                                 : open + offer.name + std::string(next);
    });
    if (!offers_->Back(1).Is("/") && !offers_->typed().text.empty()) {
      for (const std::string& method : odata::MethodNames()) {
        offers_->AddWords({method + "("}, "function");
      }
    }
  }

  Offers* offers_;
  std::span<const Token> tokens_;
  Reached root_;
  std::vector<Frame> frames_;
  std::map<std::string_view, Reached> variables_;
};

}  // namespace

void CompleteOData(Offers& offers) { ODataCompleter(offers).Run(); }

}  // namespace triad::complete
