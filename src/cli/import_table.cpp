// A table is read twice: once for the types of its columns and for keys that repeat, and once to
// send it.

#include <algorithm>
#include <array>

#include "cli/delimited.h"
#include "cli/failure.h"
#include "cli/header.h"
#include "cli/import.h"
#include "cli/import_table_call.h"
#include "graph/ids.h"
#include "graph/text.h"

namespace triad::cli {
namespace {

using Role = TableColumn::Role;

std::vector<std::string> KnownProperties(Connection& connection) {
  std::vector<std::string> names;
  for (auto& row : connection.Run("SELECT property FROM triad.schema")) {
    names.push_back(std::move(row[0]));
  }
  return names;
}

// What the columns that are in no doubt agree on.
template <typename Convention>
std::optional<Convention> Agreed(const Header& header,
                                 std::optional<Convention> Conventions::* which) {
  std::optional<Convention> agreed;
  for (const TableColumn& column : header.columns) {
    const auto own = column.type.Evidence().*which;
    if (own && agreed.value_or(*own) != *own) {
      return std::nullopt;
    }
    agreed = own ? own : agreed;
  }
  return agreed;
}

bool EndsInPointZero(std::string_view text) {
  return text.size() > 2 && (text.ends_with(".0") || text.ends_with(",0")) &&
         std::ranges::all_of(text.substr(0, text.size() - 2), IsDigit);
}

bool NamesTotal(std::string_view text) {
  constexpr std::array kWords{"total",  "totals",   "grand total",    "sum",  "summe",
                              "gesamt", "ergebnis", "gesamtergebnis", "合計", "総計"};
  return std::ranges::any_of(
      kWords, [&](std::string_view word) { return EqualsIgnoringAsciiCase(text, word); });
}

class TableImport {
 public:
  explicit TableImport(Loader& loader)
      : loader_(&loader),
        options_(&loader.options()),
        layout_(FindLayout(loader.text(), *options_, notes_)),
        header_(layout_.names, *options_, KnownProperties(loader.connection()), notes_),
        key_(header_.Find(Role::kKey)) {}

  std::map<std::string, std::string> Run() {
    for (const std::string& note : notes_) {
      loader_->Say(note);
    }
    TellOfNewTypes();
    FindKeysWithPoint();
    Survey();
    SettleTypes();
    const auto call = std::make_shared<TableCall>(header_, *options_);
    loader_->Begin(
        [call, loader = loader_](auto records) { call->Send(loader->connection(), records); },
        layout_.header);
    ForEachRow([&](const Cells& cells, std::string cause) {
      Record record{cells.begin, cells.end};
      if (cause.empty() && IsRepeated(cells, cause)) {
        return;
      }
      cause = cause.empty() ? call->Encode(cells, record) : cause;
      cause.empty() ? loader_->Add(std::move(record)) : loader_->Reject(record, cause);
    });
    std::map<std::string, std::string> types;
    for (const TableColumn& column : header_.columns) {
      types[column.name] = column.type.Name();
    }
    return types;
  }

 private:
  // Passes on each with as many cells as there are columns, or else with what is wrong with it.
  template <typename Visit>
  void ForEachRow(const Visit& visit) {
    const std::size_t width = header_.columns.size();
    DelimitedReader reader(loader_->text(), layout_.first_row, layout_.separator);
    for (Cells cells; reader.Next(cells);) {
      if (layout_.IsAside(cells)) {
        continue;
      }
      std::string cause = cells.fault == nullptr ? "" : cells.fault;
      if (cause.empty() && (cells.texts.size() < width || cells.Width() > width)) {
        cause = fmt::format("the row has {} cells, but there are {} columns", cells.texts.size(),
                            width);
      }
      Clean(cells);
      visit(cells, std::move(cause));
    }
    if (const auto comment = reader.first_comment()) {
      loader_->Say(fmt::format(
          "line {} and any like it are passed over as comments; a row that begins so needs quotes",
          loader_->LineOf(*comment)));
    }
  }

  void Clean(Cells& cells) const {
    cells.texts.resize(header_.columns.size());
    for (std::string& text : cells.texts) {
      if (std::ranges::count(options_->nulls, text) != 0) {
        text.clear();
      }
    }
    for (const std::size_t position : keys_with_point_) {
      std::string& text = cells.texts[position];
      if (EndsInPointZero(text)) {
        text.erase(text.size() - 2);
      }
    }
  }

  // Links with a typed header come after their nodes, so an unknown group is likely a slip.
  void TellOfNewTypes() {
    for (const TableColumn& column : header_.columns) {
      const bool is_from = column.role == Role::kFrom;
      if (column.IsEnd() && !column.group.empty() && !IsId(column.group) &&
          (is_from ? options_->from : options_->to).empty() &&
          loader_->connection()
              .Run("SELECT WHERE triad.lookup($1) IS NOT NULL",
                   {"/class/" + EscapeKey(column.group)})
              .empty()) {
        loader_->Say(
            fmt::format("the graph has no type \"{}\" yet, so those ends are new objects; {} names "
                        "another type",
                        Abbreviate(column.group), is_from ? "--from" : "--to"));
      }
    }
  }

  // Data frames write a column of integers as 1.0 once it has a gap, and another file has 1.
  void FindKeysWithPoint() {
    for (std::size_t i = 0; i < header_.columns.size(); ++i) {
      if (header_.columns[i].NamesObject() && !header_.columns[i].type.IsStated() &&
          AllEndInPointZero(i)) {
        keys_with_point_.push_back(i);
        loader_->Say(
            fmt::format("the keys in column \"{}\" are read as integers, without their .0; --text "
                        "keeps them as they are",
                        layout_.names[i]));
      }
    }
  }

  bool AllEndInPointZero(std::size_t position) const {
    bool has_any = false;
    DelimitedReader reader(loader_->text(), layout_.first_row, layout_.separator);
    for (Cells cells; reader.Next(cells);) {
      if (cells.fault != nullptr || layout_.IsAside(cells)) {
        continue;
      }
      Clean(cells);
      if (const std::string& key = cells.texts[position]; !key.empty()) {
        if (!EndsInPointZero(key)) {
          return false;
        }
        has_any = true;
      }
    }
    return has_any;
  }

  // The names of the ends are not stored, so a first link that was taken for them would be lost.
  void RefuseEndInHeader(const Cells& cells, const std::string& end) {
    for (std::size_t i = 0; i < header_.columns.size() && options_->columns.empty(); ++i) {
      if (header_.columns[i].IsEnd() && !end.empty() && end == layout_.names[i]) {
        throw Failure(
            Exit::kUsage,
            "line {}: \"{}\" is in the first row too, so there seems to be no header; name the "
            "columns, as in --columns from,to, and pass over a header with --skip 1",
            loader_->LineOf(cells.begin), Abbreviate(end));
      }
    }
  }

  void Survey() {
    std::vector<std::size_t> key_hashes;
    std::optional<std::size_t> totals;
    ForEachRow([&](const Cells& cells, const std::string& cause) {
      totals = NamesTotal(cells.texts.front()) ? std::optional(cells.begin) : std::nullopt;
      for (std::size_t i = 0; i < cells.texts.size() && cause.empty(); ++i) {
        if (TableColumn& column = header_.columns[i]; column.IsEnd()) {
          RefuseEndInHeader(cells, cells.texts[i]);
        } else if (!column.name.empty()) {
          ForEachValue(column, cells.texts[i],
                       [&](std::string_view value) { column.type.Observe(value, cells.begin); });
        }
      }
      if (key_ && cause.empty() && !cells.texts[*key_].empty()) {
        key_hashes.push_back(std::hash<std::string>()(cells.texts[*key_]));
      }
    });
    if (totals) {
      loader_->Say(fmt::format(
          "line {} is loaded like the others; if it holds totals, take it out of the file",
          loader_->LineOf(*totals)));
    }
    std::ranges::sort(key_hashes);
    for (std::size_t i = 1; i < key_hashes.size(); ++i) {
      if (key_hashes[i] == key_hashes[i - 1]) {
        rows_by_key_hash_[key_hashes[i]];
      }
    }
  }

  // Whether an earlier row is the same. One that only has the same key would be lost, so that is a
  // fault.
  bool IsRepeated(const Cells& cells, std::string& cause) {
    const auto earlier = key_ ? rows_by_key_hash_.find(std::hash<std::string>()(cells.texts[*key_]))
                              : rows_by_key_hash_.end();
    if (earlier == rows_by_key_hash_.end()) {
      return false;
    }
    for (const auto& [offset, line] : earlier->second) {
      Cells other;
      DelimitedReader(loader_->text(), offset, layout_.separator).Next(other);
      Clean(other);
      if (other.texts[key_.value_or(0)] == cells.texts[key_.value_or(0)]) {
        cause = fmt::format("line {} has the key \"{}\" too, with other values", line,
                            Abbreviate(other.texts[key_.value_or(0)]));
        return other.texts == cells.texts;
      }
    }
    earlier->second.emplace_back(cells.begin, loader_->LineOf(cells.begin));
    return false;
  }

  void SettleTypes() {
    Conventions forced;
    if (!options_->decimal.empty()) {
      forced.point = options_->decimal == "comma" || options_->decimal == "," ? ',' : '.';
    }
    if (!options_->date_order.empty()) {
      forced.order = options_->date_order == "dmy" ? DateOrder::kDayFirst : DateOrder::kMonthFirst;
    }
    const Conventions usual{Agreed(header_, &Conventions::point),
                            Agreed(header_, &Conventions::order)};
    for (TableColumn& column : header_.columns) {
      // A key is spelled the same wherever it stands, and only a plain integer would stay so.
      if (column.role == Role::kKey && !column.type.AreDigits()) {
        column.type = ColumnType(ColumnType::Kind::kText);
      }
      RefuseDoubts(column, {forced.point ? forced.point : usual.point,
                            forced.order ? forced.order : usual.order});
      column.type.Settle(forced, usual);
      if (const auto spoiler = column.type.Spoiler()) {
        loader_->Say(fmt::format(
            "column \"{}\" is text, because of \"{}\" in line {}; --null names a word for no value",
            column.name, Abbreviate(spoiler->text), loader_->LineOf(spoiler->offset)));
      }
    }
  }

  void RefuseDoubts(const TableColumn& column, const Conventions& known) {
    // Where commas are decimal, programs separate by semicolons or by tabs.
    const auto number = known.point ? std::nullopt : column.type.NumberInDoubt();
    if (number && (number->text.find(',') != std::string::npos || layout_.separator == ';' ||
                   layout_.separator == '\t')) {
      throw Failure(Exit::kUsage,
                    "line {}: \"{}\" in column \"{}\" may have a decimal sign or a sign for "
                    "thousands; say which with "
                    "--decimal point or --decimal comma",
                    loader_->LineOf(number->offset), number->text, column.name);
    }
    if (const auto date = known.order ? std::nullopt : column.type.DateInDoubt()) {
      throw Failure(Exit::kUsage,
                    "line {}: \"{}\" in column \"{}\" may begin with the day or with the month; "
                    "say which with "
                    "--date-order dmy or --date-order mdy, or keep it as it is with --text",
                    loader_->LineOf(date->offset), date->text, column.name);
    }
  }

  Loader* loader_;
  const ImportOptions* options_;
  std::vector<std::string> notes_;
  Layout layout_;
  Header header_;
  std::optional<std::size_t> key_;
  std::vector<std::size_t> keys_with_point_;
  // For the hashes that several keys have: where the rows so far are, and their lines.
  std::map<std::size_t, std::vector<std::pair<std::size_t, std::size_t>>> rows_by_key_hash_;
};

}  // namespace

std::map<std::string, std::string> ImportTable(Loader& loader) { return TableImport(loader).Run(); }

}  // namespace triad::cli
