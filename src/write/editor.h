// Compares drafts with what is stored, and writes the difference in a few large statements.
#pragma once

#include <deque>

#include "write/contents.h"
#include "write/draft.h"
#include "write/objects.h"

namespace triad {

class Editor {
 public:
  explicit Editor(Objects& objects)
      : objects_(&objects), writer_(&objects.writer()), contents_(objects.writer().catalog()) {}

  // The draft has its number, and must live until Flush. It sees the effect of earlier ones.
  void Apply(const Draft& draft, Edit edit);
  void Flush();
  std::size_t rows_pending() const { return rows_.size(); }

 private:
  // A stored triple, or one to be stored if it has no id.
  struct Row {
    Fact fact;
    // What a row to be stored was made from, and the drafts that wait for its id.
    const Item* item = nullptr;
    Vector<std::pair<Draft*, Edit>> link_drafts{};
    bool removed = false;
    bool changed = false;
    // The last field that has paired one of its items with this row.
    std::size_t claimed_by = 0;
  };

  // A row as one of its ends sees it.
  struct Side {
    Row* row;
    bool backward;

    std::optional<std::int32_t>& index() const {
      return backward ? row->fact.reverse_index : row->fact.index;
    }
    Fact Turned() const;
  };

  // The sides with one content. Those before `cursor` are removed, or claimed by field `scanner`.
  struct Equals {
    Vector<Side> sides;
    std::size_t scanner = 0;
    std::size_t cursor = 0;
  };

  // The values that one object has of one property.
  struct Held {
    Vector<Side> sides{};
    bool loaded = false;
    // Both cover the first so many sides.
    std::size_t digested = 0;
    std::size_t measured = 0;
    HashMap<Content, Equals> by_content{};
    // Where the next value goes. There is no such place after an unordered value.
    std::optional<std::int64_t> next_index = 0;
  };

  struct EndHash {
    std::size_t operator()(const std::pair<Number, Number>& end) const {
      return CombineHashes(static_cast<std::size_t>(end.first),
                           static_cast<std::size_t>(end.second));
    }
  };

  Held& Load(Number node, const Property& property);
  void Digest(Held& held);
  static std::optional<std::int32_t> NextIndex(Held& held);
  Content LinkContent(const Row& row);
  const Side* Claim(Held& held, const Item& item, bool by_link_too);
  Vector<const Side*> ClaimAll(Held& held, const Field& field);

  void Store(Number node, const Field& field, Edit edit);
  void Remove(Number node, const Field& field);
  Side Append(Number node, const Property& property, const Item& item);

  void CreateParts();
  void WriteRows();

  Objects* objects_;
  Writer* writer_;
  Contents contents_;
  std::deque<Row, Counted<Row>> rows_;
  HashMap<Number, Row*> stored_rows_;
  HashMap<std::pair<Number, Number>, Held, EndHash> held_;
  std::size_t field_count_ = 0;
};

}  // namespace triad
