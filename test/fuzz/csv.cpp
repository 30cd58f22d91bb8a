// Tables, as the command reads them from any bytes: encoding, layout, header and column types.
#include <cstdint>
#include <stdexcept>

#include "cli/delimited.h"
#include "cli/encoding.h"
#include "cli/failure.h"
#include "cli/header.h"
#include "graph/text.h"

namespace triad::cli {
namespace {

void ReadTable(std::string_view bytes) {
  Content::Spool spool;
  spool.Append(bytes);
  std::vector<std::string> notes;
  const Content content = DecodeToUtf8(spool.Finish(), "", notes);
  const std::string_view text = content.bytes();
  if (!IsValidUtf8(text)) {
    throw std::logic_error("decoded text is not UTF-8");
  }
  const Layout layout = FindLayout(text, {}, notes);
  Header header(layout.names, {}, {}, notes);
  const auto for_each_cell = [&](const auto& visit) {
    DelimitedReader reader(text, layout.first_row, layout.separator);
    for (Cells cells; reader.Next(cells);) {
      for (std::size_t i = 0; i < std::min(cells.Width(), header.columns.size()); ++i) {
        if (!cells.texts[i].empty()) {
          visit(header.columns[i].type, cells.texts[i]);
        }
      }
    }
  };
  for_each_cell([](ColumnType& type, const std::string& cell) { type.Observe(cell, 0); });
  for (TableColumn& column : header.columns) {
    column.type.Settle({}, {});
  }
  for_each_cell([](const ColumnType& type, const std::string& cell) {
    if (!type.Spell(cell) && !type.IsStated()) {
      throw std::logic_error("a value does not fit the type that was learned from it");
    }
  });
}

}  // namespace
}  // namespace triad::cli

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    triad::cli::ReadTable({reinterpret_cast<const char*>(data), size});
  } catch (const triad::cli::Failure&) {
    return 0;
  }
  return 0;
}
