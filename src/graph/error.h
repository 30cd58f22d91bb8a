// The one exception that the engine throws, with the fields of a PostgreSQL error report.
#pragma once

// src/pg/server.h includes this header before the server's.
#ifdef POSTGRES_H
#error "server headers belong in src/pg, behind pg/server.h"
#endif

#include <fmt/core.h>

#include <cstddef>
#include <exception>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace triad {

struct SqlState {
  std::string_view code;
  bool operator==(const SqlState&) const = default;
};

// Named as in the PostgreSQL manual's appendix of error codes.
namespace sqlstate {
inline constexpr SqlState kFeatureNotSupported{"0A000"};
inline constexpr SqlState kCardinalityViolation{"21000"};
inline constexpr SqlState kNumericValueOutOfRange{"22003"};
inline constexpr SqlState kNullValueNotAllowed{"22004"};
inline constexpr SqlState kInvalidDatetimeFormat{"22007"};
inline constexpr SqlState kDatetimeFieldOverflow{"22008"};
inline constexpr SqlState kDivisionByZero{"22012"};
inline constexpr SqlState kInvalidRegularExpression{"2201B"};
inline constexpr SqlState kCharacterNotInRepertoire{"22021"};
inline constexpr SqlState kInvalidParameterValue{"22023"};
inline constexpr SqlState kDuplicateJsonKey{"22030"};
inline constexpr SqlState kInvalidTextRepresentation{"22P02"};
inline constexpr SqlState kUntranslatableCharacter{"22P05"};
inline constexpr SqlState kNotNullViolation{"23502"};
inline constexpr SqlState kForeignKeyViolation{"23503"};
inline constexpr SqlState kUniqueViolation{"23505"};
inline constexpr SqlState kCheckViolation{"23514"};
inline constexpr SqlState kReadOnlyTransaction{"25006"};
inline constexpr SqlState kDependentObjectsStillExist{"2BP01"};
inline constexpr SqlState kTriggerProtocolViolated{"39P01"};
inline constexpr SqlState kSerializationFailure{"40001"};
inline constexpr SqlState kInsufficientPrivilege{"42501"};
inline constexpr SqlState kSyntaxError{"42601"};
inline constexpr SqlState kInvalidName{"42602"};
inline constexpr SqlState kNameTooLong{"42622"};
inline constexpr SqlState kDuplicateColumn{"42701"};
inline constexpr SqlState kAmbiguousColumn{"42702"};
inline constexpr SqlState kUndefinedColumn{"42703"};
inline constexpr SqlState kUndefinedObject{"42704"};
inline constexpr SqlState kDuplicateObject{"42710"};
inline constexpr SqlState kInvalidRecursion{"42P19"};
inline constexpr SqlState kDuplicateAlias{"42712"};
inline constexpr SqlState kGroupingError{"42803"};
inline constexpr SqlState kDatatypeMismatch{"42804"};
inline constexpr SqlState kWrongObjectType{"42809"};
inline constexpr SqlState kUndefinedFunction{"42883"};
inline constexpr SqlState kGeneratedAlways{"428C9"};
inline constexpr SqlState kUndefinedParameter{"42P02"};
inline constexpr SqlState kOutOfMemory{"53200"};
inline constexpr SqlState kProgramLimitExceeded{"54000"};
inline constexpr SqlState kStatementTooComplex{"54001"};
inline constexpr SqlState kObjectNotInPrerequisiteState{"55000"};
inline constexpr SqlState kObjectInUse{"55006"};
inline constexpr SqlState kInternalError{"XX000"};
}  // namespace sqlstate

// What a user is told, in an error or a notice. The wording follows PostgreSQL's style guide.
struct Report {
  std::string message;
  std::string detail{};
  std::string hint{};
};

class Error : public std::exception {
 public:
  template <typename... Args>
  Error(SqlState state, fmt::format_string<Args...> message, Args&&... args)
      : state_(state), report_{fmt::format(message, std::forward<Args>(args)...)} {}

  template <typename... Args>
  Error&& Detail(fmt::format_string<Args...> detail, Args&&... args) && {
    report_.detail = fmt::format(detail, std::forward<Args>(args)...);
    return std::move(*this);
  }

  template <typename... Args>
  Error&& Hint(fmt::format_string<Args...> hint, Args&&... args) && {
    report_.hint = fmt::format(hint, std::forward<Args>(args)...);
    return std::move(*this);
  }

  // These add where the fault lies to the message. The first place given stays, so a caller can
  // supply a rough one for errors that have none.
  Error&& At(std::string_view place) &&;
  Error&& At(std::string_view source, std::size_t offset) &&;

  // For code that knows where in a query it is, but not the query. The first offset given stays.
  void NoteOffset(std::optional<std::size_t> offset) {
    noted_offset_ = noted_offset_ ? noted_offset_ : offset;
  }
  std::optional<std::size_t> noted_offset() const { return noted_offset_; }

  const char* what() const noexcept override { return report_.message.c_str(); }
  SqlState state() const { return state_; }
  const Report& report() const { return report_; }
  std::string_view MessageWithoutPlace() const {
    return std::string_view(report_.message).substr(0, place_);
  }

  // The text at fault, if it is short enough to show, and the byte at which the fault is.
  const std::string& source() const { return source_; }
  std::size_t offset() const { return offset_; }

 private:
  SqlState state_;
  Report report_;
  // Where in the message its place begins.
  std::size_t place_ = std::string::npos;
  std::string source_;
  std::size_t offset_ = 0;
  std::optional<std::size_t> noted_offset_;
};

// Receives what is worth saying but does not stop the call.
class Notices {
 public:
  virtual ~Notices() = default;
  virtual void Notice(const Report& report) = 0;
  virtual void Warning(const Report& report) = 0;
};

}  // namespace triad
