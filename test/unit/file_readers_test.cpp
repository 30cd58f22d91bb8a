// What the command reads files with.
#include <gmock/gmock.h>

#include "cli/delimited.h"
#include "cli/encoding.h"
#include "cli/failure.h"
#include "cli/header.h"
#include "cli/json_records.h"
#include "graph/text.h"
#include "unit/dice.h"

namespace triad::cli {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;
using Texts = std::vector<std::string>;
using namespace std::string_literals;

std::vector<Texts> RowsOf(std::string_view text, char separator) {
  std::vector<Texts> rows;
  DelimitedReader reader(text, 0, separator);
  for (Cells cells; reader.Next(cells);) {
    rows.push_back(cells.fault == nullptr ? cells.texts : Texts{"fault"});
  }
  return rows;
}

Texts DocumentsOf(std::string_view text, const std::string& at = "") {
  Texts documents;
  ForEachDocument(text, at, [&](std::size_t begin, std::size_t end) {
    documents.emplace_back(text.substr(begin, end - begin));
  });
  return documents;
}

std::string Decoded(std::string_view bytes) {
  Content::Spool spool;
  spool.Append(bytes);
  Texts notes;
  return std::string(DecodeToUtf8(spool.Finish(), "", notes).bytes());
}

Texts NamesOf(std::string_view text) {
  Texts notes;
  Texts names;
  const Texts known{"ISBN"};
  for (const TableColumn& column :
       Header(FindLayout(text, {}, notes).names, {}, known, notes).columns) {
    names.push_back(column.name);
  }
  return names;
}

ColumnType TypeOf(const Texts& values) {
  ColumnType type;
  for (const std::string& value : values) {
    type.Observe(value, 0);
  }
  type.Settle({}, {});
  return type;
}

std::string Garbage(Dice& dice, std::initializer_list<const char*> pieces) {
  std::string text;
  for (std::size_t left = dice.Below(24); left > 0; --left) {
    text += dice.Pick(pieces);
  }
  return text;
}

TEST(Encodings, RefuseWhatLiesBeyondUnicode) {
  EXPECT_THAT([] { Decoded("\xEF\xBB\xBFid\n\xF6\xB1\x9E\x8F\n"); },
              ThrowsMessage<Failure>(HasSubstr("line 2: the text is not valid UTF-8")));
}

TEST(Spellings, Numbers) {
  EXPECT_EQ(ReadNumber("-1,234.50", '.'), "-1234.50");
  EXPECT_EQ(ReadNumber("1.234,5", ','), "1234.5");
  EXPECT_EQ(ReadNumber("1'000", '.'), "1000");
  EXPECT_EQ(ReadNumber(",5E-3", ','), "0.5e-3");
  for (const char* code : {"007", "+49", "1234567890123456", "12E3", "1,23", "1.", "-", ""}) {
    EXPECT_EQ(ReadNumber(code, '.'), std::nullopt) << code;
  }
}

TEST(Spellings, Moments) {
  const auto read = [](const char* text, DateOrder order = DateOrder::kDayFirst) {
    return ReadMoment(text, order).value_or(Moment{"none"}).spelling;
  };
  EXPECT_EQ(read("1.2.2024"), "2024-02-01");
  EXPECT_EQ(read("1/2/2024 12:05 AM", DateOrder::kMonthFirst), "2024-01-02 00:05");
  EXPECT_EQ(read("2024年2月29日"), "2024-02-29");
  EXPECT_EQ(read("3-Mar-99"), "1999-03-03");
  EXPECT_EQ(read("2024-02-01T10:00:00.5+02:00"), "2024-02-01 10:00:00.5+02:00");
  for (const char* other : {"2023-02-29", "1.2.24", "1900-00-00", "2024-01-01 24:00"}) {
    EXPECT_EQ(read(other), "none") << other;
  }
}

TEST(ColumnType, ComesFromAllValues) {
  EXPECT_EQ(TypeOf({"1", "2"}).Name(), "integer");
  EXPECT_EQ(TypeOf({"1", "2.5"}).Name(), "number");
  EXPECT_EQ(TypeOf({"1", "007"}).Name(), "text");
  EXPECT_EQ(TypeOf({"1,5", "2.5"}).Name(), "text");
  EXPECT_EQ(TypeOf({"1.234", "2,5"}).Spell("1.234"), "1234");
  EXPECT_EQ(TypeOf({"1/2/2024", "1/13/2024"}).Spell("1/2/2024"), "2024-01-02");
  EXPECT_TRUE(TypeOf({"1/2/2024", "3/3/2024"}).DateInDoubt());
  EXPECT_FALSE(TypeOf({"3/3/2024"}).DateInDoubt());
}

TEST(Delimited, AStrayQuoteSpoilsOnlyItsLine) {
  EXPECT_THAT(RowsOf("a,\"b\nc,d\n", ','), ElementsAre(Texts{"fault"}, Texts{"c", "d"}));
}

TEST(Delimited, ReadsWhatWasWritten) {
  for (int seed = 0; seed < 500; ++seed) {
    Dice dice(seed);
    const std::string separator = dice.Pick({",", ";", "\t", "|", " "});
    std::vector<Texts> rows(1 + dice.Below(4), Texts{"first"});
    std::string text;
    for (Texts& row : rows) {
      text += row.front();
      for (int i = 0; i < 3; ++i) {
        row.push_back(Garbage(dice, {"a", "ü", " ", ",", ";", "\t", "\"", "\n", "# "}));
        text += separator + '"';
        for (const char c : row.back()) {
          text.append(c == '"' ? 2 : 1, c);
        }
        text += '"';
      }
      text += dice.Pick({"\n", "\r\n", "\r", "\n\n"});
    }
    EXPECT_EQ(RowsOf(text, separator.front()), rows) << text;
  }
}

TEST(Header, NamesLoseCapitalsThatMarkNothing) {
  EXPECT_THAT(NamesOf("Title\n NAME ;First  Name;lastName;Isbn;;dc:type\na;b;c;d;e;f\n"),
              ElementsAre("name", "first name", "lastName", "ISBN", "column5", "dc:type"));
}

TEST(JsonRecords, CutsWithoutLookingIntoStrings) {
  EXPECT_THAT(DocumentsOf(R"([{"a": "]\"}"}, {}])"), ElementsAre(R"({"a": "]\"}"})", "{}"));
  EXPECT_THAT(DocumentsOf(R"({"x": [1], "a": {"b": [{}]}})", "a.b"), ElementsAre("{}"));
  EXPECT_THAT([] { DocumentsOf("[{},\n{} {}]"); },
              ThrowsMessage<Failure>(HasSubstr("line 2, column 4")));
}

TEST(Encoding, GuessesOnlyWhatIsSafe) {
  EXPECT_EQ(Decoded("Gr\xF6\xDF"s + "e \x80"), "Größe €");
  EXPECT_EQ(Decoded("\xFF\xFE\xFC\0"s), "ü");
  EXPECT_THAT([] { Decoded("a\n\x93\x8C\x8B\x9E"); }, ThrowsMessage<Failure>(HasSubstr("cp932")));
  EXPECT_THAT([] { Decoded("ü ö\n\xE4"); }, ThrowsMessage<Failure>(HasSubstr("line 2")));
}

// Any other exception fails the test, and the sanitizers watch the rest.
TEST(FileReaders, GarbageIsReadOrRefused) {
  int read = 0;
  int refused = 0;
  const auto attempt = [&](const auto& work) {
    try {
      work();
      ++read;
    } catch (const Failure&) {
      ++refused;
    }
  };
  for (int seed = 0; seed < 2000; ++seed) {
    Dice dice(seed);
    const std::string table = Garbage(dice, {"a", "1", ",", ";", " ", "\t", "\"", "=", "\n", "\r",
                                             "#", ":ID", "~to", ":int[]", "sep=", "\u00A0", "-"});
    attempt([&] { EXPECT_LE(NamesOf(table).size(), table.size()); });
    const std::string json =
        Garbage(dice, {"{", "}", "[", "]", "\"a\"", "\"", "\\", ":", ",", "1", "\n", "{}", " "});
    attempt([&] { EXPECT_LE(DocumentsOf(json, dice.Pick({"", "a"})).size(), json.size()); });
    std::string bytes = Garbage(dice, {"a", "ü", "\xFF", "\xFE", "\x81", "\xE4", "\xD8", "0"});
    std::ranges::replace(bytes, '0', '\0');
    attempt([&] { EXPECT_TRUE(IsValidUtf8(Decoded(bytes))); });
    const std::string value =
        Garbage(dice, {"1", "0", "12", "2024", ".", ",", "/", "-", ":", " ", "e", "May"})
            .substr(0, 1 + dice.Below(12));
    EXPECT_TRUE(TypeOf({value}).Spell(value)) << value;
  }
  EXPECT_GT(read, 500);
  EXPECT_GT(refused, 500);
}

}  // namespace
}  // namespace triad::cli
