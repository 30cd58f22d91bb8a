// Functions on lists and maps.
#include <algorithm>
#include <array>

#include "graph/interrupt.h"
#include "graph/text.h"
#include "query/fields.h"
#include "query/functions.h"

namespace triad {
namespace {

Value Size(const Arguments& args) {
  return Value::Integer(args[0].Is(Kind::kString)
                            ? static_cast<std::int64_t>(CountCharacters(args[0].text()))
                            : std::ssize(args.Items(0)));
}

Value IsEmpty(const Arguments& args) {
  return Value::Boolean(args[0].Is(Kind::kMap) ? args[0].map().empty() : Size(args).integer() == 0);
}

// A negative position counts from the end.
std::int64_t FromStart(const List& items, std::int64_t position) {
  return position < 0 ? position + std::ssize(items) : position;
}

Value ItemAt(const List& items, std::int64_t position) {
  const auto index = static_cast<std::size_t>(FromStart(items, position));
  return index < items.size() ? items[index] : Value();
}

Value ItemsBetween(const List& items, std::int64_t first, std::int64_t end) {
  first = std::clamp<std::int64_t>(FromStart(items, first), 0, std::ssize(items));
  end = std::clamp<std::int64_t>(FromStart(items, end), first, std::ssize(items));
  return Value(List(items.begin() + first, items.begin() + end));
}

Value Subscript(const Arguments& args) {
  if (!args[0].Is(Kind::kMap)) {
    return ItemAt(args.Items(0), args.Integer(1));
  }
  const Value* member = args[0].Find(args.String(1));
  return member == nullptr ? Value() : *member;
}

Value SubscriptOrProperty(const Arguments& args) {
  return args[0].IsElement() ? ReadPropertyNamed(args.reader(), args[0].element(), args.String(1))
                             : Subscript(args);
}

Value Slice(const Arguments& args) {
  return ItemsBetween(args.Items(0), args.Integer(1), args.Integer(2));
}

Value Head(const Arguments& args) { return ItemAt(args.Items(0), 0); }
Value Last(const Arguments& args) { return ItemAt(args.Items(0), -1); }
Value Tail(const Arguments& args) {
  return ItemsBetween(args.Items(0), 1, std::ssize(args.Items(0)));
}

Value Reverse(const Arguments& args) {
  if (!args[0].Is(Kind::kString)) {
    return Value(List(args.Items(0).rbegin(), args.Items(0).rend()));
  }
  std::string_view text = args[0].text();
  Text reversed(text.size(), ' ');
  while (!text.empty()) {
    const std::size_t length = DecodeUtf8(text).length;
    std::copy_n(text.begin(), length, &reversed[text.size() - length]);
    text.remove_prefix(length);
  }
  return Value::String(reversed);
}

bool EachInRange(const Arguments& args, ItemSink sink) {
  const std::int64_t last = args.Integer(1);
  const std::int64_t step = args.size() == 3 ? args.Integer(2) : 1;
  if (step == 0) {
    throw Error(sqlstate::kInvalidParameterValue, "step of range() cannot be zero");
  }
  for (std::int64_t next = args.Integer(0); step > 0 ? next <= last : next >= last;) {
    if (!sink(Value::Integer(next))) {
      return false;
    }
    if (__builtin_add_overflow(next, step, &next)) {
      break;
    }
  }
  return true;
}

// (list, place in the query): the item of a list that should have at most one.
Value Only(const Arguments& args) {
  if (args.Items(0).size() > 1) {
    throw Error(sqlstate::kCardinalityViolation, "several matches where one was asked for")
        .At(args.String(1))
        .Hint("Ask for an array with [ ], or add \"limit\": 1.");
  }
  return Head(args);
}

Value OnlyEntity(const Arguments& args) {
  if (args.Items(0).size() > 1) {
    throw Error(sqlstate::kCardinalityViolation, "several entities have the key")
        .Hint("Use $filter.");
  }
  return Head(args);
}

// The members of the second map replace those of the first that have their keys.
Value Merge(const Arguments& args) {
  const Value& later = args.Expect(1, Kind::kMap);
  Map members = args.Expect(0, Kind::kMap).map();
  std::erase_if(members, [&](const auto& member) { return later.Find(member.first) != nullptr; });
  members.insert(members.end(), later.map().begin(), later.map().end());
  return Value(std::move(members));
}

// The members of a document that hold links.
Value LinksIn(const Arguments& args) {
  const auto is_link = [](const Value& value) {
    return value.Is(Kind::kMap) && value.Find("@id") != nullptr;
  };
  Map members = args.Expect(0, Kind::kMap).map();
  std::erase_if(members, [&](const auto& member) {
    const Value& value = member.second;
    return value.Is(Kind::kList) ? std::ranges::none_of(value.list(), is_link) : !is_link(value);
  });
  return Value(std::move(members));
}

constexpr auto kListFunctions = std::to_array<Function>({
    {"size", 1, 1, Size, Kind::kInteger},
    {"[]", 2, 2, Subscript},
    {"element[]", 2, 2, SubscriptOrProperty, std::nullopt, false, Reads::kGraph},
    {"[..]", 3, 3, Slice, Kind::kList},
    {"head", 1, 1, Head},
    {"last", 1, 1, Last},
    {"tail", 1, 1, Tail, Kind::kList},
    {"reverse", 1, 1, Reverse},
    {"range", 2, 3, Gather<EachInRange>, Kind::kList, false, Reads::kNothing, EachInRange},
    {"isEmpty", 1, 1, IsEmpty, Kind::kBoolean},
    {"@only", 2, 2, Only},
    {"@onlyEntity", 1, 1, OnlyEntity},
    {"@merge", 2, 2, Merge, Kind::kMap},
    {"@linksIn", 1, 1, LinksIn, Kind::kMap},
});

}  // namespace

std::span<const Function> ListFunctions() { return kListFunctions; }

}  // namespace triad
