// What a transaction has to do for saved queries as it commits.
#pragma once

#include <memory>

#include "pg/corrector.h"

namespace triad::pg {

class CommitWork {
 public:
  static CommitWork& Get();

  // For the queries of mode "commit".
  void Defer(const Backlog& backlog);
  std::size_t waiting() const { return backlog_.changes.size() + (backlog_.is_everything ? 1 : 0); }
  // Applies that now. Returns whether it has written links, which may have left more.
  bool Flush(bool is_committing);

  // A query that shows a property which holds no links ignores nearly all triples. The first link
  // ends that, and other writers may by then have ignored some that now matter. Waiting for them
  // could deadlock. Instead each checks as it commits whether such a link has been committed, and
  // the writer of the link runs the query anew as it commits itself. A lock makes one of the two
  // come first.
  void NoteSifting(const std::shared_ptr<const SavedSet>& saved);
  void NoteFirstLink() { has_first_link_ = true; }

  void Run();
  void RollBack() noexcept { backlog_.changes.doubtful = true; }
  void Reset() noexcept { *this = {}; }

 private:
  void CatchUpWithFirstLinks();

  Backlog backlog_;
  std::shared_ptr<const SavedSet> sifted_by_;
  bool has_first_link_ = false;
};

}  // namespace triad::pg
