#include "write/content.h"

#include "graph/limits.h"
#include "graph/text.h"

namespace triad {
namespace {

// As RFC 6838 restricts the name of a type or a subtype.
bool IsTypeName(std::string_view name) {
  constexpr std::size_t kLongest = 127;
  const auto is_plain = [](char c) { return IsAsciiLetter(c) || IsDigit(c); };
  return !name.empty() && name.size() <= kLongest && is_plain(name[0]) &&
         std::ranges::all_of(name, [&](char c) {
           return is_plain(c) || std::string_view("!#$&-^_.+").find(c) != std::string_view::npos;
         });
}

IdPath PathOfMediaType(std::string_view text) {
  std::string_view name = text;
  Consume(name, "/media_type/");
  const std::size_t slash = name.find('/');
  if (slash == std::string_view::npos || !IsTypeName(name.substr(0, slash)) ||
      !IsTypeName(name.substr(slash + 1))) {
    throw Error(sqlstate::kInvalidParameterValue, "invalid media type \"{}\"", Abbreviate(text))
        .Hint("Write it as 'image/png', without parameters.");
  }
  return {.start = builtin::kMediaTypes,
          .keys = {ToAsciiLower(name.substr(0, slash)), ToAsciiLower(name.substr(slash + 1))}};
}

}  // namespace

void FillContent(Objects& objects, Number object, std::string_view bytes,
                 std::string_view media_type) {
  CheckValueSize(bytes.size());
  Writer& writer = objects.writer();
  const Reference reference{PathOfMediaType(media_type)};
  const Number type = objects.EnsureAll({&reference, 1}).front();
  writer.LockElement(type, Hold::kExists);
  writer.InsertContent(object, bytes);
  writer.InsertSchemaLink(
      {.subject = object, .predicate = builtin::kSchemaType, .object = builtin::kContentType});
  writer.InsertSchemaLink(
      {.subject = object, .predicate = builtin::kContentMediaType, .object = type});
  writer.InsertSchemaLink({.subject = object,
                           .predicate = builtin::kLength,
                           .literal = {Value::Integer(std::ssize(bytes))}});
}

Number PutContent(Writer& writer, std::string_view bytes, std::string_view media_type) {
  Objects objects(writer);
  const Number object = objects.Fresh();
  objects.Flush();
  FillContent(objects, object, bytes, media_type);
  return object;
}

}  // namespace triad
