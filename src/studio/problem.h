// Why a request fails, and the response that says so.
#pragma once

#include <exception>
#include <string>
#include <string_view>
#include <utility>

#include "graph/error.h"
#include "studio/http.h"

namespace triad::studio {

class Problem : public std::exception {
 public:
  // The status follows from the SQLSTATE.
  Problem(std::string_view state, Report report);
  // The SQLSTATE follows from the status.
  Problem(Status status, std::string message, std::string hint = "");

  Problem&& As(Status status) &&;
  // Of the character at fault in a query, from 1; 0 is none.
  Problem&& At(int position) &&;
  Problem&& With(std::string header, std::string value) &&;

  const char* what() const noexcept override { return report_.message.c_str(); }
  Status status() const { return status_; }
  const Report& report() const { return report_; }
  bool Is(SqlState state) const { return state_ == state.code; }

  // In OData's form, at every route.
  std::string ToJson() const;
  Response ToResponse() const;

 private:
  Status status_;
  std::string state_;
  Report report_;
  int position_ = 0;
  Fields headers_;
};

// `allowed` is a list such as "GET, POST".
Problem WrongMethod(const Request& request, std::string allowed);

// The members "message", "detail" and "hint", without braces.
std::string JsonMembersOf(const Report& report);

}  // namespace triad::studio
