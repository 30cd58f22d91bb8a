#include "cli/header.h"

#include <re2/re2.h>
#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <map>

#include "cli/failure.h"
#include "graph/case_folding.h"
#include "graph/ids.h"
#include "graph/text.h"

namespace triad::cli {
namespace {

using Role = TableColumn::Role;
using ColumnKind = ColumnType::Kind;

std::optional<ColumnKind> KindNamed(const std::string& name) {
  static const std::map<std::string, ColumnKind> kinds{
      {"string", ColumnKind::kText},     {"char", ColumnKind::kText},
      {"point", ColumnKind::kText},      {"duration", ColumnKind::kText},
      {"time", ColumnKind::kText},       {"localtime", ColumnKind::kText},
      {"bool", ColumnKind::kBoolean},    {"boolean", ColumnKind::kBoolean},
      {"byte", ColumnKind::kInteger},    {"short", ColumnKind::kInteger},
      {"int", ColumnKind::kInteger},     {"long", ColumnKind::kInteger},
      {"float", ColumnKind::kNumber},    {"double", ColumnKind::kNumber},
      {"date", ColumnKind::kDate},       {"localdatetime", ColumnKind::kTimestamp},
      {"datetime", ColumnKind::kInstant}};
  const auto found = kinds.find(name);
  return found == kinds.end() ? std::nullopt : std::optional(found->second);
}

// A name as Neo4j or Gremlin write it, or nothing.
std::optional<TableColumn> ReadTyped(const std::string& text) {
  static const std::map<std::string, Role> roles{
      {"~id", Role::kKey},       {"~label", Role::kTypes}, {"~from", Role::kFrom},
      {"~to", Role::kTo},        {"id", Role::kKey},       {"label", Role::kTypes},
      {"start_id", Role::kFrom}, {"end_id", Role::kTo},    {"type", Role::kLinkName},
      {"ignore", Role::kIgnored}};
  static const RE2 form(R"((.*):(\w+)(?:\((.*)\))?(\[\])?(?:\{.*\})?)");
  TableColumn column;
  std::string word = text;
  std::string brackets;
  if (!text.starts_with('~') &&
      !RE2::FullMatch(text, form, &column.name, &word, &column.group, &brackets)) {
    return std::nullopt;
  }
  // dc:type is a name with a prefix.
  const bool may_be_role =
      text.starts_with('~') || column.name.empty() || word != ToAsciiLower(word);
  if (const auto role = roles.find(ToAsciiLower(word)); role != roles.end() && may_be_role) {
    column.role = role->second;
    column.is_list = column.role == Role::kTypes;
    column.name = column.role == Role::kKey ? column.name : "";
    return column;
  }
  const auto kind = KindNamed(ToAsciiLower(word));
  if (!kind || column.name.empty()) {
    return std::nullopt;
  }
  return TableColumn{Role::kProperty, column.name, "", !brackets.empty(), ColumnType(kind)};
}

// NAME and First Name lose their capitals. firstName and ISBNCode keep them, since they mark words.
std::string Normalized(std::string_view text) {
  std::string name;
  std::string lower;
  bool has_small = false;
  bool has_inner_capital = false;
  for (bool is_in_word = false; !text.empty();) {
    const auto [code_point, length] = DecodeUtf8(text);
    const auto code = static_cast<utf8proc_int32_t>(code_point);
    has_small = has_small || utf8proc_islower(code) != 0;
    has_inner_capital = has_inner_capital || (is_in_word && utf8proc_isupper(code) != 0);
    is_in_word = utf8proc_islower(code) != 0 || utf8proc_isupper(code) != 0;
    name += text.substr(0, length);
    AppendUtf8(static_cast<char32_t>(utf8proc_tolower(code)), lower);
    text.remove_prefix(length);
  }
  return has_small && has_inner_capital ? name : lower;
}

bool SameName(std::string_view a, std::string_view b) { return FoldCase(a) == FoldCase(b); }

std::string PlainName(std::string name, const ImportOptions& options,
                      std::span<const std::string> properties) {
  static const RE2 spaces(R"([\s\pZ]+)");
  static const RE2 padding("^ | $");
  RE2::GlobalReplace(&name, spaces, " ");
  RE2::GlobalReplace(&name, padding, "");
  if (options.keeps_case || !options.columns.empty() || IsId(name) ||
      std::ranges::count(properties, name) != 0) {
    return name;
  }
  const auto known =
      std::ranges::find_if(properties, [&](const std::string& p) { return SameName(p, name); });
  return known != properties.end() ? *known : Normalized(name);
}

TableColumn& Named(std::vector<TableColumn>& columns, const std::string& name,
                   std::string_view option) {
  auto found = std::ranges::find(columns, name, &TableColumn::name);
  if (found == columns.end()) {
    found =
        std::ranges::find_if(columns, [&](const TableColumn& c) { return SameName(c.name, name); });
  }
  if (found == columns.end()) {
    std::string names;
    for (const TableColumn& column : columns) {
      names += fmt::format("{}\"{}\"", names.empty() ? "" : ", ", Abbreviate(column.name));
    }
    throw Failure(Exit::kUsage,
                  "{} names \"{}\", but the columns are {}; --separator, --skip and --columns tell "
                  "what they should be",
                  option, name, names);
  }
  return *found;
}

// The columns "from" and "to", or else the first two.
void MarkEnds(std::vector<TableColumn>& columns) {
  std::vector<TableColumn*> ends;
  for (const std::string_view name : {"from", "to"}) {
    const auto found =
        std::ranges::find_if(columns, [&](const TableColumn& c) { return SameName(c.name, name); });
    ends.push_back(found == columns.end() ? nullptr : &*found);
  }
  if (std::ranges::count(ends, nullptr) > 0) {
    ends.clear();
    for (TableColumn& column : columns) {
      if (column.role == Role::kProperty) {
        ends.push_back(&column);
      }
    }
  }
  if (ends.size() < 2) {
    throw Failure(Exit::kUsage,
                  "--link needs two columns for the ends, but the file has one; --separator tells "
                  "what divides them");
  }
  *ends[0] = {.role = Role::kFrom, .type = ends[0]->type};
  *ends[1] = {.role = Role::kTo, .type = ends[1]->type};
}

void SettleLinks(Header& header, const ImportOptions& options, bool is_typed,
                 std::vector<std::string>& notes) {
  if (!options.type.empty() || !options.key.empty()) {
    throw Failure(Exit::kUsage,
                  "the rows are links, which take --from and --to, and not --type or --key");
  }
  if (!header.Find(Role::kTo) || (!is_typed && (options.from.empty() || options.to.empty()))) {
    throw Failure(Exit::kUsage, "{}",
                  is_typed ? "the header has a column for only one end of the links"
                           : "--link needs --from and --to: the types of the two ends");
  }
  for (TableColumn& column : header.columns) {
    const std::string& stated = column.role == Role::kFrom ? options.from : options.to;
    if (column.IsEnd()) {
      column.group = stated.empty() ? column.group : stated;
    } else if (column.role == Role::kTypes || column.role == Role::kLinkName) {
      column = {options.link.empty() ? Role::kLinkName : Role::kIgnored};
    } else if (column.role == Role::kKey) {
      notes.emplace_back("links have no keys, so their column of ids is left out");
      column = {Role::kIgnored};
    }
  }
  if (options.link.empty() && !header.Find(Role::kLinkName)) {
    throw Failure(Exit::kUsage, "no column names the link; give its name with --link");
  }
}

void SettleNodes(Header& header, const ImportOptions& options) {
  if (header.Find(Role::kTo) || header.Find(Role::kLinkName) || !options.from.empty() ||
      !options.to.empty()) {
    throw Failure(Exit::kUsage,
                  "links need two ends; for a plain header, give --link with --from and --to");
  }
  if (!options.key.empty()) {
    if (options.type.empty() || header.Find(Role::kKey)) {
      throw Failure(Exit::kUsage, "{}",
                    options.type.empty() ? "--key needs --type"
                                         : "the header names the key itself; leave out --key");
    }
    Named(header.columns, options.key, "--key").role = Role::kKey;
  }
  if (const auto key = header.Find(Role::kKey); key && !options.type.empty()) {
    header.columns[*key].group = options.type;
  }
}

void CheckNames(const std::vector<TableColumn>& columns) {
  // The server would cut a longer one.
  constexpr std::size_t kLongestName = 63;
  for (auto column = columns.begin(); column != columns.end(); ++column) {
    const auto is_twin = [&](const TableColumn& other) {
      return column->name.empty() ? column->role != Role::kIgnored && other.role == column->role
                                  : other.name == column->name;
    };
    if (column->name.size() > kLongestName || column->name.starts_with('@') ||
        std::any_of(columns.begin(), column, is_twin)) {
      throw Failure(Exit::kUsage,
                    "column {}, \"{}\", {}; name the columns with --columns, and pass over the "
                    "header with --skip 1",
                    column - columns.begin() + 1, Abbreviate(column->name),
                    column->name.size() > kLongestName ? "has a name of over 63 bytes"
                    : column->name.starts_with('@')    ? "has a name that is reserved"
                                                       : "repeats an earlier one");
    }
  }
}

}  // namespace

Header::Header(const std::vector<std::string>& names, const ImportOptions& options,
               std::span<const std::string> properties, std::vector<std::string>& notes) {
  for (const std::string& name : names) {
    const std::string plain = name.empty() ? fmt::format("column{}", columns.size() + 1)
                                           : PlainName(name, options, properties);
    columns.push_back(name == "-" ? TableColumn{Role::kIgnored}
                                  : ReadTyped(name).value_or(TableColumn{Role::kProperty, plain}));
  }
  for (const std::string& name : options.text_columns) {
    Named(columns, name, "--text").type = ColumnType(ColumnKind::kText);
  }
  const bool is_typed = HoldsLinks();
  if (!is_typed && !options.link.empty()) {
    MarkEnds(columns);
  }
  HoldsLinks() ? SettleLinks(*this, options, is_typed, notes) : SettleNodes(*this, options);
  CheckNames(columns);
}

std::optional<std::size_t> Header::Find(Role role) const {
  const auto found = std::ranges::find(columns, role, &TableColumn::role);
  return found == columns.end() ? std::nullopt
                                : std::optional<std::size_t>(found - columns.begin());
}

}  // namespace triad::cli
