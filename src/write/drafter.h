// Turns JSON documents into drafts.
#pragma once

#include <map>
#include <vector>

#include "write/draft.h"
#include "write/objects.h"

namespace triad {

class Drafter {
 public:
  // Creates the types and properties that it meets, except for a removal.
  Drafter(Objects& objects, Edit edit, Drafts& drafts)
      : objects_(&objects), edit_(edit), drafts_(&drafts) {}

  // `documents` is an object or an array of them, and must outlive the drafts. Each has `type`
  // besides those that it states.
  void Read(const Value& documents, std::optional<Number> type);

  Number TypeNamed(std::string_view name);

 private:
  Number PropertyNamed(std::string_view name, const std::vector<Number>& types);
  Draft& NewDraft(Draft::Role role, const Draft* parent, std::string_view key,
                  std::optional<std::size_t> position);
  void Fill(Draft& draft, const Value& object, std::optional<Number> type);
  void ReadId(Draft& draft, const Value& id);
  std::vector<Number> ReadTypes(Draft& draft, const Value* stated, std::optional<Number> implied);
  Field ReadField(const Draft& draft, std::string_view key, const Value& value,
                  const std::vector<Number>& types);
  Item ReadItem(const Draft& owner, std::string_view key, std::optional<std::size_t> position,
                const Value& value);

  Objects* objects_;
  Edit edit_;
  Drafts* drafts_;
  TextMap<Number> types_;
  std::map<std::vector<Number>, TextMap<Number>> properties_;
};

}  // namespace triad
