// A table is read twice: once for the types of its columns and for keys that repeat, and once to
// send it.

#include <algorithm>
#include <ranges>

#include "cli/delimited.h"
#include "cli/failure.h"
#include "cli/header.h"
#include "cli/import.h"
#include "cli/import_table_call.h"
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
  }

  void Survey() {
    std::vector<std::size_t> key_hashes;
    ForEachRow([&](const Cells& cells, const std::string& cause) {
      for (std::size_t i = 0; i < cells.texts.size() && cause.empty(); ++i) {
        if (TableColumn& column = header_.columns[i]; !column.name.empty()) {
          ForEachValue(column, cells.texts[i],
                       [&](std::string_view value) { column.type.Observe(value, cells.begin); });
        }
      }
      if (key_ && cause.empty() && !cells.texts[*key_].empty()) {
        key_hashes.push_back(std::hash<std::string>()(cells.texts[*key_]));
      }
    });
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
  // For the hashes that several keys have: where the rows so far are, and their lines.
  std::map<std::size_t, std::vector<std::pair<std::size_t, std::size_t>>> rows_by_key_hash_;
};

}  // namespace

std::map<std::string, std::string> ImportTable(Loader& loader) { return TableImport(loader).Run(); }

}  // namespace triad::cli
