// A query compiled for keeping: as a whole, and as a function of one member.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "graph/disposal.h"
#include "graph/reader.h"
#include "saved/bindings.h"
#include "saved/footprint.h"
#include "saved/formula.h"
#include "search/topology.h"

namespace triad {

struct ResultColumn {
  std::string name;
  // The kind of every value but null, where the query or the schema fixes it.
  std::optional<Kind> kind;
};

struct ResultRow {
  Number member;
  // One for each column, in its JSON form.
  List values;
  Weight copies;
};

using ResultRows = Bulky<Vector<ResultRow>>;

// A member whose rows may have changed, and the constraints known to hold for it.
struct Candidate {
  Number member;
  std::vector<const Expr*> proven{};
};

enum class Syntax : std::uint8_t { kPattern, kTree, kOData };

Syntax SyntaxOf(std::string_view query);

// The triples by which an object lists the members of a saved query.
struct ResultLink {
  Number object;
  Number property;
};

class SavedQuery {
 public:
  // Throws if the query is not one that can be kept.
  SavedQuery(std::string_view text, Syntax syntax, BoundNames& names, Notices& notices,
             std::optional<ResultLink> link = {});

  // Those besides the member.
  const std::vector<ResultColumn>& columns() const { return columns_; }
  const Footprint& footprint() const { return footprint_; }
  // Properties in its columns that hold no links. It must be compiled again once one does.
  const std::set<Number>& plain_properties() const { return plain_properties_; }
  // Whether an object can be a member without having a triple that the query names.
  bool admits_bare_objects() const { return admits_bare_objects_; }

  const std::optional<ResultLink>& link() const { return link_; }
  // Those of its footprint, and one by which it sees what others do to its links.
  std::vector<const Watch*> Watches() const;
  // Whether its rows can depend on those triples.
  bool Reads(const ResultLink& link) const;

  // Both give their rows in order of member. `evaluations` counts the constraints that are
  // evaluated or, where there are columns, the members.
  ResultRows AllRows(Reader& reader, Topology& topology) const;
  ResultRows RowsOf(std::span<const Candidate> candidates, Reader& reader, Topology& topology,
                    std::size_t& evaluations) const;

 private:
  void BindMember();
  void DropPlainValues(BoundNames& names);
  ResultRow RowIn(Evaluator& evaluator, Number member, Weight copies) const;

  Statement whole_;
  // The slot in which the first match binds the member, and that in which it is returned.
  Slot member_ = kNoSlot;
  Slot returned_member_ = kNoSlot;
  // Takes the member as given, and does not return it.
  Query of_member_;
  // Set if a member has one row, which says no more than that it is one.
  std::optional<Formula> formula_;
  std::vector<ResultColumn> columns_;
  Footprint footprint_;
  std::set<Number> plain_properties_;
  bool admits_bare_objects_ = false;
  std::optional<ResultLink> link_;
  std::optional<Watch> link_watch_;
};

}  // namespace triad
