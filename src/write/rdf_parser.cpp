#include "write/rdf_parser.h"

#include <serd/serd.h>

#include <array>
#include <cstdio>
#include <exception>
#include <memory>
#include <string>

#include "graph/error.h"
#include "graph/ids.h"
#include "graph/interrupt.h"
#include "graph/iri.h"
#include "graph/memory.h"
#include "graph/text.h"
#include "write/rdf_feed.h"

namespace triad {
namespace {

using Form = RdfTerm::Form;

std::string_view TextOf(const SerdNode* node) {
  if (node == nullptr || node->buf == nullptr) {
    return {};
  }
  return {reinterpret_cast<const char*>(node->buf), node->n_bytes};
}

Error Malformed(std::string_view detail) {
  return Error(sqlstate::kInvalidTextRepresentation, "invalid RDF").Detail("{}.", detail);
}

// An escape can spell what the content itself could not hold.
std::string_view Storable(std::string_view text) {
  if (text.find('\0') != std::string_view::npos) {
    throw Error(sqlstate::kUntranslatableCharacter, "text cannot hold \\u0000");
  }
  if (!IsValidUtf8(text)) {
    throw Malformed("An escape names no character");
  }
  return text;
}

// No exception may pass through serd's frames. Each callback keeps the first, and stops the parse.
class Parser {
 public:
  Parser(std::string_view content, RdfSyntax syntax, std::string_view base,
         FunctionRef<void(const RdfStatement&)> consume, FunctionRef<void()> between)
      : content_(content),
        syntax_(syntax),
        feed_(content, syntax != RdfSyntax::kTurtle),
        base_(base),
        consume_(consume),
        between_(between) {}

  void Run() {
    constexpr std::array kSyntaxes{SERD_TURTLE, SERD_NTRIPLES, SERD_NQUADS};
    const std::unique_ptr<SerdReader, decltype(&serd_reader_free)> reader(
        serd_reader_new(kSyntaxes.at(static_cast<std::size_t>(syntax_)), this, nullptr, OnBase,
                        OnPrefix, OnStatement, nullptr),
        serd_reader_free);
    serd_reader_set_strict(reader.get(), true);
    serd_reader_set_error_sink(reader.get(), OnError, this);
    const SerdStatus status = serd_reader_read_source(
        reader.get(), Read, [](void* /*self*/) { return 0; }, this, nullptr, 1);
    if (failure_) {
      std::rethrow_exception(failure_);
    }
    if (status > SERD_FAILURE || !at_end_) {
      throw Malformed("No statement can begin or go on like this").At(content_, feed_.offset());
    }
  }

 private:
  template <typename Work>
  static SerdStatus Guard(void* handle, const Work& work, bool adds_place = true) noexcept {
    Parser& self = *static_cast<Parser*>(handle);
    if (self.failure_) {
      return SERD_ERR_UNKNOWN;
    }
    try {
      try {
        work(self);
      } catch (Error& error) {
        throw adds_place ? std::move(error).At(self.content_, self.feed_.offset())
                         : std::move(error);
      }
    } catch (...) {
      self.failure_ = std::current_exception();
      return SERD_ERR_UNKNOWN;
    }
    return SERD_SUCCESS;
  }

  static std::size_t Read(void* buffer, std::size_t /*size*/, std::size_t /*count*/, void* handle) {
    std::optional<char> next;
    Guard(handle, [&](Parser& self) {
      CheckCancel();
      next = self.feed_.Next();
      self.at_end_ = !next;
    });
    *static_cast<char*>(buffer) = next.value_or('\0');
    return next ? 1 : 0;
  }

  static SerdStatus OnError(void* handle, const SerdError* error) {
    std::array<char, 256> buffer{};
    // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): serd has started the list.
    std::vsnprintf(buffer.data(), buffer.size(), error->fmt, *error->args);
    return Guard(handle, [&](Parser& /*self*/) {
      std::string detail(buffer.data());
      // It may quote one byte of a character.
      std::erase_if(detail, [](char c) { return !IsAscii(c) || c < ' '; });
      if (!detail.empty()) {
        detail.front() = static_cast<char>(std::toupper(detail.front()));
      }
      throw Malformed(detail);
    });
  }

  static SerdStatus OnBase(void* handle, const SerdNode* iri) {
    return Guard(handle, [&](Parser& self) {
      std::string buffer;
      self.base_ = self.Iri(iri, buffer);
    });
  }

  static SerdStatus OnPrefix(void* handle, const SerdNode* name, const SerdNode* iri) {
    return Guard(handle, [&](Parser& self) {
      std::string buffer;
      self.prefixes_[Text(TextOf(name))] = Text(self.Iri(iri, buffer));
    });
  }

  static SerdStatus OnStatement(void* handle, SerdStatementFlags /*flags*/, const SerdNode* graph,
                                const SerdNode* subject, const SerdNode* predicate,
                                const SerdNode* object, const SerdNode* datatype,
                                const SerdNode* lang) {
    Guard(handle, [&](Parser& self) {
      auto& [subject_text, predicate_text, object_text, datatype_text] = self.buffers_;
      RdfStatement statement{self.Term(subject, subject_text), self.Term(predicate, predicate_text),
                             self.Term(object, object_text), !TextOf(graph).empty(),
                             self.feed_.offset()};
      if (datatype != nullptr && datatype->buf != nullptr) {
        statement.object.datatype = self.Iri(datatype, datatype_text);
      }
      statement.object.lang = TextOf(lang);
      self.consume_(statement);
    });
    return Guard(handle, [](Parser& self) { self.between_(); }, false);
  }

  std::string_view Iri(const SerdNode* node, std::string& buffer) {
    std::string_view text = Storable(TextOf(node));
    if (node->type == SERD_CURIE) {
      const std::size_t colon = text.find(':');
      const auto prefix = prefixes_.find(text.substr(0, colon));
      if (colon == std::string_view::npos || prefix == prefixes_.end()) {
        throw Malformed(fmt::format("The prefix of \"{}\" is not declared", Abbreviate(text)));
      }
      return buffer.assign(prefix->second).append(text.substr(colon + 1));
    }
    if (syntax_ != RdfSyntax::kTurtle) {
      Consume(text, RdfFeed::kRelativeScheme);
    }
    return base_.empty() || IsAbsoluteIri(text) ? text : (buffer = ResolveIri(text, base_));
  }

  RdfTerm Term(const SerdNode* node, std::string& buffer) {
    std::string_view text = TextOf(node);
    if (node->type == SERD_BLANK) {
      return {Consume(text, RdfFeed::kLabelPrefix) ? Form::kLabelledBlank : Form::kAnonymous, text};
    }
    return node->type == SERD_LITERAL ? RdfTerm{Form::kLiteral, Storable(text)}
                                      : RdfTerm{Form::kIri, Iri(node, buffer)};
  }

  std::string_view content_;
  RdfSyntax syntax_;
  RdfFeed feed_;
  std::string base_;
  TextMap<Text> prefixes_;
  std::array<std::string, 4> buffers_;
  FunctionRef<void(const RdfStatement&)> consume_;
  FunctionRef<void()> between_;
  bool at_end_ = false;
  std::exception_ptr failure_;
};

}  // namespace

RdfSyntax RdfSyntaxNamed(std::string_view name) {
  if (name == "turtle") {
    return RdfSyntax::kTurtle;
  }
  if (name == "ntriples" || name == "nquads") {
    return name == "nquads" ? RdfSyntax::kNQuads : RdfSyntax::kNTriples;
  }
  throw Error(sqlstate::kInvalidParameterValue, "RDF format \"{}\" is not known", Abbreviate(name))
      .Hint("Use 'turtle', 'ntriples' or 'nquads'.");
}

void ParseRdf(std::string_view content, RdfSyntax syntax, std::string_view base,
              FunctionRef<void(const RdfStatement&)> consume, FunctionRef<void()> between) {
  Consume(content, "\xEF\xBB\xBF");
  Parser(content, syntax, base, consume, between).Run();
}

}  // namespace triad
