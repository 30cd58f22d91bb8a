// The graph as one tree query sees it.
#pragma once

#include <optional>
#include <string_view>

#include "graph/past_view.h"
#include "graph/reader.h"
#include "graph/schema_view.h"
#include "query/names.h"
#include "search/topology.h"

namespace triad {

class TreeGraph {
 public:
  // With a moment, in microseconds since 1970, the data is that of then.
  TreeGraph(Store& store, std::optional<std::int64_t> moment, std::string_view language,
            Cache* cache, const SearchOptions& options)
      : past_(moment ? std::make_optional<PastView>(store, *moment) : std::nullopt),
        present_(store),
        view_(past_ ? *past_ : store),
        names_(past_ ? schema_ : catalog_, &catalog_),
        reader_(catalog_, language),
        topology_(view_, cache, options) {}

  Catalog& catalog() { return catalog_; }
  Names& names() { return names_; }
  Reader& reader() { return reader_; }
  Topology& topology() { return topology_; }

 private:
  std::optional<PastView> past_;
  SchemaView present_;
  SchemaView view_;
  Catalog schema_{present_};
  Catalog catalog_{view_};
  Names names_;
  Reader reader_;
  Topology topology_;
};

}  // namespace triad
