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

using SourceColumn = RowSource::Column;
using Row = RowSource::Row;

std::vector<Number> PropertiesOf(Objects& objects, std::span<const SourceColumn> columns,
                                 std::span<const Number> types) {
  std::vector<Number> properties;
  for (const SourceColumn& column : columns) {
    if (column.name == "@id" || column.name == "@type") {
      properties.push_back(column.name == "@id" ? kNoNumber : builtin::kType);
      continue;
    }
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

Field FieldOf(Number property, const SourceColumn& column, RowSource::Cell cell) {
  Field field{.property = property, .key = column.name, .bracketed = column.is_array};
  for (Literal& literal : cell) {
    field.items.push_back({std::move(literal)});
  }
  return field;
}

// A type, and the path below which its objects stand.
struct KeyedType {
  KeyedType(Objects& objects, const std::optional<std::string>& name)
      : type(name ? objects.EnsureType(*name) : kNoNumber),
        name_space(name ? objects.writer().catalog().NamespaceOf(type) : IdPath()) {}

  Number type;
  IdPath name_space;
};

IdPath KeyedPath(const KeyedType& place, const SourceColumn& column, const RowSource::Cell& cell,
                 std::int64_t row) {
  auto text = cell.empty() || column.is_array ? std::nullopt : KeyText(cell.front());
  if (!text) {
    throw Error(sqlstate::kNotNullViolation, "row {} lacks a value of key \"{}\"", row, column.name)
        .Hint("A key is one value that is neither NULL nor empty.");
  }
  if (place.type == kNoNumber) {
    return IdPath::Require(*text);
  }
  IdPath path = place.name_space;
  path.keys.push_back(std::move(*text));
  return path;
}

// The type of the load, and those that a column names.
Field TypesOf(Objects& objects, Number own, const RowSource::Cell* names, TextMap<Number>& known) {
  Field field{.property = builtin::kType, .identifies = true};
  const auto add = [&](Number type) {
    if (type != kNoNumber && std::ranges::count(field.items, type, &Item::type) == 0) {
      field.items.push_back({.type = type});
    }
  };
  add(own);
  for (const Literal& name : names == nullptr ? std::span<const Literal>() : *names) {
    const std::string text = KeyText(name).value_or("");
    Number& type = known[Text(text)];
    type = type == kNoNumber ? objects.EnsureType(text) : type;
    add(type);
  }
  return field;
}

class LinkLoader {
 public:
  LinkLoader(Writer& writer, RowSource& source, std::string_view property,
             const std::optional<std::string>& from_type, const std::optional<std::string>& to_type)
      : objects_(writer),
        columns_(source.columns()),
        places_{KeyedType(objects_, from_type), KeyedType(objects_, to_type)},
        property_(objects_.EnsureProperty(property, {&places_[0].type, from_type ? 1U : 0U})),
        link_properties_(PropertiesOf(objects_, columns_.subspan(2), {})) {
    if (std::ranges::count(link_properties_, kNoNumber) +
            std::ranges::count(link_properties_, builtin::kType) >
        0) {
      throw Error(sqlstate::kInvalidParameterValue,
                  "a link cannot have a column \"@id\" or \"@type\"");
    }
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
              {KeyedPath(places_.at(side), columns_[side], row[side], rows_read_)});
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
        if (const Number type = is_null ? null_type_ : places_.at(side).type) {
          typed.emplace_back(ends.back(), type);
        }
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
  std::span<const SourceColumn> columns_;
  std::array<KeyedType, 2> places_;
  Number property_;
  std::vector<Number> link_properties_;
  Number null_type_ = kNoNumber;
  std::int64_t rows_read_ = 0;
};

}  // namespace

std::int64_t LoadNodes(Writer& writer, RowSource& source, const std::optional<std::string>& type,
                       const std::optional<std::string>& key) {
  const std::vector<SourceColumn>& columns = source.columns();
  const auto position_of = [&](const std::string& name) {
    return static_cast<std::size_t>(std::ranges::find(columns, name, &SourceColumn::name) -
                                    columns.begin());
  };
  const std::size_t key_column = position_of(key.value_or("@id"));
  const std::size_t type_column = position_of("@type");
  if (key && key_column == columns.size()) {
    throw Error(sqlstate::kUndefinedColumn, "source has no column \"{}\"", Abbreviate(*key));
  }
  if (key && key != "@id" && position_of("@id") < columns.size()) {
    throw Error(sqlstate::kInvalidParameterValue, "a column \"@id\" must be the key");
  }
  Objects objects(writer);
  const KeyedType place(objects, type);
  const std::vector<Number> properties =
      PropertiesOf(objects, columns, {&place.type, type ? 1U : 0U});

  TextMap<Number> types;
  std::int64_t rows_read = 0;
  Vector<bool> is_loaded;
  for (Vector<Row> rows; !(rows = source.NextBatch()).empty();) {
    Drafts drafts;
    for (Row& row : rows) {
      CheckCancel();
      Draft& draft = drafts.emplace_back();
      draft.position = rows_read++;
      if (key_column < columns.size()) {
        draft.id = KeyedPath(place, columns[key_column], row[key_column], rows_read);
      }
      draft.fields.push_back(TypesOf(
          objects, place.type, type_column < row.size() ? &row[type_column] : nullptr, types));
      for (std::size_t i = 0; i < columns.size(); ++i) {
        if (properties[i] != kNoNumber && i != type_column) {
          draft.fields.push_back(FieldOf(properties[i], columns[i], std::move(row[i])));
        }
      }
    }
    Conform(writer, drafts, Edit::kReplace);
    Identify(objects, drafts, Edit::kReplace);
    Editor editor(objects);
    for (const Draft& draft : drafts) {
      // A second row for a key adds to the first, so that a conflict is refused and not lost.
      const std::size_t index = IndexOf(draft.number);
      is_loaded.resize(std::max(is_loaded.size(), index + 1));
      editor.Apply(draft, is_loaded[index] ? Edit::kAdd : Edit::kReplace);
      is_loaded[index] = true;
    }
    editor.Flush();
  }
  return rows_read;
}

std::int64_t LoadLinks(Writer& writer, RowSource& source, std::string_view property,
                       const std::optional<std::string>& from_type,
                       const std::optional<std::string>& to_type) {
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
