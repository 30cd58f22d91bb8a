#include "pg/commit_work.h"

#include "pg/announcements.h"
#include "pg/guard.h"
#include "pg/saved_locks.h"
#include "pg/settings.h"
#include "pg/write_scope.h"

extern "C" {
#include <access/xact.h>
#include <utils/snapmgr.h>
}

namespace triad::pg {

CommitWork& CommitWork::Get() {
  static CommitWork work;
  return work;
}

void CommitWork::Defer(const Backlog& backlog) {
  backlog_.changes.Add(backlog.changes);
  backlog_.is_everything = backlog_.is_everything || backlog.is_everything;
  backlog_.Trim();
}

bool CommitWork::Flush(bool is_committing) {
  if (backlog_.empty()) {
    return false;
  }
  WriteScope& scope = WriteScope::Get();
  scope.Open();
  TakeTurn(Mode::kCommit, is_committing);
  // A rollback to a savepoint would take back the correction, and perhaps not the write.
  const Backlog backlog = IsSubTransaction() ? backlog_ : std::exchange(backlog_, {});
  bool has_written_links = false;
  {
    Corrector corrector(!is_committing);
    corrector.Apply(Mode::kCommit, backlog);
    has_written_links = corrector.has_written_links();
  }
  scope.Close();
  return has_written_links;
}

void CommitWork::NoteSifting(const std::shared_ptr<const SavedSet>& saved) {
  if (!sifted_by_ && saved->TakesAnyAsPlain()) {
    sifted_by_ = saved;
  }
}

void CommitWork::CatchUpWithFirstLinks() {
  const auto is_behind = [&] { return !SavedSet::Current()->LinkedSince(*sifted_by_).empty(); };
  if (!has_first_link_) {
    const bool needs_turn = !backlog_.empty();
    if (needs_turn) {
      Acquire(SavedLock::kCommitTurn, ExclusiveLock);
    }
    Acquire(SavedLock::kSifting, ShareLock);
    if (!is_behind()) {
      return;
    }
    LetGo(SavedLock::kSifting, ShareLock);
    if (needs_turn) {
      LetGo(SavedLock::kCommitTurn, ExclusiveLock);
    }
  }
  TakeTurn(Mode::kQueued, false);
  Acquire(SavedLock::kSifting, has_first_link_ ? ExclusiveLock : ShareLock);
  const auto saved = SavedSet::Current();
  WriteScope& scope = WriteScope::Get();
  scope.Open();
  for (const Oid table : saved->LinkedSince(*std::exchange(sifted_by_, saved))) {
    scope.upkeep().NoteRefresh(table);
  }
  scope.Close();
}

void CommitWork::Run() {
  // The transaction may have dropped the extension since.
  if ((!backlog_.empty() || sifted_by_) && FindRelation("saved_query") != InvalidOid) {
    const MemoryLimit limit(MemoryLimitSetting());
    Server([] { PushActiveSnapshot(GetTransactionSnapshot()); });
    if (!backlog_.empty() && SavedSet::Current()->WritesLinks(Mode::kCommit)) {
      TakeTurn(Mode::kImmediate, false);
    }
    // Links, and a user's trigger on a result, are writes in turn.
    for (Rounds rounds;; rounds.Next()) {
      if (sifted_by_) {
        CatchUpWithFirstLinks();
      }
      if (backlog_.empty()) {
        break;
      }
      Flush(true);
    }
    Server([] { PopActiveSnapshot(); });
  }
  Announcements::Get().Send();
}

}  // namespace triad::pg
