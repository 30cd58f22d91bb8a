#include "write/editor.h"

#include <algorithm>
#include <limits>

#include "graph/interrupt.h"
#include "graph/reader.h"
#include "write/eraser.h"

namespace triad {
namespace {

bool IsPart(const Item& item) {
  return item.target != nullptr && item.target->role == Draft::Role::kPart;
}

}  // namespace

Fact Editor::Side::Turned() const {
  Fact fact = row->fact;
  if (backward) {
    std::swap(fact.subject, fact.object);
  }
  return fact;
}

Editor::Held& Editor::Load(Number node, const Property& property) {
  Held& held = held_[{node, property.number}];
  if (std::exchange(held.loaded, true) || objects_->IsNew(node)) {
    return held;
  }
  Vector<Side> stored;
  for (Fact& fact : StoredFactsFrom(writer_->store(), node, property.StepsFrom())) {
    const bool backward = property.master != kNoNumber || fact.subject != node;
    Row*& row = stored_rows_[fact.id];
    if (row == nullptr) {
      row = &rows_.emplace_back(Row{std::move(fact)});
    }
    stored.push_back({row, backward});
  }
  // Links that were added from their other end are there already, and come later.
  held.sides.insert(held.sides.begin(), stored.begin(), stored.end());
  return held;
}

void Editor::Digest(Held& held) {
  for (; held.digested < held.sides.size(); ++held.digested) {
    const Side side = held.sides[held.digested];
    const Item* item = side.row->item;
    const Content content =
        item != nullptr && IsPart(*item) ? contents_.Of(*item) : contents_.Of(side.Turned());
    held.by_content[content].sides.push_back(side);
  }
}

std::optional<std::int32_t> Editor::NextIndex(Held& held) {
  for (; held.measured < held.sides.size(); ++held.measured) {
    const Side side = held.sides[held.measured];
    if (held.next_index && !side.row->removed) {
      held.next_index =
          side.index() ? std::optional(std::max(*held.next_index, std::int64_t{*side.index()} + 1))
                       : std::nullopt;
    }
  }
  if (!held.next_index || !std::in_range<std::int32_t>(*held.next_index)) {
    return std::nullopt;
  }
  return static_cast<std::int32_t>(*held.next_index);
}

Content Editor::LinkContent(const Row& row) {
  return row.item != nullptr ? contents_.OfProperties(row.item->link)
                             : contents_.OfProperties(row.fact.id);
}

// Pairs an item with an equal value that no other item of its field has taken and, if
// `by_link_too`, that has the item's link properties.
const Editor::Side* Editor::Claim(Held& held, const Item& item, bool by_link_too) {
  const auto found =
      held.by_content.empty() ? held.by_content.end() : held.by_content.find(contents_.Of(item));
  if (found == held.by_content.end()) {
    return nullptr;
  }
  Equals& equals = found->second;
  if (std::exchange(equals.scanner, field_count_) != field_count_) {
    equals.cursor = 0;
  }
  const auto is_free = [&](const Side& side) {
    CheckCancel();
    return !side.row->removed && side.row->claimed_by != field_count_;
  };
  while (equals.cursor < equals.sides.size() && !is_free(equals.sides[equals.cursor])) {
    ++equals.cursor;
  }
  const auto rest = std::span(equals.sides).subspan(equals.cursor);
  const Content wanted = by_link_too ? contents_.OfProperties(item.link) : Content();
  const auto side = std::ranges::find_if(rest, [&](const Side& other) {
    return is_free(other) && (!by_link_too || LinkContent(*other.row) == wanted);
  });
  if (side == rest.end()) {
    return nullptr;
  }
  side->row->claimed_by = field_count_;
  return &*side;
}

// For each item, the value that is held already, or null. Among parallel links, those with the same
// properties are paired first.
Vector<const Editor::Side*> Editor::ClaimAll(Held& held, const Field& field) {
  Vector<const Side*> equals(field.items.size());
  for (const bool by_link_too : {true, false}) {
    for (std::size_t i = 0; i < equals.size(); ++i) {
      if (equals[i] == nullptr && (!by_link_too || field.items[i].link != nullptr)) {
        equals[i] = Claim(held, field.items[i], by_link_too);
      }
    }
  }
  return equals;
}

Editor::Side Editor::Append(Number node, const Property& property, const Item& item) {
  Fact fact{.subject = node, .predicate = property.StoredAs(), .literal = item.literal};
  fact.object = item.target != nullptr ? item.target->number : item.type;
  const Number other_end = fact.object;
  const bool backward = property.master != kNoNumber;
  if (backward) {
    std::swap(fact.subject, fact.object);
  }
  Row& row =
      rows_.emplace_back(Row{.fact = std::move(fact), .item = &item, .claimed_by = field_count_});
  Number inverse = backward ? property.master : property.reverse;
  inverse = property.undirected && other_end != node ? property.number : inverse;
  if (inverse != kNoNumber && other_end != kNoNumber) {
    held_[{other_end, inverse}].sides.push_back({&row, !backward});
  }
  return {&row, backward};
}

void Editor::Store(Number node, const Field& field, Edit edit) {
  const Property& property = writer_->catalog().Definition(field.property);
  const bool replaces = edit == Edit::kReplace && !field.identifies;
  const bool ordered = !property.IsScalar() && field.property != builtin::kType;
  Held& held = Load(node, property);
  Digest(held);
  std::int32_t position = 0;
  const Vector<const Side*> equals = ClaimAll(held, field);
  for (std::size_t i = 0; i < equals.size(); ++i) {
    CheckCancel();
    const Item& item = field.items[i];
    const Side* equal = equals[i];
    const Side side = equal != nullptr ? *equal : Append(node, property, item);
    if (ordered && (replaces || equal == nullptr)) {
      const auto index = replaces ? position++ : NextIndex(held);
      side.row->changed |= std::exchange(side.index(), index) != index;
    }
    if (equal == nullptr) {
      held.sides.push_back(side);
    } else if (Fact& fact = side.row->fact; replaces && item.target == nullptr && !fact.IsLink() &&
                                            !fact.literal.IsSpelledAs(item.literal)) {
      fact.literal = item.literal;
      side.row->changed = true;
    }
    if (item.link != nullptr) {
      side.row->link_drafts.emplace_back(item.link, edit);
    }
  }
  if (replaces) {
    for (const Side side : held.sides) {
      side.row->removed |= side.row->claimed_by != field_count_;
    }
    std::erase_if(held.sides, [](const Side& side) { return side.row->removed; });
    held = {.sides = std::move(held.sides), .loaded = true};
  }
}

void Editor::Remove(Number node, const Field& field) {
  Held& held = Load(node, writer_->catalog().Definition(field.property));
  Digest(held);
  for (const Item& item : field.items) {
    for (const Side side : held.by_content[contents_.Of(item)].sides) {
      CheckCancel();
      side.row->removed |=
          item.link == nullptr || LinkContent(*side.row) == contents_.OfProperties(item.link);
    }
  }
}

void Editor::Apply(const Draft& draft, Edit edit) {
  for (const Field& field : draft.fields) {
    ++field_count_;
    if (edit != Edit::kRemove) {
      Store(draft.number, field, edit);
    } else if (!field.identifies && field.property != kNoNumber) {
      Remove(draft.number, field);
    }
  }
}

// A part is made only now, when no later draft can take it away again.
void Editor::CreateParts() {
  // NOLINTNEXTLINE(modernize-loop-convert): Apply adds rows.
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    Row& row = rows_[i];
    if (row.removed || row.item == nullptr || !IsPart(*row.item)) {
      continue;
    }
    const bool backward = row.fact.subject == kNoNumber;
    Draft& part = *row.item->target;
    part.number = objects_->Fresh(backward ? row.fact.object : row.fact.subject);
    (backward ? row.fact.subject : row.fact.object) = part.number;
    Apply(part, Edit::kAdd);
  }
  objects_->Flush();
}

void Editor::WriteRows() {
  Eraser eraser(*writer_);
  Vector<Fact> changed;
  Vector<Fact> added;
  for (Row& row : rows_) {
    CheckCancel();
    if (row.item != nullptr && !row.removed) {
      added.push_back(std::move(row.fact));
    } else if (row.item == nullptr && row.removed) {
      eraser.EraseFact(row.fact);
    } else if (row.item == nullptr && row.changed) {
      changed.push_back(row.fact);
    }
  }
  eraser.Flush();
  writer_->UpdateTriples(changed);
  writer_->InsertTriples(added);
  for (const Fact& fact : added) {
    objects_->ForgetNew(fact.subject);
    objects_->ForgetNew(fact.object);
  }
  auto next = added.begin();
  for (Row& row : rows_) {
    if (row.item != nullptr && !row.removed) {
      row.fact.id = next++->id;
    }
  }
}

// The properties of a link need its id, so each level of them takes a round.
void Editor::Flush() {
  objects_->Flush();
  while (!rows_.empty()) {
    CreateParts();
    WriteRows();
    held_.clear();
    stored_rows_.clear();
    for (const Row& row : std::exchange(rows_, {})) {
      for (const auto& [draft, edit] : row.link_drafts) {
        draft->number = row.fact.id;
        if (!row.removed) {
          Apply(*draft, edit);
        }
      }
    }
  }
}

}  // namespace triad
