#include <algorithm>

#include "graph/json.h"
#include "graph/text.h"
#include "lang/complete/offers.h"

namespace triad::complete {
namespace {

// An object or an array that is still open.
struct Frame {
  Place place;
  bool is_array = false;
  // The keys so far, the latest last.
  std::vector<std::string_view> keys{};
  bool awaits_value = false;
};

// The name of the property in a key, without "!" and the operator.
std::string_view PropertyIn(std::string_view key) {
  Consume(key, "!");
  return key.substr(0, key.find_last_not_of("<>=|!") + 1);
}

std::vector<Frame> OpenFrames(Offers& offers) {
  std::vector<Frame> frames(1);
  for (const Token& token : offers.tokens()) {
    Frame& frame = frames.back();
    if (token.Is("{") || token.Is("[")) {
      const std::string_view key = frame.keys.empty() ? "" : frame.keys.back();
      frames.push_back({key.empty()
                            ? frame.place
                            : offers.Follow(frame.place, PropertyIn(key), key.starts_with('!')),
                        token.Is("[")});
    } else if ((token.Is("}") || token.Is("]")) && frames.size() > 1) {
      frames.pop_back();
    } else if (token.Is(":") || token.Is(",")) {
      frame.awaits_value = token.Is(":") && !frame.keys.empty();
    } else if (token.type == Token::Type::kQuoted && !frame.is_array) {
      if (!frame.awaits_value) {
        frame.keys.push_back(token.text);
      } else if (frame.keys.back() == "type") {
        frame.place = offers.PlaceOfType(token.text);
      }
    }
  }
  return frames;
}

void OfferKeys(Offers& offers, const Frame& clause) {
  offers.AddProperties(clause.place, [&](const PropertyOffer& offer) -> std::string {
    constexpr auto kTaken = std::to_array<std::string_view>(
        {"id", "guid", "type", "key", "timestamp", "creator", "permission", "limit", "sort",
         "optional", "return", "count", "index", "link", "value", "create", "connect"});
    const std::string key = std::ranges::find(kTaken, offer.name) == kTaken.end()
                                ? offer.name
                                : "/property/" + offer.name;
    if (std::ranges::find(clause.keys, key) != clause.keys.end()) {
      return "";
    }
    return QuoteJson(key) + (offer.is_collection ? ": []" : ": null");
  });
  offers.AddWords({R"("id": null)", R"("type": )"}, "of every object");
  offers.AddWords({R"("sort": )", R"("limit": )", R"("optional": true)", R"("return": "count")",
                   R"("count": null)"},
                  "directive");
}

void OfferValues(Offers& offers, const Frame& clause) {
  const std::string_view key = clause.keys.back();
  if (key == "type") {
    offers.AddTypes(&QuoteJson);
    return;
  }
  const Number property = offers.PropertyNamed(PropertyIn(key), clause.place);
  if (property != kNoNumber && PropertyIn(key) == key) {
    offers.AddWords({offers.IsCollection(property) ? "[]" : "null"}, "blank");
  }
  offers.AddValues(property, [&](const Value& value) {
    const bool is_bare = value.IsNumber() || value.Is(Kind::kBoolean);
    return (key.ends_with("|=") ? "[" : "") +
           (is_bare ? FormatScalar(value) : QuoteJson(value.text()));
  });
}

}  // namespace

void CompleteTree(Offers& offers) {
  const std::vector<Frame> frames = OpenFrames(offers);
  const Frame& frame = frames.back();
  if (frame.is_array) {
    return;
  }
  if (frame.awaits_value && offers.Back(1).Is(":")) {
    OfferValues(offers, frame);
  } else if (offers.tokens().empty() || offers.Back(1).Is("{") || offers.Back(1).Is(",")) {
    OfferKeys(offers, frame);
  }
}

}  // namespace triad::complete
