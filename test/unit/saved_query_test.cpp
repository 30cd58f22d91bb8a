// Results kept by walks from the changes, against fresh runs.
#include "saved/saved_query.h"

#include <gmock/gmock.h>

#include <algorithm>
#include <deque>
#include <map>

#include "saved/watch_index.h"
#include "unit/dice.h"
#include "unit/test_graph.h"
#include "write/eraser.h"

namespace triad {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::IsEmpty;

using Table = std::map<Number, std::multiset<std::string>>;

void Fill(Table& table, const Vector<ResultRow>& rows) {
  for (const ResultRow& row : rows) {
    for (Weight i = 0; i < row.copies; ++i) {
      table[row.member].insert(Print(Value(row.values)));
    }
  }
}

// Does for tables in memory what src/pg/upkeep.cpp does for real ones.
class Keeper {
 public:
  explicit Keeper(TestGraph& graph) : graph_(&graph.memory()) {}

  void Save(const std::string& text) {
    Catalog catalog(*graph_);
    Objects objects(*graph_);
    Bindings bindings;
    BoundNames names(catalog, bindings, &objects);
    SavedQuery query(text, SyntaxOf(text), names, *graph_);
    CatchUp();
    index_.Add(queries_.emplace_back(std::move(query)));
    tables_.push_back(Fresh(tables_.size()));
  }

  // Returns how many members it looked at.
  std::size_t CatchUp() {
    Changes changes = graph_->TakeChanges();
    std::erase_if(changes.triples, [&](const Change& change) { return !index_.Concerns(change); });
    Catalog catalog(*graph_);
    Reader reader(catalog, "en");
    Topology topology(*graph_);
    std::size_t members = 0;
    std::size_t evaluations = 0;
    for (const auto& [query, finding] : index_.Find(catalog, changes)) {
      if (finding.needs_fresh_run) {
        tables_[query] = Fresh(query);
      }
      members += finding.candidates.size();
      for (const Candidate& candidate : finding.candidates) {
        tables_[query].erase(candidate.member);
      }
      Fill(tables_[query],
           queries_[query].RowsOf(finding.candidates, reader, topology, evaluations));
    }
    return members;
  }

  Table Fresh(std::size_t query) {
    Catalog catalog(*graph_);
    Reader reader(catalog, "en");
    Topology topology(*graph_);
    Table table;
    Fill(table, queries_[query].AllRows(reader, topology));
    return table;
  }

  const Table& Kept(std::size_t query) const { return tables_[query]; }
  const SavedQuery& query(std::size_t position) const { return queries_[position]; }

  std::vector<std::string> Members(std::size_t query = 0) const {
    std::vector<std::string> ids;
    for (const auto& [member, rows] : tables_[query]) {
      ids.push_back(graph_->catalog().IdOf(member));
    }
    return ids;
  }

 private:
  MemoryGraph* graph_;
  std::deque<SavedQuery> queries_;
  std::vector<Table> tables_;
  WatchIndex index_;
};

constexpr std::size_t kNodes = 9;

class RandomQueries {
 public:
  explicit RandomQueries(Dice& dice) : dice_(&dice) {}

  std::string Next() {
    const std::string where = Formula("m", 2);
    const std::string hop = Hop();
    const std::string other = Hop();
    switch (dice_->Below(22)) {
      case 0: return fmt::format("MATCH (m){} RETURN DISTINCT m", Path());
      case 1: return fmt::format("MATCH (m){} WHERE {} RETURN m", Path(), where);
      case 2:
        return fmt::format("MATCH (m){}(x){}(y){}(m) RETURN m, x.size, y.@id", hop, other, Hop());
      case 3:
        return fmt::format(
            "MATCH (m:T) OPTIONAL MATCH (m){}(x) WHERE {} RETURN m, count(x), collect(x.size)", hop,
            Formula("x", 1));
      case 4:
        return fmt::format("MATCH (x){}(m) WHERE {} RETURN m, x, x.best.size", hop,
                           Formula("x", 1));
      case 5:
        return fmt::format(
            "MATCH (m)-[r:a]-(x) WHERE r.weight > 0 WITH m, sum(r.weight) AS total MATCH (m){}(y) "
            "RETURN m, total, labels(y)",
            hop);
      case 6: return fmt::format("MATCH (m) WHERE {} RETURN m", where);
      case 7:
        return fmt::format("MATCH (m:T) RETURN m, m.best, COUNT {{ (m){} }}, [x IN m.b | x.size]",
                           Path());
      case 8:
        return fmt::format("MATCH p = {} (m){}(x) WHERE {} RETURN m, x.size, length(p)",
                           dice_->Pick({"ANY SHORTEST", "ALL SHORTEST", "SHORTEST 2"}), Repeated(),
                           Formula("x", 0));
      case 9:
        return fmt::format(
            "MATCH p = ACYCLIC (x {{size: 1}}){}(m) RETURN m, collect([n IN nodes(p) | n.size]), "
            "sum(reduce(s = 0, r IN relationships(p) | s + coalesce(r.weight, 0)))",
            Repeated());
      case 10:
        return fmt::format(
            "MATCH (m:T) ((x){}(y) WHERE {}){{1,2}} (z) RETURN m, [n IN y | n.name], z.@id",
            dice_->Pick({"-[:a]->", "<-[:b]-()-[:a]->"}), Formula("y", 0));
      case 11:
        return fmt::format(
            "MATCH (m:T) MATCH {} OF ({{ (m){}(x) }}, {{ (m){}(x) }}, {{ (m)-[:b]->(y) }}, {}) AS "
            "n "
            "RETURN m, n, collect(x.size), count(y)",
            dice_->Pick({"AT LEAST 2", "EXACTLY 1", "NOT ALL"}), hop, other, where);
      case 12:
        return fmt::format(
            "MATCH (m){}(x) KEEP TOP 1 (x) BY x.size PER (m) LET before = lag(x.name ORDER BY "
            "x.size) PER (m) RETURN m, x.@id, before",
            hop);
      case 13:
        return fmt::format(
            "MATCH (m:T) CALL {{ MATCH (m){}(x) RETURN x ORDER BY x.size LIMIT 1 UNION "
            "MATCH (m){}(x) RETURN x }} RETURN m, x.name",
            hop, other);
      case 14:
        return "MATCH (m)-[r:a]-() OPTIONAL MATCH p = (m)-[:b]->{1,2}() "
               "RETURN m, endNode(r).size, keys(startNode(r)), length(p)";
      case 15:
        return fmt::format(
            R"([{{"type": "T", "name": null, "best": null, "{}": [{{"size>": 0, "optional": {}, )"
            R"("name": [{{}}], "a": [{{}}], "sort": "size", "size": null, "limit": 2}}]}}])",
            dice_->Pick({"a", "!b", "both"}), dice_->Pick({"true", "false"}));
      case 16:
        return R"([{"a": "x", "b": {"optional": "forbidden", "size": 1}, "both": {"return": "count"}}])";
      case 17:
        return "T?$filter=" +
               dice_->Pick({"a/any(x: x/size gt 0)", "best/size eq 1", "b_of/$count gt 1"}) +
               dice_->Pick({"", "&$select=name,best",
                            "&$expand=a($select=size;$orderby=size;$top=1)", "&$search=x"});
      default: return fmt::format("MATCH (m:T) WHERE {} RETURN m", where);
    }
  }

 private:
  std::string Hop() {
    return dice_->Pick(
        {"-[:a]->", "<-[:a]-", "-[:b]->", "<-[:b]-", "-[:a|b]-", "-[:both]->", "-[:best]->"});
  }

  std::string Repeated() {
    return dice_->Pick(
        {"-[:a*1..3]->", "<-[:b*]-", "-[:best*0..]->", "-[:a|b*2]-", "-[:a]->()<-[:b*1..2]-"});
  }

  std::string Path() {
    std::string path = dice_->OneIn(4) ? Repeated() : Hop();
    for (std::size_t i = dice_->Below(3); i > 0; --i) {
      path += dice_->Pick({"()", "()", "(:T)"});
      path += Hop();
    }
    const std::string named = fmt::format("({{@id: '/n/{}'}})", dice_->Below(kNodes));
    return path + dice_->Pick(
                      {"()", "(:T)", "({size: 1})", "({name: 'x'})", named.c_str(), named.c_str()});
  }

  std::string Formula(const std::string& node, int depth) {
    const std::size_t choice = dice_->Below(depth == 0 ? 3 : 7);
    if (choice < 2) {
      return "(" + node + ")" + Path();
    }
    if (choice == 2) {
      return node + dice_->Pick({".size = 1", ".size > 0", ":T", ".best.size = 2", ".name = 'x'",
                                 ".size IS NULL"});
    }
    const std::string left = Formula(node, depth - 1);
    return choice == 3 ? "(NOT " + left + ")"
                       : fmt::format("({} {} {})", left, choice == 4 ? "AND" : "OR",
                                     Formula(node, depth - 1));
  }

  Dice* dice_;
};

void Replace(TestGraph& graph, Number subject, std::string_view property) {
  std::vector<Number> held;
  graph.memory().ForEach({subject, graph.Predicate(property)}, kNoLimit,
                         [&](const Entry& e) { held.push_back(e.id); });
  graph.Unlink(held);
}

void ChangeAtRandom(TestGraph& graph, Dice& dice) {
  const auto node = [&] { return graph.Node(fmt::format("/n/{}", dice.Below(kNodes))); };
  const Number subject = node();
  const auto& triples = graph.memory().triples();
  switch (dice.Below(13)) {
    case 0: graph.Link(subject, "/type/object/type", graph.Node("/class/T")); break;
    case 1:
      Replace(graph, subject, "size");
      graph.Set(subject, "size", std::to_string(dice.Below(3)));
      break;
    case 2:
      Replace(graph, subject, "best");
      graph.Link(subject, "best", node());
      break;
    case 3: {
      Replace(graph, subject, "name");
      const std::string name = dice.Pick({"\"x\"", "\"X\"", "\"y\""});
      graph.Set(subject, "name", name, dice.Pick({"", "en", "fr"}));
      break;
    }
    case 4: {
      const std::string id = fmt::format("/extra/{}", dice.Below(2));
      dice.OneIn(2) ? static_cast<void>(graph.Link(subject, "a", graph.Node(id)))
                    : static_cast<void>(Delete(graph.memory(), id));
      break;
    }
    case 5:
    case 6:
    case 7: {
      const std::string property = dice.Pick({"a", "a", "b", "both"});
      const Number link = graph.Link(subject, property, node());
      graph.Set(link, "weight", std::to_string(dice.Below(3)));
      break;
    }
    default:
      if (triples.size() > 30) {
        graph.Unlink(
            {std::next(triples.begin(), static_cast<std::ptrdiff_t>(dice.Below(triples.size())))
                 ->first});
      }
  }
}

TEST(SavedQuery, StaysEqualToAFreshRun) {
  for (int seed = 0; seed < SeedCount(25); ++seed) {
    Dice dice(seed);
    TestGraph graph;
    graph.Define({.property = "a", .cardinality = "collection"});
    graph.Define({.property = "b", .cardinality = "collection", .reverse = "b_of"});
    graph.Define({.property = "both", .cardinality = "collection", .undirected = true});
    graph.Link("/n/0", "best", "/n/1");
    graph.Link("/n/0", "b", "/n/1");
    for (int i = 0; i < 40; ++i) {
      ChangeAtRandom(graph, dice);
    }
    Keeper keeper(graph);
    std::vector<std::string> texts;
    for (int i = 0; i < 6; ++i) {
      keeper.Save(texts.emplace_back(RandomQueries(dice).Next()));
    }
    for (int write = 0; write < 50; ++write) {
      for (std::size_t i = dice.OneIn(2) ? 1 : 1 + dice.Below(6); i > 0; --i) {
        ChangeAtRandom(graph, dice);
      }
      keeper.CatchUp();
      for (std::size_t i = 0; i < texts.size(); ++i) {
        ASSERT_EQ(keeper.Kept(i), keeper.Fresh(i))
            << "seed " << seed << ", write " << write << ": " << texts[i];
      }
    }
  }
}

class SavedFilms : public ::testing::Test {
 protected:
  void SetUp() override {
    graph.Define({.property = "cast", .cardinality = "collection"});
    for (int film = 0; film < 300; ++film) {
      const std::string id = fmt::format("/film/{}", film);
      graph.Link(id, "director", fmt::format("/director/{}", film % 100));
      graph.Link(id, "cast", fmt::format("/role/{}", film));
      graph.Link(fmt::format("/role/{}", film), "actor", fmt::format("/actor/{}", film % 150));
    }
  }

  static std::string DirectorsOf(int actor) {
    return fmt::format(
        "MATCH (d)<-[:director]-()-[:cast]->()-[:actor]->({{@id: '/actor/{}'}}) RETURN DISTINCT d",
        actor);
  }

  // The scans that it takes to catch up.
  std::size_t CostOfCatchingUp() {
    const std::size_t before = graph.memory().scans();
    keeper.CatchUp();
    return graph.memory().scans() - before;
  }

  TestGraph graph;
  Keeper keeper{graph};
};

TEST_F(SavedFilms, AWriteThatNoQueryUsesReadsNothing) {
  keeper.Save(DirectorsOf(7));
  graph.Link("/film/1", "studio", "/studio/1");
  graph.Link("/role/new", "actor", "/actor/8");
  EXPECT_EQ(CostOfCatchingUp(), 0);
}

TEST_F(SavedFilms, ACompletedPathCostsItsWalksAloneHoweverManyQueriesThereAre) {
  for (int actor = 0; actor < 150; ++actor) {
    keeper.Save(DirectorsOf(actor));
  }
  graph.Link("/film/1", "cast", "/role/7");
  // One step forward to the actor, and one back to the director.
  EXPECT_EQ(CostOfCatchingUp(), 2);
  EXPECT_THAT(keeper.Members(7), ElementsAre("/director/1", "/director/7", "/director/57"));
}

TEST_F(SavedFilms, ATripleThatDecidesAnOrWalksNoOtherBranch) {
  keeper.Save(
      "MATCH (f) WHERE (f)-[:cast]->()-[:actor]->({@id: '/actor/7'}) OR (f)-[:won]->() RETURN f");
  graph.Link("/film/1", "won", "/prize/1");
  EXPECT_EQ(CostOfCatchingUp(), 0);
  EXPECT_THAT(keeper.Members(), ElementsAre("/film/1", "/film/7", "/film/157"));
}

TEST_F(SavedFilms, OneWriteMayRemoveEveryLinkOfAPath) {
  const std::vector<Number> path{graph.Link("/f", "director", "/d"), graph.Link("/f", "cast", "/r"),
                                 graph.Link("/r", "actor", "/actor/999")};
  keeper.Save(DirectorsOf(999));
  EXPECT_THAT(keeper.Members(), ElementsAre("/d"));
  graph.Unlink(path);
  EXPECT_EQ(keeper.CatchUp(), 1);
  EXPECT_THAT(keeper.Members(), IsEmpty());
}

TEST_F(SavedFilms, APathOfAnyLengthConcernsOnlyThoseAboveTheChange) {
  graph.Define({.property = "sequel", .cardinality = "collection"});
  for (int film = 0; film < 299; ++film) {
    graph.Link(fmt::format("/film/{}", film), "sequel", fmt::format("/film/{}", film + 1));
  }
  keeper.Save("MATCH (f)-[:sequel*]->({@id: '/role/0'}) RETURN DISTINCT f");
  graph.Link("/film/2", "sequel", "/role/1");
  EXPECT_EQ(keeper.CatchUp(), 0);
  graph.Link("/film/2", "sequel", "/role/0");
  EXPECT_EQ(keeper.CatchUp(), 3);
  EXPECT_THAT(keeper.Members(), ElementsAre("/film/0", "/film/1", "/film/2"));
}

TEST(SavedQuery, TellsTheThreeLanguagesApart) {
  for (const char* text :
       {"MATCH (n) RETURN n", " match(n)return n", "// why?\nMATCH (n)", "RETURN 1", ""}) {
    EXPECT_EQ(SyntaxOf(text), Syntax::kPattern) << text;
  }
  for (const char* text : {"Film", "Match?$filter=a eq 1", "/film/film?$top=1", "Film('x')"}) {
    EXPECT_EQ(SyntaxOf(text), Syntax::kOData) << text;
  }
  EXPECT_EQ(SyntaxOf("\n[{}]"), Syntax::kTree);
}

TEST_F(SavedFilms, ColumnsHaveTheKindsThatAreFixed) {
  graph.Define({.property = "year", .value_type = "/type/int"});
  keeper.Save(
      "MATCH (f)-[:cast]->(r) RETURN f, f.year, f.year / 2.0, f.name, count(r), {year: 'x'}.year "
      "AS y");
  std::vector<std::optional<Kind>> kinds;
  for (const ResultColumn& column : keeper.query(0).columns()) {
    kinds.push_back(column.kind);
  }
  EXPECT_THAT(
      kinds, ElementsAre(Kind::kInteger, Kind::kFloat, std::nullopt, Kind::kInteger, std::nullopt));
}

TEST_F(SavedFilms, RefusesWhatNoWalkCouldKeep) {
  const auto refusal = [&](const char* text) { return FailureOf([&] { keeper.Save(text); }); };
  EXPECT_THAT(refusal("MATCH (f)-[:cast]->() RETURN f LIMIT 3"), HasSubstr("SKIP or LIMIT"));
  EXPECT_THAT(refusal("MATCH (f)-[:cast]->() RETURN count(f)"), HasSubstr("no node variable"));
  EXPECT_THAT(refusal("MATCH (f)-[:cast]->(), (g)-[:actor]->() RETURN f"),
              HasSubstr("no path joins"));
  EXPECT_THAT(refusal("MATCH (f)-->() RETURN f"), HasSubstr("without a type"));
  EXPECT_THAT(refusal("MATCH (f)-[:cast]->(r) RETURN f, r[f.name]"), HasSubstr("computed"));
  EXPECT_THAT(refusal("MATCH (f)-[:cast]->() RETURN f, reduce(n = f, i IN [1, 2] | n.director)"),
              HasSubstr("reduce()"));
  EXPECT_THAT(refusal("MATCH (f)-[:cast]->(r) RETURN f, r.@id AS id"), HasSubstr("42701"));
}

}  // namespace
}  // namespace triad
