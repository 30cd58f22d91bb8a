#include "pg/sql.h"

#include <unordered_map>
#include <vector>

#include "pg/guard.h"

extern "C" {
#include <executor/spi.h>
#include <utils/builtins.h>
#include <utils/lsyscache.h>
}

namespace triad::pg {
namespace {

// The user did not write the statement, so it would tell them nothing.
void DropFromContext(ErrorData& error, std::string_view statement) {
  const std::string_view context = error.context == nullptr ? "" : error.context;
  const std::size_t found = context.find(statement);
  if (found == std::string_view::npos) {
    return;
  }
  const std::size_t start = context.rfind('\n', found) + 1;
  const std::size_t end = context.find('\n', found + statement.size());
  if (end != std::string_view::npos) {
    std::memmove(error.context + start, error.context + end + 1, context.size() - end);
  } else if (start > 0) {
    error.context[start - 1] = '\0';
  } else {
    error.context = nullptr;
  }
}

void Execute(std::string_view text, FunctionRef<int()> call_spi) {
  try {
    if (const int code = Server(call_spi); code < 0) {
      throw Error(sqlstate::kInternalError, "{} from {}", SPI_result_code_string(code), text);
    }
  } catch (const ServerError& error) {
    DropFromContext(*error.data, text);
    throw;
  }
}

SPIPlanPtr PlanOf(const char* text, std::initializer_list<Parameter> parameters) {
  static std::unordered_map<const char*, SPIPlanPtr> plans;
  SPIPlanPtr& plan = plans[text];
  if (plan == nullptr) {
    std::vector<Oid> types;
    for (const Parameter& parameter : parameters) {
      types.push_back(parameter.type);
    }
    plan = Server([&] {
      SPIPlanPtr prepared = SPI_prepare(text, static_cast<int>(types.size()), types.data());
      SPI_keepplan(prepared);
      return prepared;
    });
  }
  return plan;
}

}  // namespace

SpiConnection::SpiConnection() {
  Server([] { SPI_connect(); });
}

SpiConnection::~SpiConnection() {
  Release([] { SPI_finish(); });
}

Vector<std::int64_t> RunSql(const char* text, std::initializer_list<Parameter> parameters,
                            const SqlSnapshots& snapshots) {
  std::vector<Datum> values;
  for (const Parameter& parameter : parameters) {
    values.push_back(parameter.value);
  }
  const SpiConnection connection;
  SPIPlanPtr plan = PlanOf(text, parameters);
  Execute(text, [&] {
    return SPI_execute_snapshot(plan, values.data(), nullptr, snapshots.reads, snapshots.crosscheck,
                                snapshots.read_only, true, 0);
  });
  Vector<std::int64_t> column(SPI_tuptable == nullptr ? 0 : SPI_tuptable->numvals);
  for (std::size_t i = 0; i < column.size(); ++i) {
    bool is_null = false;
    column[i] =
        DatumGetInt64(SPI_getbinval(SPI_tuptable->vals[i], SPI_tuptable->tupdesc, 1, &is_null));
  }
  return column;
}

void RunUtility(const std::string& text) {
  const SpiConnection connection;
  Execute(text, [&] { return SPI_execute(text.c_str(), false, 0); });
}

std::string QuoteIdentifier(const std::string& name) {
  return Server([&] { return quote_identifier(name.c_str()); });
}

std::string QuotedNameOf(Oid relation) {
  return Server([&] {
    return quote_qualified_identifier(get_namespace_name(get_rel_namespace(relation)),
                                      get_rel_name(relation));
  });
}

}  // namespace triad::pg
