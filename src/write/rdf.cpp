#include "write/rdf.h"

#include <xxhash.h>

#include <algorithm>
#include <tuple>

#include "graph/interrupt.h"
#include "graph/json.h"
#include "graph/text.h"
#include "write/constraints.h"
#include "write/objects.h"
#include "write/rdf_terms.h"

namespace triad {
namespace {

using Form = RdfTerm::Form;

Error NeedsBase(std::string_view iri) {
  return Error(sqlstate::kInvalidName, "relative IRI <{}> has no base", Abbreviate(iri))
      .Hint("Pass a base, or write an id: an absolute IRI, or a path such as </en/dune>.");
}

class RdfLoader {
 public:
  RdfLoader(Writer& writer, const RdfOptions& options)
      : writer_(&writer),
        objects_(writer),
        call_scope_(fmt::format("{:x}.{:x}", writer.Random(), writer.Random())),
        label_scope_(options.scope ? "=" + *options.scope : call_scope_) {}

  void Add(const RdfStatement& statement) {
    ++triples_read_;
    if (statement.names_graph && !std::exchange(has_dropped_graphs_, true)) {
      writer_->Notice({"graph names are dropped", "A database has one graph."});
    }
    Pending pending{{.predicate = PropertyOf(statement.predicate.text)}, NodeOf(statement.subject)};
    const RdfTerm& object = statement.object;
    if (object.form != Form::kLiteral) {
      pending.object = NodeOf(object);
    } else {
      pending.fact.literal = LiteralOf(object, pending.fact.predicate);
    }
    batch_bytes_ += object.text.size();
    batch_.push_back(std::move(pending));
  }

  void FlushIfFull() {
    constexpr std::size_t kMostTriples = 50'000;
    constexpr std::size_t kBytesPerTriple = 2048;
    if (batch_.size() >= kMostTriples ||
        (batch_.size() * kBytesPerTriple) + (batch_bytes_ * 16) > MemoryLimit::Available()) {
      Flush();
    }
  }

  void Flush() {
    const Vector<Number> numbers = objects_.EnsureAll(references_);
    Vector<Fact> facts;
    facts.reserve(batch_.size());
    for (auto& [fact, subject, object] : batch_) {
      CheckCancel();
      const Property& property = writer_->catalog().Definition(fact.predicate);
      fact.subject = numbers[subject];
      fact.object = object ? numbers[*object] : kNoNumber;
      if (object && property.master != kNoNumber) {
        fact.predicate = property.master;
        std::swap(fact.subject, fact.object);
      }
      facts.push_back(std::move(fact));
    }
    batch_.clear();
    references_.clear();
    places_.clear();
    batch_bytes_ = 0;
    HoldSubjects(facts);
    DropKnown(facts);
    writer_->InsertTriples(facts);
    objects_.ForgetNew();
  }

  std::int64_t triples_read() const { return triples_read_; }

 private:
  // Its ends are places in references_.
  struct Pending {
    Fact fact;
    std::size_t subject;
    std::optional<std::size_t> object{};
  };

  Number PropertyOf(std::string_view iri) {
    auto known = properties_.find(iri);
    if (known == properties_.end()) {
      const bool is_type = iri == "type" || iri == kRdfType;
      known =
          properties_.emplace(iri, is_type ? builtin::kType : objects_.EnsureProperty(iri)).first;
    }
    return known->second;
  }

  Literal LiteralOf(const RdfTerm& term, Number property) {
    if (!term.datatype.empty() && !IsId(term.datatype)) {
      throw NeedsBase(term.datatype);
    }
    const bool is_json = IsStructured(ValueTypeWithId(term.datatype).value_or(ValueType::kText));
    const Literal literal = Normalize({is_json ? ParseJson(term.text) : Value::String(term.text),
                                       std::string(term.datatype), std::string(term.lang)});
    // One that does not fit is left for the rules to refuse.
    return AsValueOf(writer_->catalog().Definition(property), literal).value_or(literal);
  }

  std::size_t NodeOf(const RdfTerm& term) {
    name_.assign(1, static_cast<char>(term.form)).append(term.text);
    if (const auto known = places_.find(std::string_view(name_)); known != places_.end()) {
      return known->second;
    }
    places_.emplace(std::string_view(name_), references_.size());
    batch_bytes_ += term.text.size();
    references_.push_back(ReferenceTo(term));
    return references_.size() - 1;
  }

  // The hash is part of the stored format: a later call finds the node by it.
  Reference ReferenceTo(const RdfTerm& term) const {
    if (term.form == Form::kIri) {
      if (!IsId(term.text)) {
        throw NeedsBase(term.text);
      }
      return {IdPath::Require(term.text)};
    }
    const bool is_labelled = term.form == Form::kLabelledBlank;
    const std::string name = fmt::format("{}{}{} {}", is_labelled ? label_scope_ : call_scope_,
                                         '\0', is_labelled ? "label" : "anonymous", term.text);
    const XXH128_hash_t hash = XXH3_128bits(name.data(), name.size());
    return {{.guid = Guid::FromHalves(hash.high64, hash.low64)}, Origin::kBlank};
  }

  // Otherwise two loads of one triple could both find it missing.
  void HoldSubjects(const Vector<Fact>& facts) {
    Vector<Number> subjects;
    for (const Fact& fact : facts) {
      subjects.push_back(fact.subject);
      if (writer_->catalog().Definition(fact.predicate).undirected) {
        subjects.push_back(fact.object);
      }
    }
    objects_.HoldForEditing(std::move(subjects));
  }

  bool IsStored(const Fact& fact, ObjectKey key) {
    const MadeObjects& made = writer_->memory().made;
    if (made.IsBare(fact.subject) || made.IsBare(fact.object) ||
        (made.HasNoValues(fact.subject) &&
         !writer_->catalog().Definition(fact.predicate).undirected)) {
      return false;
    }
    Store& store = writer_->store();
    if (fact.IsLink()) {
      return std::ranges::any_of(
          writer_->catalog().Definition(fact.predicate).StepsFrom(),
          [&](Step step) { return store.Has(Probe::Links(fact.subject, step, fact.object)); });
    }
    return std::ranges::any_of(store.Facts({fact.subject, fact.predicate, {key, key}}),
                               [&](const Fact& stored) { return stored.SameTarget(fact); });
  }

  // Drops those that are stored or that repeat an earlier one, and keeps the order of the rest.
  void DropKnown(Vector<Fact>& facts) {
    Vector<std::pair<std::tuple<Number, Number, ObjectKey>, std::size_t>> sorted;
    for (std::size_t i = 0; i < facts.size(); ++i) {
      const Fact& fact = facts[i];
      const bool turns = fact.IsLink() && fact.object < fact.subject &&
                         writer_->catalog().Definition(fact.predicate).undirected;
      sorted.emplace_back(turns ? std::tuple(fact.object, fact.predicate, fact.subject)
                                : std::tuple(fact.subject, fact.predicate, fact.Key()),
                          i);
    }
    Sort(sorted);
    Vector<const Fact*> distinct;
    for (std::size_t i = 0; i < sorted.size(); ++i) {
      CheckCancel();
      if (i > 0 && sorted[i].first != sorted[i - 1].first) {
        distinct.clear();
      }
      Fact& fact = facts[sorted[i].second];
      const bool repeats = std::ranges::any_of(distinct, [&](const Fact* earlier) {
        return fact.IsLink() || earlier->SameTarget(fact);
      });
      if (!repeats) {
        distinct.push_back(&fact);
      }
      if (repeats || IsStored(fact, std::get<2>(sorted[i].first))) {
        fact.predicate = kNoNumber;
      }
    }
    std::erase_if(facts, [](const Fact& fact) { return fact.predicate == kNoNumber; });
  }

  Writer* writer_;
  Objects objects_;
  std::string call_scope_;
  std::string label_scope_;
  TextMap<Number> properties_;
  std::int64_t triples_read_ = 0;
  bool has_dropped_graphs_ = false;

  Vector<Pending> batch_;
  std::size_t batch_bytes_ = 0;
  Vector<Reference> references_;
  TextMap<std::size_t> places_;
  std::string name_;
};

}  // namespace

std::int64_t LoadRdf(Writer& writer, std::string_view content, const RdfOptions& options) {
  if (options.base && !IsId(*options.base)) {
    throw Error(sqlstate::kInvalidParameterValue,
                "base \"{}\" is neither an absolute IRI nor a path", Abbreviate(*options.base));
  }
  RdfLoader loader(writer, options);
  ParseRdf(
      content, options.syntax, options.base.value_or(""),
      [&](const RdfStatement& statement) { loader.Add(statement); }, [&] { loader.FlushIfFull(); });
  loader.Flush();
  return loader.triples_read();
}

}  // namespace triad
