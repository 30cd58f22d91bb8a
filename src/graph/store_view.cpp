#include "graph/store_view.h"

#include <tuple>

#include "graph/interrupt.h"

namespace triad {

bool StoreView::ScanFacts(const Vector<Fact>& facts, std::size_t limit,
                          FunctionRef<void(std::span<const Entry>)> consume) {
  Vector<Entry> entries;
  for (const Fact& fact : facts) {
    entries.push_back({fact.subject, fact.predicate, fact.Key(), fact.id});
  }
  Sort(entries, [](const Entry& a, const Entry& b) {
    return std::tie(a.predicate, a.key, a.subject, a.id) <
           std::tie(b.predicate, b.key, b.subject, b.id);
  });
  consume(std::span(entries).first(std::min(entries.size(), limit)));
  return entries.size() <= limit;
}

}  // namespace triad
