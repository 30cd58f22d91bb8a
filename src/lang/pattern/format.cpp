#include "lang/pattern/format.h"

#include "lang/pattern/parser.h"
#include "lang/pattern/syntax_json.h"

namespace triad {
namespace pattern {
namespace {

// " WHERE x" and the like, or nothing.
std::string After(std::string_view keyword, const TreeNode& expr) {
  return expr ? fmt::format(" {} {}", keyword, FormatExpression(expr)) : "";
}

std::string FormatTuple(const TreeNode& items, std::size_t fewest) {
  return "(" + FormatAll(items.Items(fewest), ", ", FormatExpression) + ")";
}

std::string FormatRepetition(const TreeNode& repeat) {
  if (!repeat) {
    return "";
  }
  repeat.AllowOnly({"min", "max"});
  const std::int64_t fewest = repeat["min"].Count();
  if (!repeat["max"]) {
    return fewest == 0 ? "*" : fewest == 1 ? "+" : fmt::format("{{{},}}", fewest);
  }
  const std::int64_t most = repeat["max"].Count();
  return fewest == most ? fmt::format("{{{}}}", most) : fmt::format("{{{},{}}}", fewest, most);
}

std::string FormatElement(const TreeNode& element, std::string_view after_labels) {
  std::string text = element["variable"] ? FormatVariable(element["variable"].Text()) : "";
  text += element["labels"] ? ":" + FormatLabels(element["labels"]) : "";
  text += after_labels;
  text += element["properties"] ? " " + FormatExpression(element["properties"]) : "";
  text += After("WHERE", element["where"]);
  return text.substr(text.starts_with(' ') ? 1 : 0);
}

std::string FormatRelationship(const TreeNode& part) {
  using enum syntax::Relationship::Direction;
  part.AllowOnly({"type", "variable", "labels", "properties", "where", "direction", "repeat"});
  const auto direction =
      static_cast<syntax::Relationship::Direction>(part["direction"].Choice(kDirectionNames));
  std::string bounds;
  if (const TreeNode repeat = part["repeat"]; !FormatRepetition(repeat).empty()) {
    const std::string fewest = std::to_string(repeat["min"].Count());
    const std::string most = repeat["max"] ? std::to_string(repeat["max"].Count()) : "";
    bounds = fewest == most                  ? "*" + most
             : fewest == "1" && most.empty() ? "*"
                                             : "*" + fewest + ".." + most;
  }
  const std::string inside = FormatElement(part, bounds);
  return fmt::format("{}-{}-{}", direction == kLeft ? "<" : "",
                     inside.empty() ? "" : "[" + inside + "]", direction == kRight ? ">" : "");
}

std::string FormatPart(const TreeNode& part) {
  constexpr auto kTypes = std::to_array<std::string_view>({"node", "relationship", "group"});
  const std::string_view type = kTypes.at(part["type"].Choice(kTypes));
  if (type == "relationship") {
    return FormatRelationship(part);
  }
  if (type == "node") {
    part.AllowOnly({"type", "variable", "labels", "properties", "where"});
    return "(" + FormatElement(part, "") + ")";
  }
  part.AllowOnly({"type", "alternatives", "repeat"});
  return "(" + FormatAll(part["alternatives"].Items(1), " | ", FormatPath) + ")" +
         FormatRepetition(part["repeat"]);
}

// A column that is named as its expression is written needs no AS.
std::string FormatItem(const TreeNode& item, bool is_column) {
  const std::string value = FormatExpression(item["value"]);
  const bool is_named_so = is_column && item["as"] && item["as"].Text() == value &&
                           item["value"]["type"].Text() != "variable";
  return item["as"] && !is_named_so ? value + " AS " + FormatVariable(item["as"].Text()) : value;
}

std::string FormatMatch(const TreeNode& clause) {
  clause.AllowOnly({"type", "optional", "repeatable", "paths", "count", "where"});
  std::string text = clause["optional"].Flag() ? "OPTIONAL MATCH " : "MATCH ";
  text += clause["repeatable"].Flag() ? "REPEATABLE ELEMENTS " : "";
  text += clause["count"] ? FormatItem(clause["count"], false) : "";
  text += FormatAll(clause["paths"].Items(clause["count"] ? 0 : 1), ", ", FormatPath);
  return text + After("WHERE", clause["where"]);
}

std::string FormatLet(const TreeNode& clause) {
  clause.AllowOnly({"type", "items"});
  return "LET " + FormatAll(clause["items"].Items(1), ", ", [](const TreeNode& item) {
           return FormatVariable(item["as"].Text()) + " = " + FormatExpression(item["value"]);
         });
}

std::string FormatKeep(const TreeNode& clause) {
  clause.AllowOnly({"type", "allBut", "bottom", "count", "candidate", "by", "per"});
  return fmt::format("KEEP {}{} {} {} BY {}{}", clause["allBut"].Flag() ? "ALL BUT " : "",
                     clause["bottom"].Flag() ? "BOTTOM" : "TOP", FormatAmount(clause["count"]),
                     FormatTuple(clause["candidate"], 1), FormatRankedValue(clause["by"]),
                     clause["per"] ? " PER " + FormatTuple(clause["per"], 0) : "");
}

std::string FormatCallClause(const TreeNode& clause) {
  clause.AllowOnly({"type", "optional", "imports", "query"});
  return fmt::format("{}CALL {}{{ {} }}", clause["optional"].Flag() ? "OPTIONAL " : "",
                     clause["imports"] ? FormatTuple(clause["imports"], 0) + " " : "",
                     FormatQuery(clause["query"], " "));
}

std::string FormatProjection(const TreeNode& clause) {
  clause.AllowOnly({"type", "distinct", "star", "items", "order", "skip", "limit", "where"});
  const bool returns = clause["type"].Text() == "return";
  const bool star = clause["star"].Flag();
  const std::string items =
      FormatAll(clause["items"].Items(star ? 0 : 1), ", ", [&](const TreeNode& item) {
        item.AllowOnly({"value", "as"});
        return FormatItem(item, returns);
      });
  const std::string order = FormatAll(clause["order"].Items(), ", ", FormatSortKey);
  return fmt::format("{} {}{}{}{}{}{}{}", returns ? "RETURN" : "WITH",
                     clause["distinct"].Flag() ? "DISTINCT " : "",
                     !star           ? ""
                     : items.empty() ? "*"
                                     : "*, ",
                     items, order.empty() ? "" : " ORDER BY " + order,
                     After("SKIP", clause["skip"]), After("LIMIT", clause["limit"]),
                     After("WHERE", clause["where"]));
}

std::string FormatUnwind(const TreeNode& clause) {
  clause.AllowOnly({"type", "value", "as"});
  return "UNWIND " + FormatItem(clause, false);
}

std::string FormatFilter(const TreeNode& clause) {
  clause.AllowOnly({"type", "where"});
  return "FILTER " + FormatExpression(clause["where"]);
}

std::string FormatClause(const TreeNode& clause) {
  constexpr auto kTypes = std::to_array<std::string_view>(
      {"match", "unwind", "let", "filter", "keep", "call", "with", "return"});
  constexpr std::array kFormats{FormatMatch, FormatUnwind,     FormatLet,        FormatFilter,
                                FormatKeep,  FormatCallClause, FormatProjection, FormatProjection};
  return kFormats.at(clause["type"].Choice(kTypes))(clause);
}

}  // namespace

std::string FormatPath(const TreeNode& path) {
  path.AllowOnly({"variable", "shortest", "mode", "parts", "where"});
  const std::string name = path["variable"] ? FormatVariable(path["variable"].Text()) + " = " : "";
  const std::string mode =
      path["mode"] ? fmt::format("{} ", syntax::kModes.at(path["mode"].Choice(syntax::kModes)))
                   : "";
  const std::string rest =
      FormatAll(path["parts"].Items(1), "", FormatPart) + After("WHERE", path["where"]);
  const TreeNode shortest = path["shortest"];
  if (!shortest) {
    return name + mode + rest;
  }
  shortest.AllowOnly({"paths", "lengths", "function"});
  const bool of_paths = !shortest["lengths"];
  const std::int64_t count = shortest[of_paths ? "paths" : "lengths"].Count();
  if (count != 1) {
    return fmt::format("{}SHORTEST {} {}{}{}", name, count, mode, of_paths ? "" : "GROUPS ", rest);
  }
  if (shortest["function"].Flag()) {
    return fmt::format("{}{}({}{})", name, of_paths ? "shortestPath" : "allShortestPaths", mode,
                       rest);
  }
  return fmt::format("{}{} SHORTEST {}{}", name, of_paths ? "ANY" : "ALL", mode, rest);
}

std::string FormatQuery(const TreeNode& query, std::string_view separator) {
  const auto format_part = [&](const TreeNode& part) {
    part.AllowOnly({"clauses"});
    return FormatAll(part["clauses"].Items(1), separator, FormatClause);
  };
  if (!query["union"]) {
    return format_part(query);
  }
  query.AllowOnly({"union", "all"});
  return FormatAll(query["union"].Items(2),
                   fmt::format("{0}UNION{1}{0}", separator, query["all"].Flag() ? " ALL" : ""),
                   format_part);
}

}  // namespace pattern

std::string FormatPattern(const Value& tree) {
  std::string text = pattern::FormatQuery(pattern::TreeNode(tree), "\n");
  // The parser knows which of the parts may stand where.
  pattern::Parser::Parse(text);
  return text;
}

}  // namespace triad
