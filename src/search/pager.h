// Reads the page that follows a cursor. Where an index has the order, it starts there.
#pragma once

#include <optional>

#include "query/paged_query.h"
#include "search/page_cursor.h"
#include "search/topology.h"

namespace triad {

class Reader;

struct Page {
  List documents;
  // None for the last.
  std::optional<PageCursor> next;
};

Page ReadPage(const PagedQuery& query, const std::optional<PageCursor>& after, Reader& reader,
              Topology& topology);

}  // namespace triad
