#include "graph/iri.h"

#include <algorithm>

#include "graph/ids.h"

namespace triad {
namespace {

// Takes the text before the first of `stops` off the front.
std::string_view TakeUntil(std::string_view& text, std::string_view stops, std::size_t from = 0) {
  const std::string_view taken = text.substr(0, text.find_first_of(stops, from));
  text.remove_prefix(taken.size());
  return taken;
}

// Each keeps its delimiter, so that an empty part differs from a missing one.
struct Parts {
  explicit Parts(std::string_view iri) {
    if (IsAbsoluteIri(iri)) {
      scheme = iri.substr(0, iri.find(':') + 1);
      iri.remove_prefix(scheme.size());
    }
    if (iri.starts_with("//")) {
      authority = TakeUntil(iri, "/?#", 2);
    }
    path = TakeUntil(iri, "?#");
    query = TakeUntil(iri, "#");
    fragment = iri;
  }

  std::string_view scheme;
  std::string_view authority;
  std::string_view path;
  std::string_view query;
  std::string_view fragment;
};

std::string RemoveDotSegments(std::string_view path) {
  std::string kept;
  while (!path.empty()) {
    const std::string_view segment = TakeUntil(path, "/", 1);
    if (segment == "." || segment == "..") {
      path.remove_prefix(std::min<std::size_t>(path.size(), 1));
    } else if (segment == "/." || segment == "/..") {
      if (segment == "/..") {
        const std::size_t slash = kept.rfind('/');
        kept.resize(slash == std::string::npos ? 0 : slash);
      }
      kept += path.empty() ? "/" : "";
    } else {
      kept += segment;
    }
  }
  return kept;
}

}  // namespace

std::string ResolveIri(std::string_view reference, std::string_view base) {
  const Parts given(reference);
  const Parts context(base);
  std::string iri(context.scheme);
  iri += given.authority.empty() ? context.authority : given.authority;
  std::string_view query = given.query;
  if (!given.authority.empty() || given.path.starts_with('/')) {
    iri += RemoveDotSegments(given.path);
  } else if (given.path.empty()) {
    iri += context.path;
    query = query.empty() ? context.query : query;
  } else {
    const std::string_view directory = context.path.empty() && !context.authority.empty()
                                           ? "/"
                                           : context.path.substr(0, context.path.rfind('/') + 1);
    iri += RemoveDotSegments(std::string(directory).append(given.path));
  }
  return iri.append(query).append(given.fragment);
}

}  // namespace triad
