#include "lang/odata/odata.h"

#include <optional>

#include "lang/odata/binder.h"
#include "lang/odata/corrections.h"
#include "lang/odata/metadata.h"
#include "lang/odata/parser.h"

namespace triad {
namespace {

Statement Compile(std::string_view text, Names& names) {
  const odata::syntax::Request request = odata::Parser::Parse(text);
  if (request.set.name != "$metadata") {
    return odata::Binder(text, names).Bind(request);
  }
  const ExprPtr csdl = MakeConstant(Value::String(odata::DescribeInCsdl(names.catalog())));
  return {{{clause::Let{{{0, csdl}}}}, {{"result", 0}}}, 1};
}

}  // namespace

Statement CompileOData(std::string_view request, bool corrects, Names& names, Notices& notices) {
  constexpr int kMostCorrections = 100;
  std::string text(request);
  std::optional<Error> first_mistake;
  std::optional<Statement> statement;
  for (int round = 0; !statement && round <= kMostCorrections; ++round) {
    try {
      statement = Compile(text, names);
    } catch (odata::Mistake& mistake) {
      text = std::move(mistake.corrected_request);
      if (!first_mistake) {
        first_mistake = std::move(mistake.error);
      }
    } catch (const Error& error) {
      // A later fault waits until the user has seen the first, unless it shows the guess to be
      // wrong.
      if (!first_mistake || corrects || error.state() == sqlstate::kDatatypeMismatch) {
        throw;
      }
      break;
    }
  }
  if (first_mistake && (!corrects || !statement)) {
    throw std::move(*first_mistake).Hint("{}", text);
  }
  if (first_mistake) {
    notices.Notice({"request is corrected to " + text});
  }
  return std::move(*statement);
}

Statement CompileODataRows(std::string_view request, Names& names) {
  try {
    return odata::Binder(request, names).BindRows(odata::Parser::Parse(request));
  } catch (odata::Mistake& mistake) {
    throw std::move(mistake.error).Hint("{}", mistake.corrected_request);
  }
}

}  // namespace triad
