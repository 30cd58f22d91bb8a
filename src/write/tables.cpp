#include "write/tables.h"

#include <algorithm>
#include <array>
#include <ranges>

#include "graph/interrupt.h"
#include "graph/text.h"
#include "write/documents.h"
#include "write/editor.h"
#include "write/inference.h"

namespace triad {
namespace {

using Column = RowSource::Column;
using Row = RowSource::Row;

std::vector<Number> PropertiesOf(Objects& objects, std::span<const Column> columns,
                                 std::span<const Number> types) {
  std::vector<Number> properties;
  for (const Column& column : columns) {
    const Number property = objects.EnsureProperty(column.name, types);
    if (std::ranges::find(properties, property) != properties.end()) {
      throw Error(sqlstate::kDuplicateColumn, "column \"{}\" occurs twice in the source",
                  column.name);
    }
    Learn(objects.writer(), property,
          column.is_array ? Cardinality::kCollection : Cardinality::kScalar, Evidence::kSyntax);
    properties.push_back(property);
  }
  return properties;
}

Field FieldOf(Number property, const Column& column, RowSource::Cell cell) {
  Field field{.property = property, .key = column.name, .bracketed = column.is_array};
  for (Literal& literal : cell) {
    field.items.push_back({std::move(literal)});
  }
  return field;
}

Field TypeField(Number type) {
  return {.property = builtin::kType, .items = {{.type = type}}, .identifies = true};
}

IdPath KeyedPath(IdPath name_space, const Column& column, const RowSource::Cell& cell,
                 std::int64_t row) {
  auto text = cell.empty() || column.is_array ? std::nullopt : KeyText(cell.front());
  if (!text) {
    throw Error(sqlstate::kNotNullViolation, "row {} lacks a value of key \"{}\"", row, column.name)
        .Hint("A key is one value that is neither NULL nor empty.");
  }
  name_space.keys.push_back(std::move(*text));
  return name_space;
}

class LinkLoader {
 public:
  LinkLoader(Writer& writer, RowSource& source, std::string_view property,
             std::string_view from_type, std::string_view to_type)
      : objects_(writer),
        columns_(source.columns()),
        types_{objects_.EnsureType(from_type), objects_.EnsureType(to_type)},
        namespaces_{writer.catalog().NamespaceOf(types_[0]),
                    writer.catalog().NamespaceOf(types_[1])},
        property_(objects_.EnsureProperty(property, {types_.data(), 1})),
        link_properties_(PropertiesOf(objects_, columns_.subspan(2), {})) {
    Learn(writer, property_, Cardinality::kCollection, Evidence::kSyntax);
  }

  void Load(Vector<Row> rows) {
    Writer& writer = objects_.writer();
    const Vector<Number> ends = EnsureEnds(rows);
    const Property property = writer.catalog().Definition(property_);
    const std::size_t from = property.master == kNoNumber ? 0 : 1;
    Vector<Fact> links;
    for (std::size_t i = 0; i < ends.size(); i += 2) {
      links.push_back({.subject = ends[i + from],
                       .predicate = property.StoredAs(),
                       .object = ends[i + 1 - from]});
    }
    writer.InsertTriples(links);

    Vector<Fact> about_links;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      CheckCancel();
      for (std::size_t column = 2; column < columns_.size(); ++column) {
        std::int32_t position = 0;
        for (Literal& literal : rows[i][column]) {
          about_links.push_back(
              {.subject = links[i].id,
               .predicate = link_properties_[column - 2],
               .literal = std::move(literal),
               .index = columns_[column].is_array ? std::optional(position++) : std::nullopt});
        }
      }
    }
    writer.InsertTriples(about_links);
  }

  std::int64_t rows_read() const { return rows_read_; }

 private:
  // The two ends of each row in turn, with their types.
  Vector<Number> EnsureEnds(const Vector<Row>& rows) {
    Vector<Reference> references;
    for (const Row& row : rows) {
      CheckCancel();
      ++rows_read_;
      for (const std::size_t side : {0U, 1U}) {
        if (!row[side].empty()) {
          references.push_back(
              {KeyedPath(namespaces_.at(side), columns_[side], row[side], rows_read_)});
        }
      }
    }
    const Vector<Number> named = objects_.EnsureAll(references);
    auto next = named.begin();
    Vector<Number> ends;
    Vector<std::pair<Number, Number>> typed;
    for (const Row& row : rows) {
      for (const std::size_t side : {0U, 1U}) {
        const bool is_null = row[side].empty();
        if (is_null && null_type_ == kNoNumber) {
          null_type_ = objects_.EnsureType("Null");
        }
        ends.push_back(is_null ? objects_.Fresh() : *next++);
        typed.emplace_back(ends.back(), is_null ? null_type_ : types_.at(side));
      }
    }
    objects_.Flush();
    EnsureTypes(std::move(typed));
    return ends;
  }

  void EnsureTypes(Vector<std::pair<Number, Number>> typed) {
    SortUnique(typed);
    const auto has_type = [&](const std::pair<Number, Number>& end) {
      CheckCancel();
      return !objects_.IsNew(end.first) &&
             objects_.writer().store().Has(Probe::Links(end.first, {builtin::kType}, end.second));
    };
    // Only those that lack their type are locked, and then looked at again.
    std::erase_if(typed, has_type);
    const auto objects = std::views::keys(typed);
    objects_.HoldForEditing({objects.begin(), objects.end()});
    std::erase_if(typed, has_type);
    Vector<Fact> missing;
    for (const auto& [object, type] : typed) {
      missing.push_back({.subject = object, .predicate = builtin::kType, .object = type});
    }
    objects_.writer().InsertTriples(missing);
    objects_.ForgetNew();
  }

  Objects objects_;
  std::span<const Column> columns_;
  std::array<Number, 2> types_;
  std::array<IdPath, 2> namespaces_;
  Number property_;
  std::vector<Number> link_properties_;
  Number null_type_ = kNoNumber;
  std::int64_t rows_read_ = 0;
};

}  // namespace

std::int64_t LoadNodes(Writer& writer, RowSource& source, std::string_view type,
                       std::string_view key) {
  const std::vector<Column>& columns = source.columns();
  const auto key_column =
      static_cast<std::size_t>(std::ranges::find(columns, key, &Column::name) - columns.begin());
  if (key_column == columns.size()) {
    throw Error(sqlstate::kUndefinedColumn, "source has no column \"{}\"", Abbreviate(key));
  }
  Objects objects(writer);
  const Number type_number = objects.EnsureType(type);
  const IdPath name_space = writer.catalog().NamespaceOf(type_number);
  const std::vector<Number> properties = PropertiesOf(objects, columns, {&type_number, 1});

  std::int64_t rows_read = 0;
  Vector<bool> is_loaded;
  for (Vector<Row> rows; !(rows = source.NextBatch()).empty();) {
    Drafts drafts;
    for (Row& row : rows) {
      CheckCancel();
      Draft& draft = drafts.emplace_back();
      draft.position = rows_read++;
      draft.id = KeyedPath(name_space, columns[key_column], row[key_column], rows_read);
      draft.fields.push_back(TypeField(type_number));
      for (std::size_t i = 0; i < columns.size(); ++i) {
        draft.fields.push_back(FieldOf(properties[i], columns[i], std::move(row[i])));
      }
    }
    Conform(writer, drafts, Edit::kReplace);
    Identify(objects, drafts, Edit::kReplace);
    Editor editor(objects);
    for (const Draft& draft : drafts) {
      // A second row for a key adds to the first, so that a conflict is refused and not lost.
      const std::size_t place = IndexOf(draft.number);
      is_loaded.resize(std::max(is_loaded.size(), place + 1));
      editor.Apply(draft, is_loaded[place] ? Edit::kAdd : Edit::kReplace);
      is_loaded[place] = true;
    }
    editor.Flush();
  }
  return rows_read;
}

std::int64_t LoadLinks(Writer& writer, RowSource& source, std::string_view property,
                       std::string_view from_type, std::string_view to_type) {
  if (source.columns().size() < 2) {
    throw Error(sqlstate::kInvalidParameterValue, "source of links has fewer than two columns")
        .Hint("The first two columns are the keys of the two ends.");
  }
  LinkLoader loader(writer, source, property, from_type, to_type);
  for (Vector<Row> rows; !(rows = source.NextBatch()).empty();) {
    loader.Load(std::move(rows));
  }
  return loader.rows_read();
}

}  // namespace triad
