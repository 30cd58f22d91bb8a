// The graph as one call that only reads sees it.
#pragma once

#include <string_view>

#include "graph/reader.h"
#include "pg/settings.h"
#include "pg/table_store.h"
#include "query/names.h"
#include "search/topology.h"

namespace triad::pg {

// What this connection keeps between queries, and shares with the others.
Cache& ConnectionCache();

struct GraphView {
  explicit GraphView(TableStore::Purpose purpose, std::string_view language = LanguageSetting())
      : store(purpose), reader(catalog, language) {}

  TableStore store;
  Catalog catalog{store};
  Names names{catalog};
  Reader reader;
  Topology topology{store, &ConnectionCache(), SearchSettings()};
};

}  // namespace triad::pg
