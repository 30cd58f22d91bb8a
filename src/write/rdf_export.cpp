#include "write/rdf_export.h"

#include <re2/re2.h>

#include <algorithm>
#include <array>

#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/text.h"
#include "write/rdf_terms.h"

namespace triad {
namespace {

// XML Schema's name for a time that is spelled so, or "".
std::string_view XsdNameOfTime(const std::string& text) {
  constexpr std::array<std::string_view, 5> kNames{"gYear", "gYearMonth", "date", "time",
                                                   "dateTime"};
  static const RE2 forms(
      R"((-?\d{4})|(-?\d{4}-\d\d)|(-?\d{4}-\d\d-\d\d)|(\d\d:\d\d:\d\d.*)|(.*T\d\d:\d\d:\d\d.*))");
  std::array<re2::StringPiece, kNames.size() + 1> groups;
  if (!forms.Match(text, 0, text.size(), RE2::ANCHOR_BOTH, groups.data(), groups.size())) {
    return "";
  }
  const auto* form =
      std::find_if(groups.begin() + 1, groups.end(), [](auto group) { return !group.empty(); });
  return kNames.at(static_cast<std::size_t>(form - groups.begin()) - 1);
}

std::string_view XsdNameOf(ValueType type, const std::string& text) {
  const bool has_exponent = text.find_first_of("eE") != std::string::npos;
  switch (type) {
    case ValueType::kInt: return "integer";
    case ValueType::kFloat: return "double";
    case ValueType::kDecimal: return has_exponent ? "" : "decimal";
    case ValueType::kBoolean: return "boolean";
    case ValueType::kUri: return "anyURI";
    case ValueType::kDatetime: return XsdNameOfTime(text);
    case ValueType::kDuration: return text.find('W') == std::string::npos ? "duration" : "";
    default: return "";
  }
}

class RdfExporter {
 public:
  RdfExporter(Catalog& catalog, std::string_view base) : catalog_(&catalog), base_(base) {
    if (base_.ends_with('/')) {
      base_.remove_suffix(1);
    }
  }

  // Empty for a triple that is left out.
  std::string_view LineFor(const Fact& fact) {
    line_.clear();
    if (IsTriple(fact.subject) || IsTriple(fact.object)) {
      ++about_links_;
      return line_;
    }
    if (RepeatsEarlier(fact)) {
      ++repeats_;
      return line_;
    }
    positions_ += fact.index.value_or(0) > 0 || fact.reverse_index.value_or(0) > 0 ? 1 : 0;
    AppendNode(fact.subject);
    line_.append(" ").append(TermOfPredicate(fact.predicate)).append(" ");
    fact.IsLink() ? AppendNode(fact.object) : AppendValue(fact.literal);
    return line_.append(" .");
  }

  void WarnOfLosses(Notices& notices) const {
    if (repeats_ + about_links_ + positions_ > 0) {
      notices.Warning(
          {"N-Triples cannot hold the whole graph",
           fmt::format(
               "Left out are {} parallel links and repeated values, {} properties of links, "
               "and the order of {} members of collections.",
               repeats_, about_links_, positions_),
           "triad.export_graph keeps everything."});
    }
  }

 private:
  bool RepeatsEarlier(const Fact& fact) {
    const Probe alike{fact.subject, fact.predicate, {fact.Key(), fact.Key()}};
    Number first = fact.id;
    catalog_->store().ForEach(alike, 1, [&](const Entry& entry) { first = entry.id; });
    return first != fact.id &&
           (fact.IsLink() ||
            std::ranges::any_of(catalog_->store().Facts(alike), [&](const Fact& other) {
              return other.id < fact.id && other.SameTarget(fact);
            }));
  }

  void AppendId(std::string_view id, std::string& out) const {
    const std::size_t start = out.size() + 1;
    AppendIri(id, out);
    out.insert(start, id.starts_with('/') ? base_ : "");
  }

  const std::string& TermOfPredicate(Number predicate) {
    std::string& term = predicates_[predicate];
    if (term.empty()) {
      AppendId(predicate == builtin::kType ? std::string(kRdfType) : catalog_->IdOf(predicate),
               term);
    }
    return term;
  }

  void AppendNode(Number object) {
    const std::string id = catalog_->IdOf(object);
    if (id.starts_with("/guid/") &&
        catalog_->store().FindObject(object).value_or(ObjectRecord()).is_blank) {
      line_ += fmt::format("_:b{}", object);
    } else {
      AppendId(id, line_);
    }
  }

  void AppendValue(const Literal& literal) {
    const ValueType type = literal.Type();
    const bool is_spelled = IsAbsoluteIri(literal.datatype);
    const std::string text =
        !is_spelled && IsStructured(type) ? FormatJson(literal.json) : FormatScalar(literal.json);
    const std::string_view xsd_name = XsdNameOf(type, text);
    AppendLiteral(text, "", literal.lang, line_);
    if (is_spelled) {
      AppendIri(literal.datatype, line_.append("^^"));
    } else if (!xsd_name.empty()) {
      AppendIri(fmt::format("http://www.w3.org/2001/XMLSchema#{}", xsd_name), line_.append("^^"));
    } else if (type != ValueType::kText) {
      AppendId(IdOf(type), line_.append("^^"));
    }
  }

  Catalog* catalog_;
  std::string_view base_;
  std::unordered_map<Number, std::string> predicates_;
  std::string line_;
  std::size_t repeats_ = 0;
  std::size_t about_links_ = 0;
  std::size_t positions_ = 0;
};

}  // namespace

void ExportRdf(Catalog& catalog, std::string_view base, Notices& notices,
               FunctionRef<void(std::string_view)> consume) {
  std::string escaped;
  AppendIri(base, escaped);
  if (!base.empty() && (!IsAbsoluteIri(base) || escaped.size() != base.size() + 2)) {
    throw Error(sqlstate::kInvalidParameterValue, "base \"{}\" is not an absolute IRI",
                Abbreviate(base));
  }
  RdfExporter exporter(catalog, base);
  catalog.store().ForEachFact([&](const Fact& fact) {
    if (const std::string_view line = exporter.LineFor(fact); !line.empty()) {
      consume(line);
    }
  });
  exporter.WarnOfLosses(notices);
}

}  // namespace triad
