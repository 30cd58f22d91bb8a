// RDF is parsed here, so that a fault has its place in the file, and sent on as N-Triples.

#include <random>

#include "cli/failure.h"
#include "cli/import.h"
#include "graph/error.h"
#include "graph/ids.h"
#include "graph/text.h"
#include "write/rdf_terms.h"

namespace triad::cli {
namespace {

void AppendTerm(const RdfTerm& term, std::string& out) {
  switch (term.form) {
    case RdfTerm::Form::kIri: AppendIri(term.text, out); break;
    case RdfTerm::Form::kLiteral: AppendLiteral(term.text, term.datatype, term.lang, out); break;
    default: out.append("_:").append(term.text);
  }
  out += ' ';
}

// The server would refuse it too, but could not tell the column.
void RequireId(const RdfTerm& term) {
  const bool is_iri = term.form == RdfTerm::Form::kIri;
  const std::string_view iri = is_iri ? term.text : term.datatype;
  if ((is_iri || !iri.empty()) && !IsId(iri)) {
    throw Error(sqlstate::kInvalidName, "relative IRI <{}> has no base; give one with --base",
                Abbreviate(iri));
  }
}

std::string RandomWord() {
  std::random_device device;
  return fmt::format("{:x}{:x}{:x}{:x}", device(), device(), device(), device());
}

class RdfImport {
 public:
  RdfImport(Loader& loader, RdfSyntax syntax)
      : loader_(&loader), syntax_(syntax), text_(loader.text()) {}

  void Run() {
    const ImportOptions& options = loader_->options();
    if (!options.base.empty() && !IsId(options.base)) {
      throw Failure(Exit::kUsage, "--base takes an absolute IRI or a path");
    }
    const auto send = [connection = &loader_->connection(),
                       scope = options.scope.empty() ? own_ : options.scope](auto records) {
      connection->Run("SELECT triad.load_rdf($1, 'ntriples', scope => $2)",
                      {Join(records, "\n"), scope});
    };
    const auto show = [text = text_,
                       is_turtle = syntax_ == RdfSyntax::kTurtle](const Record& record) {
      const std::size_t start = StartOfLine(text, record.begin);
      return is_turtle ? record.payload
                       : std::string(text.substr(start, NextLine(text, record.begin) - start));
    };
    loader_->Begin(send, "", show);
    for (std::size_t start = 0; start < text_.size();) {
      start = ParseFrom(start);
    }
    PassOn();
  }

 private:
  // Returns where to go on.
  std::size_t ParseFrom(std::size_t start) {
    try {
      ParseRdf(
          text_.substr(start), syntax_, loader_->options().base,
          [&](const RdfStatement& statement) { Take(statement, start + statement.offset); }, [] {});
      return text_.size();
    } catch (const Error& error) {
      const std::size_t fault = start + error.offset();
      const std::string cause =
          fmt::format("{}{}{}", error.MessageWithoutPlace(),
                      error.report().detail.empty() ? "" : ": ", error.report().detail);
      if (syntax_ == RdfSyntax::kTurtle) {
        throw Failure(Exit::kBadData, "line {}, column {}: {}", loader_->LineOf(fault),
                      LineCounter(text_).ColumnOf(fault), cause);
      }
      // A statement that lacks its dot has been passed on before that shows, and only in the next
      // line.
      const std::size_t before = text_.substr(0, fault).find_last_not_of(" \t\r\n");
      const bool lacks_end =
          held_ && before < NextLine(text_, held_->begin) && !EndsStatement(held_->begin, before);
      const std::size_t place = lacks_end ? held_->begin : fault;
      lacks_end ? held_.reset() : PassOn();
      loader_->Reject({place, place}, cause,
                      StartOfLine(text_, place) == StartOfLine(text_, fault) ? fault : before + 1);
      return NextLine(text_, place);
    }
  }

  bool EndsStatement(std::size_t object_end, std::size_t last) const {
    const std::string_view rest =
        text_.substr(object_end, last + 1 - std::min(object_end, last + 1));
    const std::string_view code = rest.substr(0, rest.find(" #"));
    const std::size_t end = code.find_last_not_of(" \t");
    return end != std::string_view::npos && code[end] == '.';
  }

  void Take(const RdfStatement& statement, std::size_t offset) {
    PassOn();
    RequireId(statement.subject);
    RequireId(statement.object);
    if (statement.names_graph && !std::exchange(has_dropped_graphs_, true)) {
      loader_->Say("graph names are dropped, since a database has one graph");
    }
    // The parser has looked one byte ahead, which may be in the next line.
    const std::size_t last = text_.substr(0, offset + 1).find_last_not_of(" \t\r\n");
    Record record{last, last};
    for (RdfTerm term : {statement.subject, statement.predicate, statement.object}) {
      const std::string label =
          term.form == RdfTerm::Form::kAnonymous ? own_ + std::string(term.text) : "";
      term.text = label.empty() ? term.text : label;
      AppendTerm(term, record.payload);
    }
    record.payload += '.';
    held_ = std::move(record);
  }

  void PassOn() {
    if (held_) {
      loader_->Add(*std::exchange(held_, std::nullopt));
    }
  }

  Loader* loader_;
  RdfSyntax syntax_;
  std::string_view text_;
  // No other import has it.
  std::string own_ = RandomWord();
  // The last statement, until it is certain that nothing is wrong with the rest of its line.
  std::optional<Record> held_;
  bool has_dropped_graphs_ = false;
};

}  // namespace

void ImportRdf(Loader& loader, RdfSyntax syntax) { RdfImport(loader, syntax).Run(); }

}  // namespace triad::cli
