#include "graph/ids.h"

#include <gmock/gmock.h>

#include "graph/iri.h"
#include "unit/test_graph.h"

namespace triad {
namespace {

using ::testing::ElementsAre;

TEST(Ids, KeysAreUnescaped) {
  EXPECT_THAT(IdPath::Require("/a$002Fb/$0024/$00e9$x").keys, ElementsAre("a/b", "$", "é$x"));
  EXPECT_EQ(EscapeKey("a/b$"), "a$002Fb$0024");
}

TEST(Ids, RefusesWhatIsNoId) {
  for (const char* id : {"", "a", "//", "/a/", "/a//b", "/guid/12", "#12", "a b:c"}) {
    EXPECT_FALSE(IdPath::Parse(id)) << id;
  }
}

TEST(Ids, LocalNameIsWhatAnIdEndsIn) {
  EXPECT_EQ(LocalName("/film/film/directed_by"), "directed_by");
  EXPECT_EQ(LocalName("http://example.org/terms#title"), "title");
}

TEST(Ids, AnObjectGivesBackTheIdThatMadeIt) {
  TestGraph graph;
  for (const char* id :
       {"/", "/en/a$002Fb", "urn:isbn:0451450523", "/guid/9202a8c04000641f8000000000abcdef",
        "/guid/9202a8c04000641f8000000000abcdef/inner"}) {
    EXPECT_EQ(graph.memory().catalog().IdOf(graph.Node(id)), id);
  }
}

TEST(Iri, ResolvesDotSegments) {
  const char* const base = "http://host/one/two/three?query";
  EXPECT_EQ(ResolveIri("x", base), "http://host/one/two/x");
  EXPECT_EQ(ResolveIri("../x/./y/../z", base), "http://host/one/x/z");
  EXPECT_EQ(ResolveIri("../../../../x", base), "http://host/x");
  EXPECT_EQ(ResolveIri("#part", base), "http://host/one/two/three?query#part");
  EXPECT_EQ(ResolveIri("//other", base), "http://other");
}

}  // namespace
}  // namespace triad
